// The ball approximation algorithm of Hager and Phan, "An ellipsoidal branch and bound algorithm for global
// optimization". From a feasible point it minimizes over a ball in place of each ellipsoid, and moves towards
// that minimizer as far as the ellipsoids allow.
//
// The paper leaves the size of the balls open. Ours has the ellipsoid's curvature along the last step. An objective
// that is not diagonal is modelled in the same way, and negative curvature is left out of the model, so that the
// method also serves phase one and the local search.
import { copyOf, zeros } from '../../lib/allocate.js';
import { checkDeadline } from '../../lib/runtime.js';
import { type Vector, combine, dot, filled, norm } from '../../lib/vector.js';
import { BallDual } from './ball-dual.js';
import { type Quadric, stepToBoundary } from './quadric.js';

/** Keeps the subproblem bounded while no ball is active. The data has unit size. */
const MIN_CURVATURE = 1e-10;
/** Gradients are updated along the steps, and computed afresh after this many. */
const REFRESH_INTERVAL = 50;

/** A quadric at the present point. */
class Tracked {
  value = 0;
  normal: Vector;
  curvature: number;
  /** Along the present direction. */
  slope = 0;
  bend = 0;
  private readonly change: Vector;

  constructor(
    readonly quadric: Quadric,
    x: Vector,
  ) {
    this.normal = this.change = zeros(x.length);
    this.refresh(x);
    const along = norm(this.normal) > 0 ? this.normal : filled(x.length, 1);
    this.curvature = Math.max(dot(along, quadric.multiply(along)) / dot(along, along), MIN_CURVATURE);
  }

  refresh(x: Vector): void {
    this.normal = this.quadric.gradient(x);
    this.value = this.quadric.value(x, this.normal);
  }

  face(d: Vector): void {
    this.slope = dot(this.normal, d);
    this.bend = dot(d, this.quadric.multiply(d, this.change));
    this.curvature = Math.max(this.bend / dot(d, d), MIN_CURVATURE) || this.curvature;
  }

  move(step: number): void {
    this.value += step * (this.slope + (step * this.bend) / 2);
    combine(this.normal, 1, this.normal, step, this.change);
  }
}

export class BallApproximation {
  readonly x: Vector;
  private readonly objective: Tracked;
  private readonly constraints: Tracked[];
  private readonly dual: BallDual;
  private readonly curvatures: Vector;
  private steps = 0;

  constructor(objective: Quadric, constraints: readonly Quadric[], start: Vector) {
    this.x = copyOf(start);
    this.objective = new Tracked(objective, start);
    this.constraints = constraints.map((quadric) => new Tracked(quadric, start));
    // From zero, where the objective may be flat, the multipliers would climb only slowly.
    const size = norm(this.objective.normal) / constraints.length;
    this.dual = new BallDual(
      start.length,
      Float64Array.from(this.constraints, ({ curvature }) => size / Math.sqrt(curvature)),
    );
    this.curvatures = objective.isDiagonal
      ? objective.H.map((entry) => Math.max(entry, MIN_CURVATURE))
      : zeros(start.length);
  }

  get value(): number {
    return this.objective.value;
  }

  /** Those of the last balls, which tend to those of the ellipsoids. */
  get multipliers(): Vector {
    return this.dual.multipliers;
  }

  /** Returns the decrease that the balls promised, or 0 if no step is possible. */
  step(): number {
    const { x, objective, constraints, dual, curvatures } = this;
    const all = [objective, ...constraints];
    checkDeadline();
    if (++this.steps % REFRESH_INTERVAL === 0) for (const tracked of all) tracked.refresh(x);
    if (!objective.quadric.isDiagonal) curvatures.fill(objective.curvature);
    dual.solve(
      objective.normal,
      curvatures,
      constraints.map(({ value, normal, curvature }) => ({ value: Math.min(value, 0), normal, curvature })),
    );
    for (const tracked of all) tracked.face(dual.d);
    const limits = constraints.map(({ value, slope, bend }) => stepToBoundary(value, slope, bend));
    const step = Math.min(objective.bend > 0 ? -objective.slope / objective.bend : Infinity, ...limits);
    if (!(objective.slope < 0 && step > 0 && step < Infinity)) return 0;
    combine(x, 1, x, step, dual.d);
    for (const tracked of all) tracked.move(step);
    return Math.max(-dual.value, 0);
  }
}
