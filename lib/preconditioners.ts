import { zeros } from './allocate.js';
import { addon } from './addon.js';
import type { NativeMatrix } from './native-matrix.js';
import type { Vector } from './vector.js';

/** A symmetric Gauss-Seidel sweep for A W A' + diag(shift), over the rows that are present. */
export class GramSsor {
  private readonly inverse: Vector;
  private readonly columnWork: Vector;

  constructor(
    private readonly a: NativeMatrix,
    private readonly weights: Vector,
    private readonly shift: Vector,
  ) {
    this.inverse = zeros(a.rows);
    this.columnWork = zeros(a.cols);
  }

  /** Call after the weights, the shift or the rows have changed. */
  refresh(present: Int8Array): void {
    const { inverse, shift } = this;
    this.a.gramDiagonal(inverse, this.weights);
    for (let i = 0; i < inverse.length; i++) inverse[i] = present[i] ? 1 / (inverse[i] + shift[i]) : 0;
  }

  apply(out: Vector, r: Vector): void {
    addon.gramSsor(this.a.handle, this.weights, this.shift, this.inverse, r, out, this.columnWork);
  }
}

/** The first enlargement of the diagonal, as in Lin and More, "Incomplete Cholesky factorizations with limited memory". */
const FIRST_BOOST = 1e-3;
const LAST_BOOST = 1e6;

/** Cholesky factorization without fill of a principal submatrix of a symmetric matrix. */
export class IncompleteCholesky {
  private readonly values: Vector;
  private readonly pivots: Vector;
  private boost = 0;

  constructor(private readonly a: NativeMatrix) {
    this.values = zeros(a.csc.values.length);
    this.pivots = zeros(a.cols);
  }

  /** Enlarges the diagonal until all pivots are positive. If none will do, the factor is the identity. */
  factor(kept: Int8Array): void {
    for (; this.boost < LAST_BOOST; this.boost = Math.max(FIRST_BOOST, 4 * this.boost)) {
      if (addon.incompleteFactor(this.a.handle, kept, this.boost, this.values, this.pivots)) return;
    }
    this.values.fill(0);
    this.pivots.fill(1);
  }

  solveInPlace(x: Vector): void {
    addon.incompleteSolve(this.a.handle, this.values, this.pivots, x);
  }
}
