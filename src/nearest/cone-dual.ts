// The dual of a projection onto the semidefinite cone under rows, as a model for the semismooth Newton loop:
//   minimize  |P(C + A'y)|^2 / 2  -  the sum of min over s of (s y + (s - center)^2 / (2 slope))  +  pull |y - anchor|^2 / 2.
// With a unit diagonal as the rows this is the method of Qi and Sun, "A quadratically convergent Newton method
// for computing the nearest correlation matrix".
import { zeros } from '../../lib/allocate.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { checkDeadline } from '../../lib/runtime.js';
import type { Scope } from '../../lib/scope.js';
import { SemidefiniteProjector } from '../../lib/semidefinite-projector.js';
import {
  type Vector,
  clip,
  combine,
  divideEach,
  dot,
  filled,
  multiplyEach,
  norm,
  scale,
} from '../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../iterative/conjugate-gradient.js';
import { type NewtonModel, semismoothNewton } from '../iterative/semismooth-newton.js';
import { type ConstraintMap, SparseMap } from '../semidefinite/constraint-map.js';
import { backtrack } from '../iterative/backtrack.js';

const MAX_CG_STEPS = 200;
/** The Newton matrix may be singular, so it gets this share of the error on its diagonal, up to a limit. */
const DAMPING = 1e-2;
const MAX_DAMPING = 1e-5;
const PATIENCE = 15;
const MODEL_BISECTIONS = 20;

/** Each row's value is s = clip(center - slope y, lower, upper). An equality has equal bounds. */
export interface RowTerms {
  readonly lower: Vector;
  readonly upper: Vector;
  readonly center: Vector;
  readonly slope: Vector;
}

export function singleBlock(scope: Scope, n: number): SemidefiniteProjector {
  return new SemidefiniteProjector(scope, Int32Array.of(n), Int32Array.of(0));
}

/** A V A' for the Jacobian V at the last projected point, and an estimate of its diagonal. */
interface Curvature {
  readonly multiply: LinearMap;
  readonly diagonal: (out: Vector) => void;
}

function curvatureOf(scope: Scope, A: ConstraintMap, cone: SemidefiniteProjector, n: number): Curvature {
  if (!(A instanceof SparseMap)) {
    const work = zeros(n * n);
    return {
      multiply(out, v) {
        A.addAdjoint(work.fill(0), 1, v);
        cone.jacobian(work, work);
        A.apply(out, work);
      },
      diagonal: (out) => void out.fill(1),
    };
  }
  const [matrix, work] = [new NativeMatrix(scope, A.matrix), zeros(A.positions.length)];
  cone.setPattern(A.positions);
  return {
    multiply(out, v) {
      matrix.multiplyTransposed(work, v);
      cone.jacobianOnPattern(work, work);
      matrix.multiply(out, multiplyEach(work, work, A.copies));
    },
    diagonal(out) {
      cone.jacobianDiagonal(work);
      matrix.gramDiagonal(out, multiplyEach(work, work, A.copies));
    },
  };
}

class Point {
  readonly y: Vector;
  /** P(C + A'y), and A of it. */
  readonly X: Vector;
  readonly activity: Vector;
  readonly s: Vector;
  readonly gradient: Vector;
  coneValue = 0;
  value = 0;
  size = 0;

  constructor(n: number, rows: number) {
    this.X = zeros(n * n);
    [this.y, this.activity, this.s, this.gradient] = [zeros(rows), zeros(rows), zeros(rows), zeros(rows)];
  }
}

export class ConeDual implements NewtonModel {
  /** The caller sets these, the terms and `point.y`, and then calls `evaluate`. */
  readonly C: Vector;
  readonly anchor: Vector;
  readonly pull: Vector;
  point: Point;
  error = Infinity;

  readonly cone: SemidefiniteProjector;
  private trial: Point;
  private goal: () => number = () => 0;
  private isSpent = (): boolean => false;
  private readonly curvature: Curvature;
  private readonly cg: ConjugateGradient;
  private readonly direction: Vector;
  private readonly shift: Vector;
  private readonly work: Vector;

  /** The rows should have about unit length. `unit` is the size of a typical row's value. */
  constructor(
    scope: Scope,
    n: number,
    readonly A: ConstraintMap,
    readonly terms: RowTerms,
    private readonly unit = 1,
  ) {
    this.C = zeros(n * n);
    [this.point, this.trial] = [new Point(n, A.rows), new Point(n, A.rows)];
    [this.anchor, this.pull, this.direction, this.shift, this.work] = [0, 0, 0, 0, 0].map((value) =>
      filled(A.rows, value),
    );
    this.cone = singleBlock(scope, n);
    this.curvature = curvatureOf(scope, A, this.cone, n);
    this.cg = new ConjugateGradient(A.rows);
  }

  /** With `isMoved` false, only the terms have changed since the last evaluation. */
  evaluate(isMoved = true): void {
    if (isMoved) {
      this.trial.y.set(this.point.y);
      this.project(this.trial);
      this.accept();
    }
    this.addTerms(this.point);
    this.error = norm(this.point.gradient) / this.unit;
  }

  /** Runs Newton's method until the gradient is no longer than `goal` says. Returns the steps taken. */
  solve(goal: () => number, maxSteps: number, onStep?: () => void): number {
    let steps = 0;
    this.goal = goal;
    this.isSpent = () => steps >= maxSteps;
    return semismoothNewton(this, PATIENCE, () => {
      steps++;
      onStep?.();
    });
  }

  get isDone(): boolean {
    return this.isSolved || this.isSpent();
  }

  get isSolved(): boolean {
    return this.error * this.unit <= this.goal();
  }

  /** out = the multiplier of the cone, times `factor`. */
  coneMultiplier(out: Vector, factor = 1): Vector {
    combine(out, factor, this.point.X, -factor, this.C);
    this.A.addAdjoint(out, -factor, this.point.y);
    return out;
  }

  private project(point: Point): void {
    point.X.set(this.C);
    this.A.addAdjoint(point.X, 1, point.y);
    this.cone.project(point.X, point.X);
    this.A.apply(point.activity, point.X);
    point.coneValue = this.cone.values.reduce((sum, value) => sum + Math.max(value, 0) ** 2 / 2, 0);
  }

  private addTerms(point: Point): void {
    const { anchor, pull } = this;
    const { lower, upper, center, slope } = this.terms;
    const { y, s, activity, gradient } = point;
    const spread = Math.max(-this.cone.values[0], 0) * Math.sqrt(2 * point.coneValue);
    let [value, size] = [point.coneValue, point.coneValue + spread];
    for (let k = 0; k < y.length; k++) {
      s[k] = clip(center[k] - slope[k] * y[k], lower[k], upper[k]);
      const [off, away] = [
        lower[k] < upper[k] ? (s[k] - center[k]) ** 2 / (2 * slope[k]) : 0,
        y[k] - anchor[k],
      ];
      gradient[k] = activity[k] - s[k] + pull[k] * away;
      value += (pull[k] * away * away) / 2 - s[k] * y[k] - off;
      size += Math.abs(s[k] * y[k]) + off;
    }
    [point.value, point.size] = [value, size];
  }

  private accept(): void {
    [this.point, this.trial] = [this.trial, this.point];
  }

  findDirection(forcing: number): void {
    const { shift, work: diagonal, curvature, direction, pull } = this;
    const { lower, upper, center, slope } = this.terms;
    const { y, s, gradient } = this.point;
    const { values } = this.cone;
    // The Jacobian's small eigenvalues are about the positive eigenvalues over the negative ones.
    const spread = Math.max(1, -values[0] / Math.max(values.at(-1)!, this.unit));
    const damping = Math.min(MAX_DAMPING, DAMPING * this.error) / spread;
    curvature.diagonal(diagonal);
    for (let k = 0; k < s.length; k++) {
      shift[k] =
        damping + pull[k] + (lower[k] < upper[k] && s[k] === center[k] - slope[k] * y[k] ? slope[k] : 0);
      diagonal[k] += shift[k];
    }
    const multiply: LinearMap = (out, v) => {
      checkDeadline();
      curvature.multiply(out, v);
      for (let k = 0; k < v.length; k++) out[k] += shift[k] * v[k];
    };
    // Products cost far less than the eigendecomposition that a better direction may spare.
    const reduction = Math.max(
      forcing * Math.min(1, 10 * forcing),
      Math.min((0.3 * this.goal()) / (this.error * this.unit), 0.1),
    );
    this.cg.solve(
      direction,
      gradient,
      multiply,
      (out, v) => void divideEach(out, v, diagonal),
      reduction,
      MAX_CG_STEPS,
    );
    scale(direction, -1, direction);
  }

  /** The best step up to 1 if the cone's part were quadratic. The rows' kinks then cost no eigendecompositions. */
  private modelStep(): number {
    const { direction: d, pull, work } = this;
    const { lower, upper, center, slope } = this.terms;
    const { y, s, gradient } = this.point;
    const kinkAt = (step: number): number => {
      let sum = 0;
      for (let k = 0; k < y.length; k++)
        sum += d[k] * (s[k] - clip(center[k] - slope[k] * (y[k] + step * d[k]), lower[k], upper[k]));
      return sum;
    };
    const start = dot(gradient, d);
    // Newton's equation makes the smooth model's slope vanish at 1.
    const smooth = -start - dot(multiplyEach(work, d, d), this.shift) + dot(work, pull);
    const slopeAt = (step: number): number => start + step * Math.max(smooth, 0) + kinkAt(step);
    if (slopeAt(1) <= -0.1 * start) return 1;
    let [low, high] = [0, 1];
    for (let k = 0; k < MODEL_BISECTIONS && high - low > 0.05 * high; k++) {
      if (slopeAt((low + high) / 2) < 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return high;
  }

  search(): boolean {
    const { point, trial, direction } = this;
    const moveTo = (step: number): [number, number] => {
      combine(trial.y, 1, point.y, step, direction);
      this.project(trial);
      this.addTerms(trial);
      return [trial.value - point.value, dot(trial.gradient, direction)];
    };
    const line = { slope: dot(point.gradient, direction), size: point.size, moveTo };
    const [step] = backtrack(line, this.modelStep());
    if (step > 0) this.accept();
    this.evaluate(false);
    return step > 0;
  }
}
