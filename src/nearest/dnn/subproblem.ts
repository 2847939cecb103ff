// The augmented Lagrangian of the projection onto the doubly nonnegative cone, as a function of X:
//   |X - G|^2 / 2 + (|P(S - sigma X)|^2 + |max(Z - sigma X, 0)|^2) / (2 sigma).
import { copyOf, zeros } from '../../../lib/allocate.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { SemidefiniteProjector } from '../../../lib/semidefinite-projector.js';
import { type Vector, combine, dot, norm, scale } from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import { type NewtonModel, semismoothNewton } from '../../iterative/semismooth-newton.js';
import { backtrack } from '../../iterative/backtrack.js';
import type { Iterate } from '../least-squares/judge.js';
import type { Task } from '../least-squares/task.js';

const MAX_CG_STEPS = 200;
/** The Newton matrix changes too much from step to step for a finer solve to pay. */
const MIN_FORCING = 0.01;
const MAX_NEWTON_STEPS = 10;
/** A subproblem is solved when its gradient is this share of the multipliers' move over sigma. */
const INNER_SHARE = 0.5;
/** S - sigma X is known only to this many roundings of sigma X, and the gradient no better. X itself is unharmed. */
export const NOISE = 2;

export class Subproblem implements NewtonModel {
  error = Infinity;

  /** The multipliers' move over sigma, which is how far X is from feasible and complementary. */
  infeasibility = Infinity;
  private sigma = 1;
  private steps = 0;
  private value = 0;
  private readonly center: { readonly S: Vector; readonly Z: Vector };
  private readonly gradient: Vector;
  private readonly direction: Vector;
  private readonly base: Vector;
  private readonly cg: ConjugateGradient;

  /** X, and the multipliers that it gives. */
  private readonly point: Iterate;

  constructor(
    private readonly task: Task,
    private readonly cone: SemidefiniteProjector,
  ) {
    const { G } = task.program;
    const point = (this.point = task.point);
    this.center = { S: copyOf(point.S), Z: copyOf(point.Z) };
    [this.gradient, this.direction, this.base] = [zeros(G.length), zeros(G.length), zeros(G.length)];
    this.cg = new ConjugateGradient(G.length);
  }

  /** Takes the point's multipliers as the center, and minimizes over X. Returns the Newton steps taken. */
  solve(sigma: number, onStep: () => void): number {
    this.center.S.set(this.point.S);
    this.center.Z.set(this.point.Z);
    this.sigma = sigma;
    this.steps = 0;
    this.evaluate();
    return semismoothNewton(this, MAX_NEWTON_STEPS, onStep);
  }

  private get wanted(): number {
    return Math.max(
      INNER_SHARE * this.infeasibility,
      this.task.judge.tolerance / 2,
      NOISE * Number.EPSILON * this.sigma,
    );
  }

  get isSolved(): boolean {
    return this.error <= this.wanted;
  }

  get isDone(): boolean {
    return this.isSolved || this.steps >= MAX_NEWTON_STEPS;
  }

  private evaluate(): void {
    const { center, sigma, gradient } = this;
    const { G, unit } = this.task.program;
    const { X, S, Z } = this.point;
    combine(S, 1, center.S, -sigma, X);
    this.cone.project(S, S);
    let [value, moved] = [0, 0];
    for (let k = 0; k < X.length; k++) {
      Z[k] = Math.max(center.Z[k] - sigma * X[k], 0);
      gradient[k] = X[k] - G[k] - S[k] - Z[k];
      value += (X[k] - G[k]) ** 2 + (S[k] * S[k] + Z[k] * Z[k]) / sigma;
      moved += (S[k] - center.S[k]) ** 2 + (Z[k] - center.Z[k]) ** 2;
    }
    this.value = value / 2;
    this.infeasibility = Math.sqrt(moved) / (sigma * unit);
    this.error = norm(gradient) / unit;
  }

  findDirection(forcing: number): void {
    const { cone, sigma, direction } = this;
    const { Z } = this.point;
    const multiply: LinearMap = (out, v) => {
      checkDeadline();
      cone.jacobian(v, out);
      for (let k = 0; k < v.length; k++) out[k] = v[k] + sigma * (out[k] + (Z[k] > 0 ? v[k] : 0));
    };
    // The inverse of I + sigma V, the Newton matrix without its entrywise part.
    const spectral: LinearMap = (out, v) => {
      cone.jacobian(v, out, 1 + sigma);
      combine(out, 1, v, -sigma / (1 + sigma), out);
    };
    // The eigenvalues of V lie between 0 and 1.
    const diagonal: LinearMap = (out, v) => {
      const [free, held] = [1 / (1 + sigma / 2), 1 / (1 + 1.5 * sigma)];
      for (let k = 0; k < v.length; k++) out[k] = v[k] * (Z[k] > 0 ? held : free);
    };
    const precondition = this.task.parameters.preconditioner === 'spectral' ? spectral : diagonal;
    const reduction = Math.min(Math.max(forcing, (0.5 * this.wanted) / this.error, MIN_FORCING), 0.5);
    this.cg.solve(direction, this.gradient, multiply, precondition, reduction, MAX_CG_STEPS);
    scale(direction, -1, direction);
    this.steps++;
  }

  search(): boolean {
    const { base, direction, gradient, value } = this;
    const { X } = this.point;
    const moveTo = (step: number): [number, number] => {
      combine(X, 1, base, step, direction);
      this.evaluate();
      return [this.value - value, dot(gradient, direction)];
    };
    base.set(X);
    return backtrack({ slope: dot(gradient, direction), size: value, moveTo })[0] > 0;
  }
}
