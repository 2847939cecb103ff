// Lower bounds that need no iteration, and what every bound shares.
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { leastAssignmentCost } from '../../../lib/permutations.js';
import { norm, normInf } from '../../../lib/vector.js';
import { type Assignment, hasIntegerCosts } from './problem.js';

/** A generous count of the roundings in a bound, for each item. */
const ROUNDINGS = 8;

/** What rounding may have added to a bound. No permutation costs more than the sum in brackets. */
export function roundingSlack({ n, A, B, C }: Assignment): number {
  return ROUNDINGS * n * Number.EPSILON * (norm(A.data) * norm(B.data) + n * normInf(C.data));
}

/** A bound is raised to the next integer where every cost is one. */
export function tightened(problem: Assignment, bound: number): number {
  return hasIntegerCosts(problem) ? Math.ceil(bound) + 0 : bound;
}

/** Each entry of A meets the entry of B that suits it best. This proves a cost of zero optimal. */
export function entrywiseBound({ n, A, B, C }: Assignment): number {
  const [least, most] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  const onDiagonal = (k: number): number => Number(k % (n + 1) === 0);
  B.data.forEach((entry, k) => {
    least[onDiagonal(k)] = Math.min(least[onDiagonal(k)], entry);
    most[onDiagonal(k)] = Math.max(most[onDiagonal(k)], entry);
  });
  let bound = A.data.reduce((sum, entry, k) => sum + entry * (entry > 0 ? least : most)[onDiagonal(k)], 0);
  for (let j = 0; j < n; j++) bound += C.data.subarray(j * n, (j + 1) * n).reduce((a, b) => Math.min(a, b));
  return bound;
}

/** The entries off the diagonal of each row, times `sign`, in ascending order, as the rows or the columns of a matrix. */
function sortedRows({ rows: n, data }: DenseMatrix, sign: number, asColumns: boolean): DenseMatrix {
  const sorted = asColumns ? new DenseMatrix(n - 1, n) : new DenseMatrix(n, n - 1);
  for (let i = 0; i < n; i++) {
    const row = new Float64Array(n - 1).map((_, k) => sign * data[i + (k < i ? k : k + 1) * n]).sort();
    row.forEach((entry, k) => (sorted.data[asColumns ? k + i * (n - 1) : i + k * n] = sign * entry));
  }
  return sorted;
}

/** Gilmore and Lawler: each item pays, at each place, the least product of its row of A with the place's row of B. */
export function gilmoreLawlerBound(problem: Assignment): number {
  const { n, A, B, C } = problem;
  if (n === 0) return 0;
  const { data: least } = sortedRows(A, 1, false).multiply(sortedRows(B, -1, true));
  for (let j = 0; j < n; j++)
    for (let i = 0; i < n; i++)
      least[i + j * n] += C.data[i + j * n] + A.data[i * (n + 1)] * B.data[j * (n + 1)];
  return leastAssignmentCost(n, least) - roundingSlack(problem);
}
