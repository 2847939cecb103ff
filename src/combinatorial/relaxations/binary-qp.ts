// The doubly nonnegative relaxation of a mixed-binary quadratic program, in Y = [1 x'; x X].
import { zeros } from '../../../lib/allocate.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { type Vector, norm } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { checkFields, readSwitch } from '../../core/fields.js';
import { monitored } from '../../core/monitor.js';
import { readBlockValues } from '../../semidefinite/coefficients.js';
import { Layout } from '../../semidefinite/layout.js';
import { requireRoomForRelaxation, requireRoomForTerms } from '../../semidefinite/memory.js';
import { type SdpOptions, type SdpWarmStart, readSdpSettings } from '../../semidefinite/solve.js';
import { type BinaryProgram, readBinaryProgram, upperLimits } from './binary-program.js';
import { type BoundResult, type Relaxation, solveRelaxation } from './bound.js';
import { liftBinary } from './rnnal/binary-form.js';
import { roundBinary } from './rounding.js';
import { RowList } from './row-list.js';

/** x'Qx / 2 + c'x + offset over x >= 0 with A x = b. */
export interface BinaryQp {
  readonly Q: MatrixLike;
  readonly c?: ArrayLike<number>;
  readonly offset?: number;
  readonly sense?: 'minimize' | 'maximize';
  readonly A?: MatrixLike;
  readonly b?: ArrayLike<number>;
  /** The variables that are 0 or 1: all, unless it is given. The others are continuous. */
  readonly binary?: ArrayLike<number>;
  /** Pairs of variables of which at least one is 0, or one flat list of their members. */
  readonly conflicts?: readonly ArrayLike<number>[] | ArrayLike<number>;
  /** Adds three inequalities for each pair of binary variables: a tighter bound, at a higher cost. */
  readonly cuts?: boolean;
}

const FIELDS = ['Q', 'c', 'offset', 'sense', 'A', 'b', 'binary', 'conflicts', 'cuts', 'name', 'warnings'];

/** `auto` tries `rnnal` with at least this many variables, and as many for each equality. */
const LOW_RANK_VARIABLES = 30;

function addCuts(list: RowList, binaries: number[]): void {
  binaries.forEach((j, count) => {
    for (const i of binaries.slice(0, count)) {
      list.between(0, Infinity).plus(1, 0, i).plus(-1, i, j);
      list.between(0, Infinity).plus(1, 0, j).plus(-1, i, j);
      list.between(-1, Infinity).plus(1, i, j).plus(-1, 0, i).plus(-1, 0, j);
    }
  });
}

function liftedCost(
  { n, Q: { columnStarts, rowIndices, values }, c }: BinaryProgram,
  units: Vector,
): DenseMatrix {
  const C = new DenseMatrix(n + 1, n + 1);
  for (let j = 0, p = 0; j < n; j++)
    for (; p < columnStarts[j + 1]; p++) C.data[rowIndices[p] + 1 + (j + 1) * (n + 1)] = values[p] / 2;
  c.forEach((value, i) => (C.data[i + 1] = C.data[(i + 1) * (n + 1)] = value / 2));
  rescale(C.data, units, 1);
  return C;
}

/** The rows of [-b A], in these units and with the length 1. */
function liftedEqualities(
  { n, A: { columnStarts, rowIndices, values }, b }: BinaryProgram,
  units: Vector,
): Vector {
  const K = zeros(b.length * (n + 1));
  for (let j = 0, p = 0; j < n; j++)
    for (; p < columnStarts[j + 1]; p++) K[rowIndices[p] * (n + 1) + j + 1] = values[p] * units[j + 1];
  b.forEach((side, k) => {
    const row = K.subarray(k * (n + 1), (k + 1) * (n + 1)).fill(-side, 0, 1);
    const length = norm(row) || 1;
    row.forEach((entry, i) => (row[i] = entry / length));
  });
  return K;
}

/** Multiplies the rows and columns of a matrix by a power of the units, in place. */
function rescale(matrix: Vector, units: Vector, power: number): void {
  const factors = units.map((unit) => unit ** power);
  for (let j = 0, at = 0; j < units.length; j++)
    for (let i = 0; i < units.length; i++) matrix[at++] *= factors[i] * factors[j];
}

/** The rows are the corner, the binary variables, the conflicts, each equality times each column, and the cuts. */
function relax(program: BinaryProgram, units: Vector, trace: number, hasCuts: boolean): Relaxation {
  const { n, isBinary, conflicts, offset, sign } = program;
  const binaries = Array.from(isBinary.keys(), (i) => i + 1).filter((i) => isBinary[i - 1]);
  const equalities = liftedEqualities(program, units);
  const list = new RowList().between(1).plus(1, 0, 0);
  for (const i of binaries) list.between(0).plus(1, i, i).plus(-1, 0, i);
  const pairs: [number, number][] = [];
  for (let i = 0; i < n; i++)
    for (const j of conflicts.neighbours.subarray(conflicts.starts[i], conflicts.starts[i + 1]))
      if (j > i) pairs.push([i + 1, j + 1]);
  for (const [i, j] of pairs) list.between(0).plus(2, i, j);
  for (let first = 0; first < equalities.length; first += n + 1) {
    const support = Array.from(units.keys()).filter((i) => equalities[first + i] !== 0);
    for (let j = 0; j <= n; j++) {
      list.between(0);
      for (const i of support) list.plus(equalities[first + i], i, j);
    }
  }
  if (hasCuts) addCuts(list, binaries);
  return {
    problem: {
      C: liftedCost(program, units),
      ...list.rows,
      lower: 0,
      offset,
      sense: sign > 0 ? 'minimize' : 'maximize',
    },
    trace,
    prefersLowRank: !hasCuts && n >= LOW_RANK_VARIABLES * Math.max(1, program.b.length),
    lift: hasCuts ? 'it has cuts' : (relaxed) => liftBinary(relaxed, { binaries, pairs, equalities, trace }),
  };
}

function requireRoom({ n, A, isBinary }: BinaryProgram, hasCuts: boolean): void {
  const binaries = isBinary.reduce((count, flag) => count + flag, 0);
  const cuts = hasCuts ? (3 * binaries * (binaries - 1)) / 2 : 0;
  requireRoomForRelaxation(n + 1, 1 + binaries + (n + 1) * A.rows + cuts, true);
  requireRoomForTerms(3 * cuts + (n + 1) * (A.values.length + A.rows));
}

/** X scales with the units, and its multipliers against them. */
const POWERS = { X: 1, S: -1, boundDuals: -1 } as const;
const MATRICES = Object.keys(POWERS) as (keyof typeof POWERS)[];

function startInUnits(given: SdpWarmStart, units: Vector): SdpWarmStart {
  const layout = new Layout([{ kind: 'semidefinite', size: units.length }]);
  const parts = MATRICES.filter((name) => given[name] !== undefined).map((name) => {
    const matrix = readBlockValues(given[name], `warmStart.${name}`, layout);
    rescale(matrix, units, -POWERS[name]);
    return [name, layout.values(matrix)] as const;
  });
  return { rowDuals: given.rowDuals, ...Object.fromEntries(parts) };
}

/**
 * A bound on the optimum of a mixed-binary quadratic program: from below, or from above to maximize.
 *
 * @example
 * binaryQpBound({ Q: [[0, 4], [4, 0]], c: [-1, -2] }).objective; // -2
 */
export function binaryQpBound(problem: BinaryQp, options?: SdpOptions): BoundResult {
  const settings = readSdpSettings(options);
  return monitored(settings, (monitor) => {
    const fields = checkFields(problem, FIELDS);
    const program = readBinaryProgram(fields);
    const hasCuts = readSwitch(fields.cuts, 'cuts');
    requireRoom(program, hasCuts);
    // A continuous variable is measured against its limit, so that it weighs no more in the bound than a binary one.
    const limits = Float64Array.from([1, ...upperLimits(program, settings.timeLimit)]);
    const units = limits.map((limit) => (limit > 0 && limit < Infinity ? limit : 1));
    const trace = limits.includes(Infinity) ? Infinity : units.length;
    const relaxation = relax(program, units, trace, hasCuts);
    const warmStart = settings.warmStart && startInUnits(settings.warmStart, units);
    const result = solveRelaxation(relaxation, { ...settings, warmStart }, monitor);
    for (const name of MATRICES) rescale((result[name]![0] as DenseMatrix).data, units, POWERS[name]);
    const Y = (result.X[0] as DenseMatrix).data;
    const rounded =
      result.status === 'infeasible'
        ? undefined
        : roundBinary(program, Y, settings.timeLimit - monitor.seconds);
    return summarized({
      ...result,
      x: Y.slice(1, units.length),
      ...(rounded && { rounded }),
      seconds: monitor.seconds,
    });
  });
}
