// The quadratic assignment problem as users give it, and its checked form.
import { readSquare } from '../../../lib/dense-input.js';
import { DenseMatrix, isSymmetric, transposed } from '../../../lib/dense-matrix.js';
import { invalidInput } from '../../../lib/errors.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { combine, normInf } from '../../../lib/vector.js';
import { checkFields, readSense } from '../../core/fields.js';

/** Over permutations p: the sum of A[i][j] B[p(i)][p(j)], plus the sum of C[i][p(i)]. */
export interface AssignmentProblem {
  readonly A: MatrixLike;
  readonly B: MatrixLike;
  readonly C?: MatrixLike;
  readonly sense?: 'minimize' | 'maximize';
}

/** Always a minimization: A and C are the user's times `sign`. No matrix of it is ever changed. */
export interface Assignment {
  readonly n: number;
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
  readonly sign: 1 | -1;
}

/** Products of two entries, and their squares, must stay in range. */
const MAX_MAGNITUDE = 1e70;
/** The matrices that a search holds at its peak. */
const COPIES = 27;

function readBounded(value: unknown, field: string, n?: number): DenseMatrix {
  const matrix = readSquare(value, field, n, COPIES);
  const largest = normInf(matrix.data);
  if (largest <= MAX_MAGNITUDE) return matrix;
  throw invalidInput(`${field} has an entry of magnitude ${largest}; the limit is ${MAX_MAGNITUDE}.`);
}

export function readAssignmentProblem(problem: unknown): Assignment {
  const fields = checkFields(problem, ['A', 'B', 'C', 'sense']);
  const sign = readSense(fields.sense);
  if ('c' in fields) throw invalidInput('A problem has no field c. Use C.');
  const A = readBounded(fields.A, 'A');
  const n = A.rows;
  const B = readBounded(fields.B, 'B', n);
  const C = fields.C === undefined ? new DenseMatrix(n, n) : readBounded(fields.C, 'C', n);
  return sign > 0 ? { n, A, B, C, sign } : { n, A: mixed(A, -1), B, C: mixed(C, -1), sign };
}

/** own M + mirrored M' */
export function mixed(M: DenseMatrix, own: number, mirrored = 0): DenseMatrix {
  const out = mirrored === 0 ? new DenseMatrix(M.rows, M.cols) : transposed(M);
  combine(out.data, own, M.data, mirrored, out.data);
  return out;
}

/** Pairs (L, R) for which the quadratic part of the cost is half the sum of L[i][j] R[p(i)][p(j)] over all pairs. */
export function termsOf(A: DenseMatrix, B: DenseMatrix): [DenseMatrix, DenseMatrix][] {
  if (isSymmetric(B)) return [[mixed(A, 1, 1), B]];
  if (isSymmetric(A)) return [[A, mixed(B, 1, 1)]];
  return [
    [A, B],
    [mixed(A, 0, 1), mixed(B, 0, 1)],
  ];
}

export function costOf({ n, A, B, C }: Assignment, p: Int32Array): number {
  let cost = 0;
  for (let j = 0; j < n; j++) {
    let column = C.data[j + p[j] * n];
    for (let i = 0; i < n; i++) column += A.data[i + j * n] * B.data[p[i] + p[j] * n];
    cost += column;
  }
  return cost;
}

/** Whether every permutation costs an integer. */
export function hasIntegerCosts({ A, B, C }: Assignment): boolean {
  return [A, B, C].every(({ data }) => data.every(Number.isInteger));
}
