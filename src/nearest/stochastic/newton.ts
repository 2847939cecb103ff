// Two semismooth Newton methods on the dual. They differ in how they make its Hessian regular.
import { integers } from '../../../lib/allocate.js';
import { type Vector, clip, normInf, scale } from '../../../lib/vector.js';
import { type NewtonModel, semismoothNewton } from '../../iterative/semismooth-newton.js';
import type { MarginDual } from './dual.js';
import { SupportSystem } from './support-system.js';

export interface DualMethod {
  /** Goes on from the dual's point until its error is at most `goal`, or no longer falls. */
  solve(goal: number, onStep: () => void): void;
}

/** The shift is this share of the largest relative error, so a loose part of the support moves a bounded way. */
const SHIFT_SHARE = 0.1;
/** That way grows by this factor after a full step that gained little, and shrinks by it after a shortened one. */
const SHARE_CHANGE = 4;
/** Below this, rounding errors in the sums would move the parts of the support against each other. */
const MIN_SHIFT = 1e-10;
/** A solve need not take the error below this share of the goal, nor below rounding. */
const OVERSHOOT = 0.05;
const ROUNDING = 1e-16;
const PATIENCE = 200;
/** Steps without a new least error that show, once it is within `NEAR_ROUNDING` of rounding, that it is there. */
const PATIENCE_AT_ROUNDING = 3;
const NEAR_ROUNDING = 100;

/** SSNCG1 of Li, Sun and Toh, "On the efficient computation of a generalized Jacobian of the projector over the Birkhoff polytope". */
export class NewtonCg implements DualMethod, NewtonModel {
  protected readonly system: SupportSystem;
  private readonly direction: Vector;
  private readonly rhs: Vector;
  private goal = 0;
  private least = Infinity;
  private idle = 0;
  private share = SHIFT_SHARE;

  constructor(protected readonly dual: MarginDual) {
    this.system = new SupportSystem(dual.margins);
    [this.direction, this.rhs] = [dual.margins.vector(), dual.margins.vector()];
  }

  get error(): number {
    return this.dual.error;
  }

  get isDone(): boolean {
    const { error, y, unit } = this.dual;
    const isAtRounding =
      this.idle >= PATIENCE_AT_ROUNDING && error < NEAR_ROUNDING * ROUNDING * (1 + normInf(y) / unit);
    return error <= this.goal || isAtRounding;
  }

  solve(goal: number, onStep: () => void): void {
    [this.goal, this.least, this.idle, this.share] = [goal, this.error, 0, SHIFT_SHARE];
    semismoothNewton(this, PATIENCE, onStep);
  }

  findDirection(forcing: number): void {
    const { dual, system, direction, rhs } = this;
    const needed = Math.max(OVERSHOOT * this.goal, ROUNDING) / dual.error;
    const reduction = Math.max(this.regularize(forcing), Math.min(needed, 0.1));
    scale(rhs, -1, dual.gradient);
    system.center(rhs);
    system.solve(direction, rhs, reduction);
    system.center(direction);
  }

  search(): boolean {
    const [step] = this.dual.search(this.direction);
    this.idle = this.error < this.least / 2 ? 0 : this.idle + 1;
    this.least = Math.min(this.least, this.error);
    if (step < 1) this.share = Math.min(SHIFT_SHARE, this.share * SHARE_CHANGE);
    else if (this.idle > 0) this.share /= SHARE_CHANGE;
    return step > 0;
  }

  /** Sets up the system, and returns the factor by which its residual must shrink. */
  protected regularize(forcing: number): number {
    const { gradient, unit } = this.dual;
    this.system.select(clip((this.share * normInf(gradient)) / unit, MIN_SHIFT, SHIFT_SHARE));
    return forcing;
  }
}

/** The paper solves its systems exactly. */
const VERTEX_REDUCTION = 1e-8;

/**
 * Hu, Im, Li and Wolkowicz, "A semi-smooth Newton method for the nearest doubly stochastic matrix problem".
 * The paper takes full steps and converges only locally; the line search is our safeguard.
 */
export class VertexNewton extends NewtonCg {
  private readonly room: Int32Array;

  constructor(
    dual: MarginDual,
    private readonly random: () => number,
  ) {
    super(dual);
    this.room = integers(2 * dual.y.length);
  }

  protected override regularize(): number {
    const { margins, y, G, gradient } = this.dual;
    this.system.select(0, margins.connect(y, G, gradient, Math.floor(this.random() * 2 ** 29), this.room));
    return VERTEX_REDUCTION;
  }
}
