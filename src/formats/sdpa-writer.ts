// SDPA holds a maximum over semidefinite and nonnegative blocks, subject to equations. What else is linear becomes
// that through extra nonnegative variables, which form one last block.
import { Triplets, transpose } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import { checkFields } from '../core/fields.js';
import { SparseMap } from '../semidefinite/constraint-map.js';
import type { Layout } from '../semidefinite/layout.js';
import { SDP_FIELDS, type SdpProgram, readSdpProgram } from '../semidefinite/program.js';
import { MINIMIZE_MARK } from './sdpa-reader.js';
import { entriesOf } from './writable.js';

const NUMBERS_PER_PIECE = 1000;

/** Row 0 is the objective. Columns are positions of the layout, and after them the extra variables. */
class Equations {
  readonly entries = new Triplets();
  readonly b: number[];
  extras = 0;

  constructor(
    readonly layout: Layout,
    rows: number,
  ) {
    this.b = new Array<number>(rows).fill(0);
  }

  addExtra(): number {
    return this.layout.length + this.extras++;
  }

  /** The sum of these variables is `value`. */
  addRow(value: number, ...columns: number[]): void {
    const row = this.b.push(value);
    for (const column of columns) this.entries.add(row, column, 1);
  }
}

function linearMapOf({ A, Q, leastSquares, box, layout }: SdpProgram): SparseMap {
  const refuse = (what: string): never => {
    throw invalidInput(`An SDPA file cannot hold ${what}.`);
  };
  if (Q ?? leastSquares) refuse('a quadratic objective');
  if (box) refuse('bounds on entries. State them as rows of A');
  if (layout.blocks.some(({ kind }) => kind === 'symmetric'))
    refuse('a symmetric block that is not semidefinite');
  return A instanceof SparseMap ? A : refuse('constraints that are given as functions');
}

/** A free variable is its own entry less an extra one. */
function addMap(
  to: Equations,
  { matrix, positions }: SparseMap,
  firstRow: number,
  factor: number,
  negatives: Map<number, number>,
): void {
  const { layout } = to;
  positions.forEach((position, k) => {
    const isFree = layout.blocks[layout.blockAt(position)].kind === 'free';
    if (isFree && !negatives.has(position)) negatives.set(position, to.addExtra());
    for (const [row, value] of entriesOf(matrix, k)) {
      to.entries.add(firstRow + row, position, factor * value);
      if (isFree) to.entries.add(firstRow + row, negatives.get(position)!, -factor * value);
    }
  });
}

function addSides(to: Equations, row: number, lower: number, upper: number): void {
  to.b[row] = Number.isFinite(lower) ? lower : Number.isFinite(upper) ? upper : 0;
  if (lower === upper) return;
  const slack = to.addExtra();
  to.entries.add(row + 1, slack, Number.isFinite(lower) ? -1 : 1);
  if (Number.isFinite(lower) && Number.isFinite(upper)) to.addRow(upper - lower, slack, to.addExtra());
  if (!Number.isFinite(lower) && !Number.isFinite(upper)) to.entries.add(row + 1, to.addExtra(), -1);
}

function toEquations(program: SdpProgram): Equations {
  const { layout, cost, offset, rowLower, rowUpper } = program;
  const A = linearMapOf(program);
  const equations = new Equations(layout, A.rows);
  const negatives = new Map<number, number>();
  addMap(equations, cost, 0, -1, negatives);
  addMap(equations, A, 1, 1, negatives);
  rowLower.forEach((lower, row) => addSides(equations, row, lower, rowUpper[row]));
  if (offset !== 0) {
    const one = equations.addExtra();
    equations.addRow(1, one);
    equations.entries.add(0, one, -offset);
  }
  return equations;
}

/** "block row column" of a variable, in the upper triangle. */
function placeOf(layout: Layout, position: number): [number, string] {
  const block = position < layout.length ? layout.blockAt(position) : layout.blocks.length;
  const { isMatrix = false, offset = layout.length, size = 0 } = layout.blocks[block] ?? {};
  const at = position - offset;
  const [i, j] = isMatrix ? [Math.floor(at / size), at % size] : [at, at];
  return [block, `${block + 1} ${i + 1} ${j + 1}`];
}

function* pieces({ layout, entries, b, extras }: Equations, isMinimized: boolean): Generator<string> {
  const sizes = layout.blocks
    .map(({ isMatrix, size }) => (isMatrix ? size : -size))
    .concat(extras > 0 ? [-extras] : []);
  if (isMinimized) yield `${MINIMIZE_MARK}\n`;
  yield `${b.length}\n${sizes.length}\n${sizes.join(' ')}\n`;
  for (let k = 0; k < b.length; k += NUMBERS_PER_PIECE)
    yield `${b.slice(k, k + NUMBERS_PER_PIECE).join(' ')} `;
  yield '\n';
  const byRow = transpose(entries.toCsc(b.length + 1, layout.length + extras));
  let lastBlock = -1;
  for (let row = 0; row <= b.length; row++) {
    for (const [position, value] of entriesOf(byRow, row)) {
      const [block, place] = placeOf(layout, position);
      lastBlock = Math.max(lastBlock, block);
      yield `${row} ${place} ${value}\n`;
    }
  }
  // Without an entry in its last constraint and its last block, a file looks cut short.
  if (lastBlock < sizes.length - 1 || (b.length > 0 && byRow.columnStarts[b.length] === byRow.values.length))
    yield `${b.length} ${sizes.length} 1 1 0\n`;
}

/** The text of the file, in pieces. The problem is checked before the first. */
export function sdpaText(problem: unknown): Iterable<string> {
  const program = readSdpProgram(checkFields(problem, SDP_FIELDS));
  return pieces(toEquations(program), program.sign > 0);
}
