// Recognizes a program whose constraints do no more than keep each diagonal entry in an interval.
import { zeros } from '../../../lib/allocate.js';
import type { Vector } from '../../../lib/vector.js';
import { SparseMap } from '../constraint-map.js';
import type { SdpProgram } from '../program.js';

/** One end of an interval, and the row that sets it: -1 for an entry bound, and none for the cone. */
interface Side {
  value: number;
  row?: number;
  coefficient?: number;
}

/** A diagonal entry of a semidefinite block, or an entry of a nonnegative one. */
export interface Diagonal {
  readonly position: number;
  /** Includes the cost of its slack variables. */
  cost: number;
  lower: Side;
  upper: Side;
  /** Whether the objective holds an entry beside it. */
  isCoupled: boolean;
  rows: number;
}

/** The row is  coefficient head + own slack  between its sides. */
interface Slack {
  readonly row: number;
  readonly head: Diagonal;
  readonly coefficient: number;
  readonly slack: Diagonal;
  readonly own: number;
}

export interface DiagonalProgram {
  /** In the order of their positions. */
  readonly coupled: Diagonal[];
  /** Those that can be set one by one. */
  readonly singles: Diagonal[];
  readonly slacks: Slack[];
}

type Term = readonly [Diagonal, number];

function listDiagonals({ layout, cost }: SdpProgram): Map<number, Diagonal> {
  const diagonals = new Map<number, Diagonal>();
  for (const { isMatrix, size, offset, end } of layout.blocks) {
    for (let position = offset; position < end; position += isMatrix ? size + 1 : 1) {
      const [lower, upper] = [{ value: 0 }, { value: Infinity }];
      diagonals.set(position, { position, cost: 0, lower, upper, isCoupled: false, rows: 0 });
    }
  }
  cost.forEach((_, column, value) => {
    const ends = endsOf(layout, cost.positions[column]).map((position) => diagonals.get(position)!);
    if (cost.copies[column] === 1) ends[0].cost = value;
    else ends[0].isCoupled = ends[1].isCoupled = true;
  });
  return diagonals;
}

/** The positions of the diagonal entries in the row and in the column of a position. */
export function endsOf(layout: SdpProgram['layout'], position: number): [number, number] {
  const { isMatrix, offset, size } = layout.blocks[layout.blockAt(position)];
  if (!isMatrix) return [position, position];
  const at = position - offset;
  return [offset + (at % size) * (size + 1), offset + Math.floor(at / size) * (size + 1)];
}

function narrow(diagonal: Diagonal, lower: number, upper: number, row: number, coefficient: number): void {
  const [least, most] = coefficient > 0 ? [lower, upper] : [upper, lower];
  if (least / coefficient > diagonal.lower.value)
    diagonal.lower = { value: least / coefficient, row, coefficient };
  if (most / coefficient < diagonal.upper.value)
    diagonal.upper = { value: most / coefficient, row, coefficient };
}

function applyBox({ box }: SdpProgram, diagonals: Map<number, Diagonal>): boolean {
  for (let at = 0; box && at < box.lower.length; at++) {
    if (box.lower[at] === -Infinity && box.upper[at] === Infinity) continue;
    const diagonal = diagonals.get(at);
    if (!diagonal) return false;
    narrow(diagonal, box.lower[at], box.upper[at], -1, 1);
    if (diagonal.lower.value > 0 || diagonal.upper.value < Infinity) diagonal.rows++;
  }
  return true;
}

/** Returns whether the row has a form that is covered. */
function applyRow({ rowLower, rowUpper }: SdpProgram, row: number, terms: Term[], slacks: Slack[]): boolean {
  const [lower, upper] = [rowLower[row], rowUpper[row]];
  if (terms.length === 0) return lower <= 0 && upper >= 0;
  if (terms.length === 1) narrow(terms[0][0], lower, upper, row, terms[0][1]);
  if (terms.length !== 2) return terms.length === 1;
  const isSlack = ([{ isCoupled, rows, cost }]: Term): boolean =>
    !isCoupled && rows === 1 && (cost === 0 || lower === upper);
  const [[head, coefficient], [slack, own]] = isSlack(terms[1]) ? terms : terms.reverse();
  if (!isSlack([slack, own])) return false;
  narrow(head, own > 0 ? -Infinity : lower, own > 0 ? upper : Infinity, row, coefficient);
  head.cost -= (slack.cost * coefficient) / own;
  slacks.push({ row, head, coefficient, slack, own });
  return true;
}

function recognize(program: SdpProgram): DiagonalProgram | string {
  const { layout, A } = program;
  if (program.Q || program.leastSquares) return 'its objective is not linear';
  if (layout.blocks.some(({ kind }) => kind === 'free' || kind === 'symmetric'))
    return 'it has free variables';
  if (!(A instanceof SparseMap)) return 'its constraints are functions';
  if (A.copies.includes(2)) return 'a constraint holds an entry off the diagonal';
  const diagonals = listDiagonals(program);
  if (!applyBox(program, diagonals)) return 'it bounds an entry off the diagonal';

  const rows = Array.from({ length: A.rows }, (): Term[] => []);
  A.forEach((row, column, value) => {
    const diagonal = diagonals.get(A.positions[column])!;
    diagonal.rows++;
    rows[row].push([diagonal, value]);
  });
  const slacks: Slack[] = [];
  const other = rows.findIndex((terms, row) => !applyRow(program, row, terms, slacks));
  if (other >= 0) return `row ${other} is not one diagonal entry with at most one slack variable`;
  for (const { slack } of slacks) diagonals.delete(slack.position);

  const all = [...diagonals.values()];
  if (
    all.some(({ lower, upper, isCoupled }) => lower.value > upper.value || (isCoupled && upper.value === 0))
  )
    return 'its constraints leave a diagonal entry no positive value';
  if (all.some(({ upper, isCoupled, cost }) => upper.value === Infinity && (isCoupled || cost < 0)))
    return 'a diagonal entry has no upper bound';
  return {
    coupled: all.filter((one) => one.isCoupled),
    singles: all.filter((one) => !one.isCoupled),
    slacks,
  };
}

const recognized = new WeakMap<SdpProgram, DiagonalProgram | string>();

/** The program's structure, or why it has none. */
export function diagonalProgram(program: SdpProgram): DiagonalProgram | string {
  if (!recognized.has(program)) recognized.set(program, recognize(program));
  return recognized.get(program)!;
}

/** The best value of an entry that is not coupled. */
export const singleValue = ({ cost, lower, upper }: Diagonal): number => (cost < 0 ? upper : lower).value;

/** Sets the singles and the slack variables, given the coupled entries. */
export function completePrimal({ rowLower, rowUpper }: SdpProgram, parts: DiagonalProgram, X: Vector): void {
  for (const single of parts.singles) X[single.position] = singleValue(single);
  for (const { row, head, coefficient, slack, own } of parts.slacks) {
    const side = own > 0 ? rowLower[row] : rowUpper[row];
    X[slack.position] = Math.max(0, (side - coefficient * X[head.position]) / own);
  }
}

/** The program's multipliers, from those of the coupled entries' intervals. */
export function completeDual(
  { A, box, layout }: SdpProgram,
  { coupled, singles, slacks }: DiagonalProgram,
  multipliers: Vector,
): { y: Vector; Z?: Vector } {
  const [y, Z] = [zeros(A.rows), box && zeros(layout.length)];
  const assign = ({ position, lower, upper }: Diagonal, multiplier: number): void => {
    const { row, coefficient } = multiplier > 0 ? lower : upper;
    if (row === -1) Z![position] = multiplier;
    else if (row !== undefined) y[row] = multiplier / coefficient!;
  };
  coupled.forEach((diagonal, i) => assign(diagonal, multipliers[i]));
  for (const single of singles) assign(single, single.cost);
  for (const { row, slack, own } of slacks) y[row] += slack.cost / own;
  return { y, Z };
}
