import { zeros } from '../../../lib/allocate.js';
import type { DenseMatrix } from '../../../lib/dense-matrix.js';
import { symmetricEigenvalues } from '../../../lib/eigen.js';
import { combine } from '../../../lib/vector.js';

/** The structure of a projection onto the doubly nonnegative cone, which decides how hard it is to compute. */
export interface Degeneracy {
  rank: number;
  /** On and above the diagonal. */
  positiveEntries: number;
  /** True if these two counts prove that the cones' constraints are dependent at X. False proves nothing. */
  degenerate: boolean;
  /** The least eigenvalue of X + S over the largest. Well above the tolerance, their ranks add up to n. */
  strictComplementarity: number;
}

/** Eigenvalues and entries up to `noise` count as zero. */
export function degeneracyOf(X: DenseMatrix, S: DenseMatrix, noise: number): Degeneracy {
  const n = X.rows;
  const rank = symmetricEigenvalues(n, X.data).filter((value) => value > noise).length;
  let positiveEntries = 0;
  for (let j = 0; j < n; j++)
    for (let i = 0; i <= j; i++) positiveEntries += Number(X.data[i + j * n] > noise);
  const sum = zeros(n * n);
  combine(sum, 1, X.data, 1, S.data);
  const values = symmetricEigenvalues(n, sum);
  return {
    rank,
    positiveEntries,
    degenerate: ((n - rank) * (n - rank + 1)) / 2 > positiveEntries,
    strictComplementarity: Math.max(values[0] / values[n - 1], 0) || 0,
  };
}
