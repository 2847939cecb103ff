// The augmented Lagrangian as a function of y and W, with S eliminated and X and Z fixed. After Zhao, Sun and Toh,
// "A Newton-CG augmented Lagrangian method for semidefinite programming".
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine, dot, norm } from '../../../lib/vector.js';
import { backtrack } from '../../iterative/backtrack.js';
import type { NewtonModel } from '../../iterative/semismooth-newton.js';
import { RUNAWAY } from '../estimate.js';
import { NewtonSystem } from './newton-system.js';
import type { LagrangianState } from './state.js';

const MAX_STEPS = 20;
/** CG aims this far below what the subproblem needs, and never removes less than nine tenths of its residual. */
const CG_MARGIN = 0.3;
const MAX_REDUCTION = 0.1;
/** The proximal term is this times |y - y0|^2 / (2 sigma). */
const PROXIMAL_WEIGHT = 1e-3;
/** The subproblem is solved once the primal error is this share of the dual one, which only a new X can lower. */
const INNER_SHARE = 0.5;
/** With bounds the outer steps contract slowly, and bear less error. */
const BOUNDED_SHARE = 0.02;
/** It is never solved beyond this share of the tolerance. */
const GOAL_SHARE = 0.3;

export class Subproblem implements NewtonModel {
  /** CG steps since `begin`. */
  cgSteps = 0;
  private readonly system: NewtonSystem;
  /** The point that is projected, and its change along the direction. */
  private readonly v: Vector;
  private readonly shift: Vector;
  private readonly center: Vector;
  private value = 0;
  private steps = 0;

  constructor(private readonly state: LagrangianState) {
    this.system = new NewtonSystem(state);
    [this.v, this.shift] = [zeros(state.X.length), zeros(state.X.length)];
    this.center = zeros(state.y.length);
  }

  private get proximalWeight(): number {
    return this.state.task.parameters.proximal ? PROXIMAL_WEIGHT / this.state.sigma : 0;
  }

  /** Starts anew from the state's X, Z and penalty. */
  begin(): void {
    const { state } = this;
    this.value = state.cone.project(state.spare, state.aim(this.v, state.S), state.sigma);
    this.center.set(state.y);
    this.cgSteps = this.steps = 0;
    state.effort++;
    this.settle();
  }

  private settle(): void {
    const { state, system } = this;
    state.adopt(this.v);
    state.assess();
    // Without a feasible point the subproblem itself has no minimum.
    if (state.estimate.excess > RUNAWAY && !state.task.isDone) state.lookForRays();
    combine(system.gradient.y, this.proximalWeight, state.y, -this.proximalWeight, this.center);
    combine(system.gradient.y, 1, system.gradient.y, 1, state.task.estimator.rowResidual);
    system.completeGradient();
  }

  get error(): number {
    return this.system.gradientNorm;
  }

  /** By how much the gradient must still shrink. */
  private get wanted(): number {
    const { estimate, task } = this.state;
    const goal = Math.max(
      (this.state.Z ? BOUNDED_SHARE : INNER_SHARE) * estimate.dualError,
      GOAL_SHARE * task.goal,
    );
    // The proximal term accounts for part of the rows' residual.
    const share = this.proximalWeight > 0 ? Math.min(1, this.error / norm(task.estimator.rowResidual)) : 1;
    return goal / (share * estimate.innerError);
  }

  get isDone(): boolean {
    // With bounds the multiplier's long step is stable only if y has moved too.
    const mayEnd = this.steps > 0 || !this.state.Z;
    return this.state.task.isDone || (mayEnd && this.wanted >= 1) || this.steps >= MAX_STEPS;
  }

  get isSolved(): boolean {
    return this.wanted >= 0.5;
  }

  findDirection(forcing: number): void {
    const reduction = Math.min(Math.max(forcing, CG_MARGIN * this.wanted), MAX_REDUCTION);
    this.cgSteps += this.system.solve(reduction, this.proximalWeight);
    this.steps++;
  }

  search(): boolean {
    const { state, v, shift, proximalWeight: weight } = this;
    const { form, sigma, y, QW, work } = state;
    const { direction } = this.system;
    if (direction.QW) combine(shift, -1, direction.QW, 0, direction.QW);
    else shift.fill(0);
    form.A.addAdjoint(shift, 1, direction.y);
    // Apart from the projection the function is quadratic along the direction.
    const offCenter = weight && weight * (dot(y, direction.y) - dot(this.center, direction.y));
    const linear = offCenter - dot(form.b, direction.y) + (QW ? dot(QW, direction.W!) : 0);
    const bend = weight * dot(direction.y, direction.y) + (QW ? dot(direction.QW!, direction.W!) : 0);
    let value = 0;
    const moveTo = (t: number): [number, number] => {
      combine(work, 1, v, t * sigma, shift);
      value = state.cone.project(state.spare, work, sigma);
      state.effort++;
      const change = (value - this.value) / sigma + t * (linear + (t * bend) / 2);
      return [change, linear + t * bend + dot(state.spare, shift)];
    };
    const [step] = backtrack({
      slope: linear + dot(state.x, shift),
      size: Math.abs(this.value) / sigma,
      moveTo,
    });
    if (step > 0) this.move(step, value);
    return step > 0;
  }

  /** Accepts the last trial. */
  private move(step: number, value: number): void {
    const { y, W, QW, work } = this.state;
    const { direction } = this.system;
    this.system.learn(step);
    this.v.set(work);
    this.value = value;
    combine(y, 1, y, step, direction.y);
    if (W && QW) {
      combine(W, 1, W, step, direction.W!);
      combine(QW, 1, QW, step, direction.QW!);
    }
    this.settle();
  }
}
