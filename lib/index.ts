// The public names of polycone/linalg.
export { DenseMatrix } from './dense-matrix.js';
export { eigenSymmetric } from './eigen.js';
export { type ErrorCode, PolyconeError } from './errors.js';
export type { MatrixLike } from './matrix-input.js';
export { SparseCholesky } from './sparse-cholesky.js';
export { SparseMatrix } from './sparse-matrix.js';
