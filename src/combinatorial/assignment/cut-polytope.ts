// The doubly stochastic matrices that satisfy a few cuts <normal, X> <= limit.
import { zeros } from '../../../lib/allocate.js';
import { DenseCholesky } from '../../../lib/dense-cholesky.js';
import { Margins } from '../../../lib/margins.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, combineDot, dot, filled, scale } from '../../../lib/vector.js';
import { StochasticJacobian } from '../../nearest/stochastic/jacobian.js';
import { StochasticProjector } from '../../nearest/stochastic/projector.js';

interface Cut {
  /** Of unit length. */
  readonly normal: Vector;
  readonly limit: number;
  multiplier: number;
  excess: number;
}

/** Only a heuristic depends on these projections. */
const PROJECTION_GOAL = 1e-9;
const CUT_TOLERANCE = 1e-4;
const JACOBIAN_REDUCTION = 1e-4;
/** Cuts may leave nothing, and then their multipliers would grow for ever. */
const MAX_NEWTON_STEPS = 12;
const MAX_BACKTRACKS = 8;
const BACKTRACKING = 0.25;
const SHIFT = 1e-3;

export class CutPolytope {
  private readonly cuts: Cut[] = [];
  private readonly projector: StochasticProjector;
  private readonly jacobian: StochasticJacobian;
  private readonly work: Vector;

  constructor(scope: Scope, n: number) {
    const margins = new Margins(scope, n, n);
    this.projector = new StochasticProjector(margins, filled(2 * n, 1));
    this.jacobian = new StochasticJacobian(margins);
    this.work = zeros(n * n);
  }

  /** Takes over `normal`. */
  addCut(normal: Vector, limit: number): void {
    const length = Math.sqrt(dot(normal, normal)) || 1;
    scale(normal, 1 / length, normal);
    this.cuts.push({ normal, limit: limit / length, multiplier: 0, excess: 0 });
  }

  /** Prepares for a step along a gradient that is this many times as long as the last. */
  scaleMultipliers(factor: number): void {
    scale(this.projector.y, factor, this.projector.y);
    for (const cut of this.cuts) cut.multiplier *= factor;
  }

  /** Projected Newton steps on the multipliers of the cuts, around projections onto the plain polytope. */
  project(X: Vector, G: Vector): void {
    if (this.cuts.length === 0) return this.projector.project(X, G, PROJECTION_GOAL);
    let value = this.evaluate(X, G);
    for (let steps = 0; steps < MAX_NEWTON_STEPS && !this.cuts.every(isSettled); steps++) {
      const active = this.cuts.filter((cut) => cut.multiplier > 0 || cut.excess > 0);
      const [direction, origin, before] = [
        this.newtonDirection(X, active),
        active.map((cut) => cut.multiplier),
        value,
      ];
      for (let trial = 0; trial < MAX_BACKTRACKS && value <= before; trial++) {
        active.forEach(
          (cut, k) => (cut.multiplier = Math.max(0, origin[k] + BACKTRACKING ** trial * direction[k])),
        );
        value = this.evaluate(X, G);
      }
      if (value <= before) return;
    }
  }

  /** Whether a projection can still satisfy the cuts. */
  hasRoom(): boolean {
    const center = filled(this.work.length, 1 / Math.sqrt(this.work.length));
    for (const cut of this.cuts) cut.multiplier = 0;
    this.project(zeros(center.length), center);
    return this.cuts.every((cut) => cut.excess <= CUT_TOLERANCE);
  }

  /** Returns the dual function. */
  private evaluate(X: Vector, G: Vector): number {
    const { cuts, work } = this;
    work.set(G);
    for (const { normal, multiplier } of cuts)
      if (multiplier > 0) combine(work, 1, work, -multiplier, normal);
    this.projector.project(X, work, PROJECTION_GOAL);
    for (const cut of cuts) cut.excess = dot(cut.normal, X) - cut.limit;
    return cuts.reduce(
      (sum, cut) => sum + cut.multiplier * cut.excess,
      combineDot(work, 1, X, -1, G, work) / 2,
    );
  }

  private newtonDirection(X: Vector, active: Cut[]): Vector {
    const system = new DenseCholesky(active.length);
    this.jacobian.moveTo(X);
    active.forEach(({ normal }, k) => {
      this.jacobian.apply(this.work, normal, JACOBIAN_REDUCTION);
      active.forEach(
        (other, l) =>
          (system.matrix[k * active.length + l] = dot(other.normal, this.work) + (k === l ? SHIFT : 0)),
      );
    });
    const direction = Float64Array.from(active, (cut) => cut.excess);
    if (system.factor()) system.solveInPlace(direction);
    return direction;
  }
}

function isSettled({ multiplier, excess }: Cut): boolean {
  return (multiplier > 0 ? Math.abs(excess) : excess) <= CUT_TOLERANCE;
}
