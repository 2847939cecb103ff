// The symmetric eigenproblem. Flat matrices are stored by columns, and only their lower triangle is read.
import { addon } from './addon.js';
import { detached, zeros } from './allocate.js';
import { readDenseSymmetric } from './dense-input.js';
import type { DenseMatrix } from './dense-matrix.js';
import type { MatrixLike } from './matrix-input.js';
import { uninterrupted } from './runtime.js';
import type { Vector } from './vector.js';

declare module './addon.js' {
  interface Addon {
    /** `plain` selects the reference method: unblocked reduction and implicit QL. */
    eigenpairs: (
      n: number,
      a: Vector,
      values: Vector,
      first: number,
      count: number,
      vectors: Vector,
      plain: 0 | 1,
    ) => void;
  }
}

/** The vectors, and the kernel's work space. */
const EIGEN_COPIES = 5;

/** Eigenpairs `first` to `first + count - 1` of the ascending spectrum; all NaN if an entry is not finite. */
export function symmetricEigenpairs(
  n: number,
  a: Vector,
  first = 0,
  count = n - first,
): { values: Vector; vectors: Vector } {
  const [values, vectors] = [zeros(n), zeros(n * count)];
  addon.eigenpairs(n, a, values, first, count, vectors, 0);
  return { values: values.subarray(first, first + count), vectors };
}

/** All eigenvalues, ascending. */
export function symmetricEigenvalues(n: number, a: Vector): Vector {
  const values = zeros(n);
  addon.eigenpairs(n, a, values, 0, 0, zeros(0), 0);
  return values;
}

/**
 * The eigenvalues of a full symmetric matrix, ascending, and orthonormal eigenvectors as the columns of `vectors`.
 *
 * @example
 * eigenSymmetric([[2, 1], [1, 2]]).values; // Float64Array [1, 3]
 */
export function eigenSymmetric(A: MatrixLike): { values: Float64Array; vectors: DenseMatrix } {
  const vectors = readDenseSymmetric(A, 'A', undefined, EIGEN_COPIES);
  const { rows: n, data } = vectors;
  const values = zeros(n);
  uninterrupted(() => addon.eigenpairs(n, data, values, 0, n, data, 0));
  return { values: detached(values), vectors };
}
