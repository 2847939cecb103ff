// The augmented Lagrangian on the variety, for fixed multipliers, and its descent.
import { zeros } from '../../../../lib/allocate.js';
import { type PenaltySums, penalizeEntries } from '../../../../lib/factor-rows.js';
import { type Vector, combine, dot, norm } from '../../../../lib/vector.js';
import { SecantMemory } from '../../../iterative/secant-memory.js';
import type { Lifted, LiftedDual } from './lifted.js';
import { Variety } from './variety.js';

const MEMORY = 5;
const ARMIJO = 1e-4;
const MAX_TRIALS = 12;
/** The rounding in a value, relative to the terms that it sums. */
const NOISE = 1e-13;
/** No step moves the rows by more than this, in the root mean square. */
const LONGEST_MOVE = 0.3;
/** The tangent projections' accuracy. The retraction makes up for what a direction's lacks. */
const [GRADIENT_REDUCTION, DIRECTION_REDUCTION] = [1e-11, 1e-3];

/** A point of the variety. Its gradient is half the Riemannian one. */
export class Iterate {
  readonly gradient: Vector;
  readonly normals: Vector;
  sums!: PenaltySums;
  value = Infinity;
  gradientNorm = Infinity;
  /** The multipliers of the binary rows, with the opposite sign. */
  along!: Vector;

  constructor(readonly R: Vector) {
    [this.gradient, this.normals] = [zeros(R.length), zeros(R.length)];
  }
}

export class Subproblem {
  readonly variety: Variety;
  point!: Iterate;
  evaluations = 0;
  private trial!: Iterate;
  private direction!: Vector;
  private readonly memory = new SecantMemory(MEMORY);

  /** Only the lower triangle of W is kept up to date. */
  constructor(
    readonly problem: Lifted,
    readonly W: Vector,
    public sigma: number,
  ) {
    this.variety = new Variety(problem);
  }

  get width(): number {
    return this.point.R.length / this.problem.order;
  }

  private evaluate(point: Iterate, next?: Vector): void {
    this.evaluations++;
    point.sums = penalizeEntries(point.gradient, this.problem, point.R, this.W, this.sigma, next);
    point.value = point.sums.cost + point.sums.growth / (2 * this.sigma);
  }

  private differentiate(point: Iterate): void {
    this.variety.normalsAt(point.normals, point.R);
    point.along = this.variety.project(point.gradient, point.normals, GRADIENT_REDUCTION);
    point.gradientNorm = norm(point.gradient);
  }

  /** Moves to the point of the variety nearest to R, of any width, if there is one with a value below `ceiling`. */
  moveTo(R: Vector, ceiling = Infinity): boolean {
    if (!this.variety.retract(R)) return false;
    const point = new Iterate(R);
    this.evaluate(point);
    if (!(point.value < ceiling)) return false;
    this.differentiate(point);
    [this.point, this.trial, this.direction] = [point, new Iterate(zeros(R.length)), zeros(R.length)];
    this.memory.forget();
    return true;
  }

  /** The multipliers that the present point suggests, in full. */
  dual(): LiftedDual {
    const { point, problem } = this;
    const [W, { order }] = [zeros(this.W.length), problem];
    const { cost, slackness } = penalizeEntries(this.trial.gradient, problem, point.R, this.W, this.sigma, W);
    for (let j = 0; j < order; j++) for (let i = j + 1; i < order; i++) W[j + i * order] = W[i + j * order];
    return { W, binary: point.along.map((value) => -2 * value), corner: cost - slackness };
  }

  updateMultipliers(sigma: number): void {
    this.evaluate(this.point, this.W);
    this.sigma = sigma;
    this.evaluate(this.point);
    this.differentiate(this.point);
  }

  private search(): boolean {
    const { point, trial, direction, variety } = this;
    this.memory.direction(direction, point.gradient);
    variety.project(direction, point.normals, DIRECTION_REDUCTION);
    const slope = 2 * dot(direction, point.gradient);
    const noise = NOISE * (Math.abs(point.value) + this.problem.order);
    let length = Math.min(1, (LONGEST_MOVE * Math.sqrt(this.problem.order)) / norm(direction));
    for (let k = 0; k < MAX_TRIALS && slope < 0; k++) {
      combine(trial.R, 1, point.R, length, direction);
      trial.value = Infinity;
      if (variety.retract(trial.R)) this.evaluate(trial);
      const rise = trial.value - point.value;
      if (rise <= ARMIJO * length * slope + noise) return true;
      length *= Math.max(0.1, (-slope * length) / (2 * (rise - slope * length)) || 0);
    }
    return false;
  }

  /** One quasi-Newton step. Returns whether it found a lower point. */
  step(): boolean {
    const { point, trial, memory } = this;
    if (!this.search()) {
      if (memory.isEmpty) return false;
      memory.forget();
      return this.step();
    }
    this.differentiate(trial);
    memory.record(trial.R, point.R, trial.gradient, point.gradient);
    [this.point, this.trial] = [trial, point];
    return true;
  }
}
