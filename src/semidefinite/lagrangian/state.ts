// The iterate of the augmented Lagrangian of the dual, which the ADMM and Newton phases hand to each other.
import { zeros } from '../../../lib/allocate.js';
import { directionInBox } from '../../../lib/box.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, dot, norm, scale } from '../../../lib/vector.js';
import { Cone } from '../cone.js';
import type { ConstraintMap } from '../constraint-map.js';
import type { Candidate, Estimate } from '../estimate.js';
import { type NormalEquations, normalEquations } from '../normal-equations.js';
import type { StandardForm } from '../standard-form.js';
import type { SdpTask } from '../task.js';

export class LagrangianState implements Candidate {
  readonly form: StandardForm;
  readonly cone: Cone;
  sigma: number;
  /** The multiplier of the dual's equation. It tends to a solution, but is not in the cone on the way. */
  readonly X: Vector;
  /** The last projection onto the cone, which is complementary to S. */
  x: Vector;
  readonly y: Vector;
  readonly S: Vector;
  readonly Z?: Vector;
  readonly W?: Vector;
  readonly QW?: Vector;
  readonly R: Vector;
  /** Free for any one step. `spare` becomes x. */
  readonly work: Vector;
  spare: Vector;
  /** The dual objective's share for Z. */
  boxSupport = 0;
  estimate: Estimate;
  /** The work so far, in projections. Decisions rest on it and never on time, so that a solve is repeatable. */
  effort = 0;
  private readonly systems = new Map<ConstraintMap, NormalEquations>();
  private landmark?: { x: Vector; y: Vector; Z?: Vector };

  constructor(
    readonly scope: Scope,
    readonly task: SdpTask,
  ) {
    const form = (this.form = task.form);
    const fresh = (): Vector => zeros(form.layout.length);
    const start = task.start && form.fromUser(task.start);
    this.cone = new Cone(scope, form);
    [this.X, this.y, this.S] = start ? [start.X, start.y, start.S] : [fresh(), zeros(form.A.rows), fresh()];
    [this.x, this.R, this.work, this.spare] = [this.X.slice(), fresh(), fresh(), fresh()];
    this.Z = form.box && (start?.Z ?? fresh());
    if (form.Q) form.Q.apply((this.QW = fresh()), (this.W = this.X.slice()));
    this.sigma = task.parameters.penalty;
    this.refresh();
    if (this.Z) this.boxSupport = dot(this.Z, this.x);
    // A warm start may be good enough as it is. If not, its estimate means little, since x need not be in the cone.
    this.estimate = { ...(start ? task.assess(this) : task.estimator.estimate(this)), error: Infinity };
    task.goal = task.judge.tolerance;
  }

  get dualValue(): number {
    return dot(this.form.b, this.y) + this.cone.support(this.S, this.x) + this.boxSupport;
  }

  normalEquationsOf(map: ConstraintMap): NormalEquations {
    const { scope, form, task, systems } = this;
    if (!systems.has(map))
      systems.set(map, normalEquations(scope, map, form.layout.length, task.parameters.normalEquations));
    return systems.get(map)!;
  }

  /** Recomputes R, which the steps only update. */
  refresh(): void {
    const { R, S, Z, QW, form } = this;
    combine(R, 1, S, -1, form.C);
    if (Z) combine(R, 1, R, 1, Z);
    if (QW) combine(R, 1, R, -1, QW);
    form.A.addAdjoint(R, 1, this.y);
  }

  /** out = X + sigma (R - part): the point that a step in that part of the dual projects. */
  aim(out: Vector, part: Vector): Vector {
    combine(out, 1, this.R, -1, part);
    combine(out, 1, this.X, this.sigma, out);
    return out;
  }

  /** Takes `spare` as the projection of v. */
  adopt(v: Vector): void {
    [this.x, this.spare] = [this.spare, this.x];
    combine(this.S, 1 / this.sigma, this.x, -1 / this.sigma, v);
    combine(this.R, 1 / this.sigma, this.x, -1 / this.sigma, this.X);
  }

  /** Minimizes over S. */
  stepInCone(): void {
    this.cone.project(this.spare, this.aim(this.work, this.S), this.sigma);
    this.adopt(this.work);
    this.effort++;
  }

  /** Minimizes over Z. */
  stepInBox(): void {
    const { R, Z, sigma, work } = this;
    if (!this.form.box || !Z) return;
    this.aim(work, Z);
    combine(R, 1, R, -1, Z);
    const z = Z.subarray(0, this.form.coneEnd);
    const v = work.subarray(0, z.length);
    directionInBox(this.form.box, z, v, 0, v);
    this.boxSupport = (dot(z, v) + dot(z, z)) / sigma;
    scale(z, 1 / sigma, z);
    combine(R, 1, R, 1, Z);
  }

  assess(): void {
    this.estimate = this.task.assess(this);
  }

  /** Whether the objectives have crossed. */
  get seemsInfeasible(): boolean {
    return this.estimate.excess > 1 && this.estimate.gap > 0.1;
  }

  /** If the problem seems infeasible, tries the movement since the last call as a proof that one side is empty. */
  lookForRays(): void {
    const { task, landmark, x, y, Z, seemsInfeasible } = this;
    this.landmark = seemsInfeasible ? { x: x.slice(), y: y.slice(), Z: Z?.slice() } : undefined;
    if (!seemsInfeasible || !landmark) return;
    const since = (then: Vector, now: Vector): Vector => (combine(then, 1, now, -1, then), then);
    task.tryFarkasRay(since(landmark.y, y), Z && since(landmark.Z!, Z));
    if (!task.isDone) task.tryFarkasRay(y, Z);
    if (!task.isDone && norm(since(landmark.x, x)) > 0) task.tryDirection(landmark.x);
  }
}

/** Runs `work` from the task's start, and offers the last point however it ends. */
export function withState(scope: Scope, task: SdpTask, work: (state: LagrangianState) => void): void {
  const state = new LagrangianState(scope, task);
  try {
    work(state);
  } finally {
    if (!task.isDone) task.offer(state);
  }
}
