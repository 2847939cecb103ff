import { readSquare } from '../../lib/dense-input.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { invalidInput } from '../../lib/errors.js';
import { type Vector, normInf, scale } from '../../lib/vector.js';

/** Squares of entries must stay in range. */
const MAX_MAGNITUDE = 1e100;
/** Mirrored entries that differ by less than this share are taken as rounding. */
const ROUNDING = 1e-10;

export interface SymmetricInput {
  readonly n: number;
  /** As it was given; it must not be changed. */
  readonly given: Vector;
  /** The symmetric part, which has the same nearest symmetric matrices. */
  readonly G: Vector;
  readonly warnings: string[];
}

/** The solve holds about `copies` matrices of this size. */
export function readSymmetricPart(value: unknown, copies: number): SymmetricInput {
  const { rows: n, data: given } = readSquare(value, 'matrix', undefined, copies);
  if (n === 0) throw invalidInput('matrix has no rows.');
  const largest = normInf(given);
  if (largest > MAX_MAGNITUDE)
    throw invalidInput(`matrix has an entry of magnitude ${largest}; the limit is ${MAX_MAGNITUDE}.`);
  const G = given.slice();
  let [worst, row, column] = [0, 0, 0];
  for (let j = 0; j < n; j++) {
    for (let i = j + 1; i < n; i++) {
      const [below, above] = [given[i + j * n], given[j + i * n]];
      if (below === above) continue;
      G[i + j * n] = G[j + i * n] = (below + above) / 2;
      const gap = Math.abs(below - above);
      const size = Math.abs(below) + Math.sqrt(Math.abs(given[i * (n + 1)] * given[j * (n + 1)]));
      if (gap > worst && gap > ROUNDING * size) [worst, row, column] = [gap, i, j];
    }
  }
  const entry = (i: number, j: number): string => `matrix[${i}][${j}] is ${given[i + j * n]}`;
  const warning = `The matrix is not symmetric: ${entry(row, column)} and ${entry(column, row)}. Each such pair is replaced by its mean.`;
  return { n, given, G, warnings: worst > 0 ? [warning] : [] };
}

/** A square matrix with a copy of these entries, each multiplied by `factor`. */
export function squareOf(n: number, entries: Vector, factor = 1): DenseMatrix {
  const matrix = new DenseMatrix(n, n);
  scale(matrix.data, factor, entries);
  return matrix;
}
