// Feasible points from a relaxed Y. Column j of Y over Y(j, j) says how likely each variable is to be 1 if j is.
import { zeros } from '../../../lib/allocate.js';
import { type Csc, diagonalOf, times } from '../../../lib/csc.js';
import { asSparseMatrix } from '../../../lib/sparse-matrix.js';
import { type Vector, dot } from '../../../lib/vector.js';
import { solveQp } from '../../quadratic/solve.js';
import type { Adjacency } from '../graph.js';
import type { BinaryProgram } from './binary-program.js';

const COLUMNS_TRIED = 16;
/** With continuous variables each try solves a quadratic program, for at least this many seconds past the limit. */
const [PROGRAMS_TRIED, LEAST_SECONDS] = [8, 0.05];
/** Of the size of a row's terms. */
const ROW_TOLERANCE = 1e-9;
/** Swaps are sought among this many of the least certain ones and zeros. */
const SWAP_CANDIDATES = 40;

const descending = (scores: Vector): number[] =>
  Array.from(scores.keys()).sort((i, j) => scores[j] - scores[i]);
const neighboursOf = ({ starts, neighbours }: Adjacency, v: number): Int32Array =>
  neighbours.subarray(starts[v], starts[v + 1]);

/** The diagonal, and then columns from all over the range of its larger entries. */
function scoresOf(Y: Vector, order: number, count: number): Vector[] {
  const diagonal = zeros(order).map((_, i) => Y[i * (order + 1)]);
  const likely = descending(diagonal)
    .filter((j) => diagonal[j] > 0)
    .slice(0, Math.max(count, Math.ceil(order / 2)));
  const stride = Math.ceil(likely.length / count);
  const columns = likely.filter((_, k) => k % stride === 0);
  return [
    diagonal,
    ...columns.map((j) => Y.slice(j * order, (j + 1) * order).map((entry) => entry / diagonal[j])),
  ];
}

/** The best of several greedy stable sets of one component, whose theta has the solution X. */
export function roundStableSet(graph: Adjacency, members: Int32Array, weights: Vector, X: Vector): number[] {
  const sets = scoresOf(X, members.length, COLUMNS_TRIED).map((scores) => {
    const blocked = new Set<number>();
    const chosen: number[] = [];
    for (const k of descending(scores)) {
      if (blocked.has(members[k])) continue;
      chosen.push(members[k]);
      for (const u of neighboursOf(graph, members[k])) blocked.add(u);
    }
    return { chosen, weight: chosen.reduce((sum, v) => sum + weights[v], 0) };
  });
  return sets.reduce((best, set) => (set.weight > best.weight ? set : best)).chosen;
}

function addColumn(out: Vector, { columnStarts, rowIndices, values }: Csc, j: number, factor: number): void {
  for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) out[rowIndices[p]] += factor * values[p];
}

/** Flips and swaps that first lower the equalities' excess, and then the objective. */
class BinarySearch {
  readonly x: Vector;
  private readonly gradient: Vector;
  private readonly diagonal: Vector;
  private readonly excess: Vector;
  private readonly rowSizes: Vector;
  /** How many of a variable's conflicts are 1. */
  private readonly blocked: Vector;

  constructor(
    private readonly program: BinaryProgram,
    private readonly scores: Vector,
  ) {
    const { n, A, b, c, Q, sign } = program;
    [this.x, this.blocked, this.rowSizes] = [zeros(n), zeros(n), zeros(b.length)];
    [this.gradient, this.excess] = [c.map((entry) => sign * entry), b.map((side) => -side)];
    this.diagonal = diagonalOf(Q).map((entry) => sign * entry);
    times(A, zeros(n).fill(1), zeros(b.length), this.rowSizes);
    for (const i of descending(scores)) if (scores[i] > 0.5 && this.blocked[i] === 0) this.flip(i);
  }

  private flip(i: number): void {
    const { Q, A, sign, conflicts } = this.program;
    const change = 1 - 2 * this.x[i];
    this.x[i] += change;
    addColumn(this.gradient, Q, i, sign * change);
    addColumn(this.excess, A, i, change);
    for (const j of neighboursOf(conflicts, i)) this.blocked[j] += change;
  }

  /** What flipping i would add to the sum of the rows' relative excesses. */
  private excessChange(i: number): number {
    const { columnStarts, rowIndices, values } = this.program.A;
    let sum = 0;
    for (let p = columnStarts[i]; p < columnStarts[i + 1]; p++) {
      const [excess, size] = [this.excess[rowIndices[p]], this.rowSizes[rowIndices[p]] || 1];
      sum += (Math.abs(excess + (1 - 2 * this.x[i]) * values[p]) - Math.abs(excess)) / size;
    }
    return sum;
  }

  private costChange(i: number): number {
    return (1 - 2 * this.x[i]) * this.gradient[i] + this.diagonal[i] / 2;
  }

  /** Takes the cheapest flip that, after changes of these sizes, makes an improvement. */
  private improve(excess: number, cost: number, barred: number): boolean {
    let [best, least] = [-1, Infinity];
    for (let i = 0; i < this.x.length; i++) {
      if (i === barred || this.blocked[i] > 0) continue;
      const [moved, paid] = [excess + this.excessChange(i), cost + this.costChange(i)];
      const isBetter = moved < -ROW_TOLERANCE || (moved < ROW_TOLERANCE && paid < 0);
      if (isBetter && paid < least) [best, least] = [i, paid];
    }
    if (best >= 0) this.flip(best);
    return best >= 0;
  }

  private swap(): boolean {
    const doubts = descending(this.scores.map((score, i) => Math.abs(score - this.x[i])));
    return doubts.slice(0, SWAP_CANDIDATES).some((i) => {
      if (this.blocked[i] > 0) return false;
      const [excess, cost] = [this.excessChange(i), this.costChange(i)];
      this.flip(i);
      if (this.improve(excess, cost, i)) return true;
      this.flip(i);
      return false;
    });
  }

  descend(): Vector {
    for (let moves = 0; moves < 2 * this.x.length && (this.improve(0, 0, -1) || this.swap()); moves++);
    return this.x;
  }
}

/** Fixes the binary variables and the losers of conflicts, and solves for the rest. */
function completed(program: BinaryProgram, scores: Vector, threshold: number, timeLimit: number): Vector {
  const { n, Q, c, sign, A, b, isBinary, conflicts } = program;
  const [lower, upper] = [zeros(n), zeros(n)];
  for (const i of descending(scores)) {
    if ((isBinary[i] && scores[i] <= threshold) || neighboursOf(conflicts, i).some((j) => upper[j] > 0))
      continue;
    [lower[i], upper[i]] = isBinary[i] ? [1, 1] : [0, Infinity];
  }
  const rows = b.length > 0 && { A: asSparseMatrix(A), rowLower: b, rowUpper: b };
  const sense = sign > 0 ? 'minimize' : 'maximize';
  const { x } = solveQp(
    { Q: asSparseMatrix(Q), c, sense, ...rows, lower, upper },
    { timeLimit, tolerance: ROW_TOLERANCE, warmStart: { x: scores } },
  );
  return x.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
}

function meetsEqualities({ A, b }: BinaryProgram, x: Vector): boolean {
  const sizes = zeros(b.length);
  return times(A, x, zeros(b.length), sizes).every(
    (value, k) => Math.abs(value - b[k]) <= ROW_TOLERANCE * sizes[k],
  );
}

export function roundBinary(
  program: BinaryProgram,
  Y: Vector,
  seconds: number,
): { x: Vector; objective: number } | undefined {
  const { n, Q, c, offset, sign, isBinary } = program;
  const scores = scoresOf(Y, n + 1, seconds > 0 ? COLUMNS_TRIED : 1).map((column) => column.subarray(1));
  const timeLimit = Math.max(seconds / PROGRAMS_TRIED, LEAST_SECONDS);
  const mean = Y.subarray(1, n + 1);
  const thresholds = isBinary.includes(1) ? [0.5, 0.25, 0.75, 0.99] : [0];
  const points = isBinary.includes(0)
    ? [
        ...thresholds.map((threshold) => completed(program, mean, threshold, timeLimit)),
        ...scores.slice(2, 2 + PROGRAMS_TRIED / 2).map((own) => completed(program, own, 0.5, timeLimit)),
      ]
    : scores.map((own) => new BinarySearch(program, own).descend());
  return points
    .filter((x) => meetsEqualities(program, x))
    .map((x) => ({ x: x.slice(), objective: dot(x, times(Q, x)) / 2 + dot(c, x) + offset }))
    .sort((one, other) => sign * (one.objective - other.objective))[0];
}
