import { zeros } from './allocate.js';
import { addon } from './addon.js';
import type { Vector } from './vector.js';

/** The square-root-free Cholesky factor of a dense matrix, in storage that can be used again. */
export class DenseCholesky {
  /** The matrix by columns, of which the lower triangle is read; `factor` overwrites it with L. */
  readonly matrix: Vector;
  readonly pivots: Vector;

  constructor(n: number) {
    this.matrix = zeros(n * n);
    this.pivots = zeros(n);
  }

  /** Returns whether the matrix is positive definite. */
  factor(): boolean {
    return addon.cholesky(this.pivots, this.matrix) < 0;
  }

  solveInPlace(x: Vector): void {
    addon.choleskySolve(this.pivots, this.matrix, x);
  }
}
