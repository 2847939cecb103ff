// The subproblem of the ball approximation algorithm, solved through its dual, which has a variable for each ball:
//   minimize  gradient'd + d'diag(curvatures) d / 2  subject to  value + normal'd + curvature |d|^2 / 2 <= 0.
import { zeros } from '../../lib/allocate.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import { type Vector, combine, dot, multiplyEach } from '../../lib/vector.js';

export interface Ball {
  /** Not positive, so that d = 0 is feasible. */
  readonly value: number;
  readonly normal: Vector;
  readonly curvature: number;
}

const MAX_STEPS = 60;
const MAX_BACKTRACKS = 30;
const ARMIJO = 1e-4;
/** A ball may be missed by this share of its own curvature term, which is the margin that keeps a step feasible. */
const MISS_SHARE = 1e-3;
const ROUNDING = 4 * Number.EPSILON;
/** Normals may be dependent, so the dual's Hessian is raised by this share of its diagonal. */
const LIFT = 1e-9;

export class BallDual {
  /** The minimizer of the Lagrangian, and its value there. */
  readonly d: Vector;
  value = 0;
  private readonly inverse: Vector;
  private readonly work: Vector;
  private excesses: number[] = [];
  private gradient: Vector;
  private curvatures: Vector;
  private balls: readonly Ball[] = [];

  /** `multipliers` holds the start of each solve, and then its answer. */
  constructor(
    n: number,
    readonly multipliers: Vector,
  ) {
    [this.d, this.inverse, this.work] = [zeros(n), zeros(n), zeros(n)];
    this.gradient = this.curvatures = this.work;
  }

  /** Projected Newton steps. The curvatures are positive. */
  solve(gradient: Vector, curvatures: Vector, balls: readonly Ball[]): void {
    [this.gradient, this.curvatures, this.balls] = [gradient, curvatures, balls];
    this.evaluate();
    for (let steps = 0; steps < MAX_STEPS && !this.isSolved(); steps++) {
      const free = [...balls.keys()].filter((k) => this.multipliers[k] > 0 || this.excesses[k] > 0);
      if (!this.search(free, this.newtonDirection(free))) return;
    }
  }

  private evaluate(): void {
    const { d, inverse, work, balls, multipliers } = this;
    let [added, constant] = [0, 0];
    work.set(this.gradient);
    balls.forEach(({ value, normal, curvature }, k) => {
      combine(work, 1, work, multipliers[k], normal);
      added += multipliers[k] * curvature;
      constant += multipliers[k] * value;
    });
    for (let i = 0; i < d.length; i++) inverse[i] = 1 / (this.curvatures[i] + added);
    multiplyEach(d, work, inverse, -1);
    this.value = constant + dot(work, d) / 2;
    const half = dot(d, d) / 2;
    this.excesses = balls.map(({ value, normal, curvature }) => value + dot(normal, d) + curvature * half);
  }

  private isSolved(): boolean {
    const half = dot(this.d, this.d) / 2;
    return this.excesses.every(
      (excess, k) =>
        (this.multipliers[k] > 0 ? Math.abs(excess) : excess) <=
        MISS_SHARE * this.balls[k].curvature * half + ROUNDING,
    );
  }

  /** A multiplier that the Newton step would carry below zero is sent to zero, and the others are solved for again. */
  private newtonDirection(free: number[]): number[] {
    const { d, balls, multipliers } = this;
    const normals = free.map((k) => {
      const normal = zeros(d.length);
      combine(normal, 1, balls[k].normal, balls[k].curvature, d);
      return normal;
    });
    const hessian = normals.map((normal) => {
      const weighted = multiplyEach(this.work, normal, this.inverse);
      return normals.map((other) => dot(other, weighted));
    });
    const direction = free.map((k) => -multipliers[k]);
    for (let moving = [...free.keys()]; moving.length > 0;) {
      const system = new DenseCholesky(moving.length);
      system.matrix.set(moving.flatMap((a) => moving.map((b) => hessian[a][b] * (a === b ? 1 + LIFT : 1))));
      for (const a of moving) direction[a] = 0;
      const step = Float64Array.from(moving, (a) =>
        direction.reduce((rest, change, b) => rest - hessian[a][b] * change, this.excesses[free[a]]),
      );
      if (system.factor()) system.solveInPlace(step);
      // The one that reaches zero first is held there.
      const shares = moving.map((a, at) =>
        multipliers[free[a]] + step[at] < 0 ? multipliers[free[a]] / -step[at] : Infinity,
      );
      const first = shares.indexOf(Math.min(...shares));
      moving.forEach((a, at) => (direction[a] = step[at]));
      if (!(shares[first] < Infinity)) break;
      direction[moving[first]] = -multipliers[free[moving[first]]];
      moving = moving.toSpliced(first, 1);
    }
    const slope = direction.reduce((sum, change, a) => sum + change * this.excesses[free[a]], 0);
    return slope > 0 ? direction : free.map((k, a) => this.excesses[k] / (hessian[a][a] || 1));
  }

  private search(free: number[], direction: number[]): boolean {
    const { multipliers, value, excesses } = this;
    const origin = free.map((k) => multipliers[k]);
    for (let trial = 0; trial < MAX_BACKTRACKS; trial++) {
      free.forEach((k, a) => (multipliers[k] = Math.max(0, origin[a] + direction[a] / 2 ** trial)));
      this.evaluate();
      const slopeOf = (at: number[]): number =>
        free.reduce((sum, k, a) => sum + at[k] * (multipliers[k] - origin[a]), 0);
      const slope = slopeOf(excesses);
      // By concavity a slope that is still positive proves a rise, even one that rounding hides.
      if (slope > 0 && (this.value >= value + ARMIJO * slope || slopeOf(this.excesses) >= 0)) return true;
    }
    free.forEach((k, a) => (multipliers[k] = origin[a]));
    this.evaluate();
    return false;
  }
}
