import type { DenseMatrix } from '../../../lib/index.js';
import {
  type Degeneracy,
  type Outcome,
  type Table,
  type TableOptions,
  nearestCorrelation,
  nearestDoublyNonnegative,
  nearestDoublyStochastic,
  readTable,
  writeSolution,
  writeTable,
} from '../../index.js';
import { type Call, type Command, type CommonOptions, type Flag, type Job, usageError } from '../command.js';
import { labelled, objectiveLines, short } from '../summary.js';

interface Answer extends Outcome {
  X: DenseMatrix;
  distance: number;
  degeneracy?: Degeneracy;
}

const CORRELATION_FLAGS: Record<string, Flag> = {
  'min-eigenvalue': { value: 'NUMBER', help: 'correlation: a floor that makes the answer definite' },
  covariance: { help: 'correlation: the file holds covariances; keep the variances' },
  weights: { value: 'FILE', help: 'correlation: a table of weights for the entries' },
  fixed: { value: 'FILE', help: 'correlation: a table with 1 where an entry must not move' },
  lower: { value: 'NUMBER', help: 'correlation: the least value off the diagonal (--lower=-0.5)' },
  upper: { value: 'NUMBER', help: 'correlation: the greatest value off the diagonal' },
};
const MAX_MOVES = 10;
/** A change below this share of the largest entry is rounding. */
const NEGLIGIBLE = 1e-12;

function read(path: string, call: Call, diagonal?: number): Table {
  return readTable(path, { decimal: call.text('decimal') as TableOptions['decimal'], diagonal });
}

/** A triangle is often saved with zeros in the other half. Returns whether there was one to mirror. */
function mirrorTriangle({ rows: n, data }: DenseMatrix): boolean {
  const isZero = (step: number, stride: number): boolean => {
    for (let j = 0; j < n; j++)
      for (let i = 0; i < j; i++) if (data[i * step + j * stride] !== 0) return false;
    return true;
  };
  if (isZero(1, n) === isZero(n, 1)) return false;
  for (let j = 0; j < n; j++)
    for (let i = 0; i < j; i++) data[i + j * n] = data[j + i * n] = data[i + j * n] + data[j + i * n];
  return true;
}

/** A table of weights or of fixed entries, which must be in the order of the main one. */
function companion(flag: string, call: Call, { rowLabels, columnLabels }: Table): DenseMatrix | undefined {
  const path = call.text(flag);
  if (path === undefined) return undefined;
  const table = read(path, call, 0);
  const [ours, theirs] = [rowLabels ?? columnLabels, table.rowLabels ?? table.columnLabels];
  const at = ours && theirs ? theirs.findIndex((label, i) => i < ours.length && label !== ours[i]) : -1;
  if (at >= 0)
    throw usageError(
      `Variable ${at + 1} is "${theirs![at]}" in ${path}, but "${ours![at]}" in ${call.file}.`,
    );
  mirrorTriangle(table.matrix);
  return table.matrix;
}

function solver(call: Call, table: Table): (options: CommonOptions) => Answer {
  const { matrix } = table;
  if (call.kind === 'stochastic') return (options) => nearestDoublyStochastic({ matrix }, options);
  if (call.kind === 'dnn') return (options) => nearestDoublyNonnegative({ matrix }, options);
  const problem = {
    matrix,
    minEigenvalue: call.number('min-eigenvalue'),
    covariance: call.has('covariance'),
    weights: companion('weights', call, table),
    fixed: companion('fixed', call, table),
    lower: call.number('lower'),
    upper: call.number('upper'),
  };
  return (options) => nearestCorrelation(problem, options);
}

/** The positions of the largest changes, first to last. A symmetric pair counts once. */
function largestMoves(before: DenseMatrix, after: DenseMatrix, isSymmetric: boolean): number[] {
  const n = before.rows;
  const size = (at: number): number => Math.abs(after.data[at] - before.data[at]);
  const moves: number[] = [];
  let least = NEGLIGIBLE * after.data.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  for (let i = 0; i < n; i++) {
    for (let j = isSymmetric ? i : 0; j < n; j++) {
      if (size(i + j * n) <= least) continue;
      moves.push(i + j * n);
      moves.sort((p, q) => size(q) - size(p)).splice(MAX_MOVES);
      if (moves.length === MAX_MOVES) least = size(moves[MAX_MOVES - 1]);
    }
  }
  return moves;
}

function movesTable(
  { matrix, rowLabels, columnLabels }: Table,
  X: DenseMatrix,
  isSymmetric: boolean,
): string[] {
  const n = matrix.rows;
  const figure = (value: number): string => String(Number(value.toPrecision(6)));
  const rows = largestMoves(matrix, X, isSymmetric).map((at) => {
    const [i, j, from, to] = [at % n, Math.floor(at / n), matrix.data[at], X.data[at]];
    const [row, column] = [
      rowLabels ?? (isSymmetric ? columnLabels : undefined),
      columnLabels ?? (isSymmetric ? rowLabels : undefined),
    ];
    return [row?.[i] || `${i + 1}`, column?.[j] || `${j + 1}`, figure(from), figure(to), figure(to - from)];
  });
  if (rows.length === 0) return ['', 'No entry had to move.'];
  rows.unshift(['Row', 'Column', 'From', 'To', 'Change']);
  const widths = rows[0].map((_, k) => Math.max(...rows.map((cells) => cells[k].length)));
  return [
    '',
    'The entries that moved most:',
    ...rows.map((cells) =>
      cells
        .map((cell, k) => cell.padEnd(widths[k]))
        .join('  ')
        .trimEnd(),
    ),
  ];
}

function structureLines({ degeneracy }: Answer): string[] {
  if (!degeneracy) return [];
  const { rank, positiveEntries, degenerate } = degeneracy;
  return [
    labelled(
      'Structure',
      `rank ${rank}, ${positiveEntries} positive entries in a triangle${degenerate ? ', degenerate' : ''}`,
    ),
  ];
}

export const command: Command = {
  kinds: ['correlation', 'stochastic', 'dnn'],
  flags: {
    ...CORRELATION_FLAGS,
    decimal: { value: 'MARK', help: 'the decimal mark, . or , where the file leaves it in doubt' },
  },
  read(call): Job<Answer> {
    const misplaced = Object.keys(CORRELATION_FLAGS).find(
      (flag) => call.kind !== 'correlation' && call.has(flag),
    );
    if (misplaced) throw usageError(`--${misplaced} goes with "nearest correlation" only.`);
    const isCorrelation = call.kind === 'correlation' && !call.has('covariance');
    const isSymmetric = call.kind !== 'stochastic';
    const table = read(call.file, call, isCorrelation ? 1 : undefined);
    const { matrix, rowLabels, columnLabels } = table;
    const n = matrix.rows;
    const warnings = [...(table.warnings ?? [])];
    if (isSymmetric && mirrorTriangle(matrix))
      warnings.push('One triangle is all zeros, so the other is taken for both.');
    if (isCorrelation && n > 1 && matrix.data.every((entry, at) => at % (n + 1) !== 0 || entry === 100)) {
      matrix.data.forEach((entry, at) => (matrix.data[at] = entry / 100));
      table.layout &&= { ...table.layout, percent: true };
      warnings.push('The diagonal is 100, so the entries are taken as percentages.');
    }
    // The multipliers are left out: each is another matrix.
    const json = (answer: Answer): Outcome =>
      Object.assign({ ...answer }, { S: undefined, boundDuals: undefined, rowLabels, columnLabels });
    return {
      description: `${call.file}: a matrix of order ${n}`,
      warnings,
      tolerance: 1e-8,
      solve: solver(call, table),
      summarize: (answer) =>
        answer.status === 'infeasible'
          ? []
          : [
              labelled('Distance', short(answer.distance)),
              objectiveLines(answer)[1],
              ...structureLines(answer),
              ...movesTable(table, answer.X, isSymmetric),
            ],
      json,
      write(path, answer) {
        if (/\.json(\.gz)?$/i.test(path)) writeSolution(path, json(answer));
        else if (answer.status === 'infeasible')
          console.error(`${path} is not written, since there is no such matrix.`);
        else writeTable(path, { ...table, matrix: answer.X });
      },
      report: ({ X }) => ({ matrix: X }),
    };
  },
};
