// The triangular R with R'R = Z'QZ, where each column of Z moves one superbasic entry and the basis along with it.
// Only its last diagonal entry can be 0, since nothing is added while it is.
import { zeros } from '../../../lib/allocate.js';
import type { Vector } from '../../../lib/vector.js';

/** Curvature below this share of a column's own is rounding. */
const FLAT = 1e-13;

export class ReducedHessian {
  order = 0;
  /** By rows, `stride` apart. */
  private R = zeros(1);
  private stride = 1;

  get isSingular(): boolean {
    const { R, stride, order } = this;
    let size = 0;
    for (let i = 0; i < order; i++) size += R[i * stride + order - 1] ** 2;
    return order > 0 && R[(order - 1) * (stride + 1)] ** 2 <= FLAT * size;
  }

  /** `overlaps` holds Z'Q z for the new column z, and is overwritten. `curvature` is z'Q z. */
  append(overlaps: Vector, curvature: number): void {
    if (this.order === this.stride) this.widen();
    const { R, stride, order } = this;
    this.solveTransposed(overlaps, order);
    let rest = curvature;
    for (let i = 0; i < order; i++) rest -= (R[i * stride + order] = overlaps[i]) ** 2;
    R.fill(0, order * stride, (order + 1) * stride);
    R[order * (stride + 1)] = Math.sqrt(Math.max(rest, 0));
    this.order++;
  }

  /** Turns the reduced gradient into Newton's direction, or where R is singular into a falling one without curvature. */
  direct(p: Vector): void {
    const { R, stride, order } = this;
    if (!this.isSingular) {
      this.solveTransposed(p, order);
      return this.solveNegated(p, order);
    }
    const [last, gradient] = [order - 1, p.slice(0, order)];
    for (let i = 0; i < last; i++) p[i] = R[i * stride + last];
    this.solveNegated(p, last);
    p[last] = 1;
    let slope = 0;
    for (let i = 0; i < order; i++) slope += gradient[i] * p[i];
    for (let i = 0; i < order && slope > 0; i++) p[i] = -p[i];
  }

  /** Says that the direction of a singular R had this curvature after all. */
  bend(curvature: number): void {
    this.R[(this.order - 1) * (this.stride + 1)] = Math.sqrt(curvature);
  }

  /** Drops column j, after subtracting `shares` of it from the others. */
  remove(j: number, shares?: Vector): void {
    const { R, stride, order } = this;
    if (shares) {
      for (let i = j; i > 0; i--) this.rotate(i, j, i - 1);
      for (let k = 0, top = R[j]; k < order; k++) R[k] -= shares[k] * top;
    }
    for (let i = 0; i < order; i++) R.copyWithin(i * stride + j, i * stride + j + 1, i * stride + order);
    this.order--;
    for (let i = shares ? 1 : j + 1; i < order; i++) this.rotate(i, i - 1, i - 1);
  }

  /** Clears entry (i, column) against the row above, whose entries start at `first`. */
  private rotate(i: number, column: number, first: number): void {
    const { R, stride, order } = this;
    const below = i * stride;
    const above = below - stride;
    const length = Math.sqrt(R[above + column] ** 2 + R[below + column] ** 2);
    if (length === 0) return;
    const cos = R[above + column] / length;
    const sin = R[below + column] / length;
    for (let k = first; k < order; k++) {
      const top = R[above + k];
      R[above + k] = cos * top + sin * R[below + k];
      R[below + k] = cos * R[below + k] - sin * top;
    }
    R[below + column] = 0;
  }

  private solveTransposed(p: Vector, order: number): void {
    const { R, stride } = this;
    for (let i = 0; i < order; i++) {
      if (p[i] === 0) continue;
      const known = (p[i] /= R[i * (stride + 1)]);
      for (let k = i + 1; k < order; k++) p[k] -= R[i * stride + k] * known;
    }
  }

  /** p = -inverse(R) p, for the leading block of this order. */
  private solveNegated(p: Vector, order: number): void {
    const { R, stride } = this;
    for (let i = order - 1; i >= 0; i--) {
      let sum = p[i];
      for (let k = i + 1; k < order; k++) sum += R[i * stride + k] * p[k];
      p[i] = -sum / R[i * (stride + 1)];
    }
  }

  private widen(): void {
    const { R, stride } = this;
    this.R = zeros((this.stride *= 2) ** 2);
    for (let i = 0; i < stride; i++) this.R.set(R.subarray(i * stride, (i + 1) * stride), i * this.stride);
  }
}
