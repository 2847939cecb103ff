// The proximal map of the standard form's cone and intervals, and its generalized Jacobian.
import { zeros } from '../../lib/allocate.js';
import { shrinkAndClip } from '../../lib/entrywise.js';
import type { Scope } from '../../lib/scope.js';
import { SemidefiniteProjector } from '../../lib/semidefinite-projector.js';
import { type Vector, dot, multiplyEach } from '../../lib/vector.js';
import type { StandardForm } from './standard-form.js';

export class Cone {
  private readonly projector: SemidefiniteProjector;
  private readonly sizes: Int32Array;
  /** The derivative of each single entry at the last point. */
  private readonly slopes: Vector;
  private pattern: Int32Array = new Int32Array(0);
  /** How much of the pattern lies in the semidefinite blocks. */
  private inBlocks = 0;

  constructor(
    scope: Scope,
    private readonly form: StandardForm,
  ) {
    const blocks = form.layout.blocks.slice(0, -1);
    this.sizes = Int32Array.from(blocks, ({ size }) => size);
    this.projector = new SemidefiniteProjector(
      scope,
      this.sizes,
      Int32Array.from(blocks, ({ offset }) => offset),
    );
    this.slopes = zeros(form.intervals.lower.length);
  }

  /**
   * out = the point that minimizes |out - v|^2 / 2 plus sigma times the single entries' own costs. Returns
   * |v|^2 / 2 less that minimum, whose gradient in v is out.
   */
  project(out: Vector, v: Vector, sigma: number): number {
    const { coneEnd, intervals } = this.form;
    this.projector.project(v, out);
    let value = 0;
    for (const eigenvalue of this.projector.values) value += Math.max(eigenvalue, 0) ** 2 / 2;
    if (this.slopes.length === 0) return value;
    const [given, found] = [v.subarray(coneEnd), out.subarray(coneEnd)];
    return value + shrinkAndClip(intervals, found, this.slopes, given, sigma, intervals.curvature);
  }

  /** The dual objective's share for the multipliers s of the single entries, which belong to the point x. */
  support(s: Vector, x: Vector): number {
    const { coneEnd } = this.form;
    return dot(s.subarray(coneEnd), x.subarray(coneEnd)) + ownCosts(this.form, x);
  }

  jacobian(out: Vector, h: Vector): void {
    this.projector.jacobian(h, out);
    multiplyEach(out.subarray(this.form.coneEnd), this.slopes, h.subarray(this.form.coneEnd));
  }

  /** The ascending positions on which the next two functions take and give their values. */
  setPattern(positions: Int32Array): void {
    this.pattern = positions;
    this.inBlocks = positions.findLastIndex((position) => position < this.form.coneEnd) + 1;
    this.projector.setPattern(positions.subarray(0, this.inBlocks));
  }

  jacobianOnPattern(out: Vector, h: Vector): void {
    const { pattern, inBlocks, slopes } = this;
    this.projector.jacobianOnPattern(h.subarray(0, inBlocks), out.subarray(0, inBlocks));
    for (let k = inBlocks; k < pattern.length; k++) out[k] = slopes[pattern[k] - this.form.coneEnd] * h[k];
  }

  jacobianDiagonal(out: Vector): void {
    const { pattern, inBlocks, slopes } = this;
    this.projector.jacobianDiagonal(out.subarray(0, inBlocks));
    for (let k = inBlocks; k < pattern.length; k++) out[k] = slopes[pattern[k] - this.form.coneEnd];
  }

  /** What a Jacobian product costs at the last point, with a projection as the unit. */
  get productCost(): number {
    let [product, projection] = [1, 1];
    this.sizes.forEach((n, k) => {
      const rank = this.projector.ranks[k];
      product += n * n * (6 * Math.min(rank, n - rank) + 20);
      projection += n * n * (5 * n + 1000);
    });
    return (product + 20 * this.slopes.length) / (projection + 20 * this.slopes.length);
  }
}

/** The single entries' own quadratic costs. */
export function ownCosts({ coneEnd, intervals: { curvature } }: StandardForm, x: Vector): number {
  let sum = 0;
  for (let k = 0; k < curvature.length; k++) if (curvature[k] > 0) sum += curvature[k] * x[coneEnd + k] ** 2;
  return sum / 2;
}
