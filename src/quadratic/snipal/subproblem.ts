// SNIPAL's inner problem. With the center (v0, y0) and the penalty sigma, it is to find the y with
//
//   b - B v(y) - sigma shift (y - y0) = 0,   v(y) = clip((v0 + sigma (B'y - c)) / (1 + sigma q)).
import { copyOf, flags, zeros } from '../../../lib/allocate.js';
import { clipAndMark, clippedSlope } from '../../../lib/entrywise.js';
import { type Vector, combine, divideEach, dot, multiplyEach, normInf } from '../../../lib/vector.js';
import type { NewtonModel } from '../../iterative/semismooth-newton.js';
import type { LinearSolvers, NewtonSystem } from './linear-solvers.js';
import type { StandardForm } from './standard-form.js';

/** The line search ends when the slope has fallen to this share of its first value. */
const FLAT_SLOPE = 1e-3;
const MAX_SEARCH_STEPS = 60;
/** The Newton iteration ends when the error is this share of the step from the center, or mere rounding. */
const STEP_SHARE = 0.1;
const ROUNDING = 1e-15;

export class Subproblem implements NewtonModel, NewtonSystem {
  readonly v: Vector;
  readonly center: Vector;
  readonly rowCenter: Vector;
  readonly columns: Int8Array;
  readonly weights: Vector;
  /** v before clipping. Like z in a projection, it is moved and not recomputed. */
  readonly unclipped: Vector;
  /** b - B v, and the same with the proximal term. */
  readonly residual: Vector;
  /** sigma shift (y - y0), summed from the steps so that it keeps its digits. */
  private readonly proximal: Vector;
  private readonly gradient: Vector;
  private readonly direction: Vector;
  private readonly rates: Vector;
  private readonly work: Vector;
  free = 0;
  sigma = NaN;
  shift = 1;
  error = Infinity;
  isDone = false;

  constructor(
    private readonly form: StandardForm,
    private readonly solvers: LinearSolvers,
    v: Vector,
    readonly y: Vector,
  ) {
    const { rows, cols } = form.B;
    [this.v, this.center, this.rowCenter] = [v, copyOf(v), copyOf(y)];
    this.columns = flags(cols);
    this.proximal = zeros(rows);
    [this.weights, this.unclipped, this.rates, this.work] = Array.from({ length: 4 }, () => zeros(cols));
    [this.residual, this.gradient, this.direction] = [zeros(rows), zeros(rows), zeros(rows)];
  }

  /** Poses the problem anew around `center` and the present y. */
  pose(sigma: number, shift: number): void {
    const { form, unclipped, weights, center } = this;
    if (sigma !== this.sigma) {
      combine(weights, 1, this.work.fill(1), sigma, form.q);
      divideEach(weights, this.work, weights);
    }
    [this.sigma, this.shift] = [sigma, shift];
    this.rowCenter.set(this.y);
    this.proximal.fill(0);
    form.B.multiplyTransposed(unclipped, this.y);
    combine(unclipped, 1, unclipped, -1, form.c);
    combine(unclipped, 1, center, sigma, unclipped);
    multiplyEach(unclipped, weights, unclipped);
    this.measure();
  }

  findDirection(forcing: number): void {
    this.solvers.solve(this.solvers.choose(this), this.direction, this.gradient, this, forcing);
  }

  /** The slope along the direction is piecewise linear and falling. Its root is found by Newton's method in a bracket. */
  search(): boolean {
    const { direction, rates, weights, unclipped } = this;
    const first = dot(this.gradient, direction);
    if (!(first > 0)) return false;
    this.form.B.multiplyTransposed(rates, direction);
    let step = 1;
    for (let tries = 0, low = 0, high = Infinity; tries < MAX_SEARCH_STEPS; tries++) {
      const [fall, curvature] = this.slopeAt(step);
      const slope = first - fall;
      if (Math.abs(slope) <= FLAT_SLOPE * first) break;
      if (slope > 0) low = step;
      else high = step;
      const next = step + slope / curvature;
      step = next > low && next < high ? next : low > 0 ? Math.sqrt(low * high) : high / 16;
    }
    if (!(step < Infinity)) return false;
    combine(unclipped, 1, unclipped, 1, multiplyEach(rates, weights, rates, step));
    combine(this.y, 1, this.y, step / this.sigma, direction);
    combine(this.proximal, 1, this.proximal, step * this.shift, direction);
    this.measure();
    return true;
  }

  /** How far the slope has fallen at a step, and the curvature there. */
  private slopeAt(step: number): [fall: number, curvature: number] {
    const { rates, weights, unclipped, v, direction } = this;
    const proximal = this.shift * dot(direction, direction);
    const [fall, curvature] = clippedSlope(this.form, unclipped, step, weights, rates, v);
    return [fall + step * proximal, curvature + proximal];
  }

  private measure(): void {
    const { form, v, unclipped, columns, residual, gradient, center } = this;
    this.free = clipAndMark(form, v, columns, unclipped);
    combine(this.work, 1, v, -1, center);
    const moved = normInf(this.work);
    form.B.multiply(residual, v);
    combine(residual, 1, form.b, -1, residual);
    combine(gradient, 1, residual, -1, this.proximal);
    const size = 1 + normInf(v);
    this.error = normInf(gradient) / size;
    // The paper's test against the length of the proximal step, in its weighted norm.
    const step = Math.max(Math.sqrt(this.shift) * moved, normInf(this.proximal));
    this.isDone = this.error <= Math.max(ROUNDING, (STEP_SHARE * step) / size);
  }
}
