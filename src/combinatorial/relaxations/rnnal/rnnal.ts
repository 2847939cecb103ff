// Hou, Tang and Toh, "A low-rank augmented Lagrangian method for doubly nonnegative relaxations of mixed-binary
// quadratic programs": the method of multipliers for the entries' conditions, on a factor that meets all the others.
import { zeros } from '../../../../lib/allocate.js';
import { symmetricEigenpairs } from '../../../../lib/eigen.js';
import { outerProduct, rowProduct } from '../../../../lib/factor-rows.js';
import { uninterrupted } from '../../../../lib/runtime.js';
import { type Vector, clip, combine, dot, norm, scale } from '../../../../lib/vector.js';
import { randomDirection } from '../../../iterative/lanczos.js';
import { factorOf, resized, widthFor } from '../../../semidefinite/low-rank/factor.js';
import type { SdpTask } from '../../../semidefinite/task.js';
import {
  type Lifted,
  type LiftedForm,
  absorbEqualities,
  partialSlack,
  slackForm,
  withOrder,
} from './lifted.js';
import { escapeSaddle, reduceRank } from './rank.js';
import { Subproblem } from './subproblem.js';

/** An optimal bound lies within this many times the tolerance of the relaxed objective. */
export const BOUND_SLACK = 10;

/** The first width, over the root of the order. A warm start may be four times as wide. */
const FIRST_RANK = 2;
const WARM_NOISE = 1e-7;
/** A subproblem ends after this many steps, or when its gradient is this share of the violation. */
const [MAX_INNER_STEPS, INNER_SHARE] = [15, 0.3];
/** The penalty steers the gradient to this many times the violation, by factors and up to values within these limits. */
const BALANCE = 4;
const [RELIEF, RAISE, LEAST_PENALTY, GREATEST_PENALTY] = [0.8, 1.5, 1e-2, 1e8];
/** The evaluations between looks at the dual slack, each of which costs about 15 dense ones, or 60 sparse ones. */
const [DENSE_INTERVAL, SPARSE_INTERVAL] = [100, 200];
const MAX_NEW_COLUMNS = 16;
/** An eigenvalue of Y below this share of the violation is taken for zero. */
const IDLE_SHARE = 0.01;
/** A run ends after this many subproblems in which its error has not fallen by the factor. */
const [PATIENCE, TRIAL_PATIENCE, PROGRESS] = [600, 150, 0.7];
/** A trial also ends once its width is above both this number and this share of the order. */
const [SMALL_WIDTH, MAX_WIDTH_SHARE] = [64, 0.2];

class Rnnal {
  private subproblem!: Subproblem;
  /** The cost is divided by this, which gives its rows a mean square of 1. */
  private readonly unit: number;
  private readonly scaled: Lifted;
  /** The error at which the judge is next asked, and the gradient at which the dual slack should pass. */
  private goal: number;
  private gradientGoal = Infinity;
  private dualError = 0;
  private lastExamined = 0;
  private sizeOfY = 1;

  constructor(
    private readonly task: SdpTask,
    private readonly form: LiftedForm,
    private readonly isTrial: boolean,
  ) {
    const { cost, order } = form.problem;
    this.unit = norm(cost) / Math.sqrt(order) || 1;
    this.scaled = { ...form.problem, cost: zeros(cost.length) };
    scale(this.scaled.cost, 1 / this.unit, cost);
    this.goal = task.judge.tolerance;
  }

  private begin(): boolean {
    const { task, scaled } = this;
    const { order } = scaled;
    const given = task.start && this.form.start(task.start);
    const W = given?.W.map((entry) => entry / this.unit) ?? zeros(order ** 2);
    const width = widthFor(FIRST_RANK * Math.sqrt(order));
    let R = randomDirection(order * width, task.seed);
    scale(R, Math.sqrt(3 / width), R);
    for (let i = 0; i < order; i++) R[i * width] += 0.5;
    if (given && given.Y[0] > 0) {
      const { factor, rank } = factorOf(
        order,
        (i, j) => given.Y[i + j * order],
        Math.min(order, 4 * width),
        0,
      );
      R = resized(factor, order, widthFor(rank + 1));
      combine(R, 1, R, WARM_NOISE, randomDirection(R.length, task.seed));
    }
    this.subproblem = new Subproblem(scaled, W, task.parameters.penalty);
    return this.subproblem.moveTo(R.slice()) || this.takeSlackForm(R);
  }

  /** Goes on from R in the slack form, unless that is in use already. */
  private takeSlackForm(R: Vector): boolean {
    const { problem, W, sigma } = this.subproblem;
    if (problem !== this.scaled || problem.equalities.length === 0) return false;
    const wider = slackForm(problem);
    const subproblem = new Subproblem(wider, withOrder(W, problem.order, wider.order), sigma);
    const factor = zeros((R.length / problem.order) * wider.order);
    factor.set(R);
    if (!subproblem.moveTo(factor)) return false;
    [this.subproblem, this.lastExamined, this.gradientGoal] = [subproblem, 0, Infinity];
    return true;
  }

  /** What the objective is measured against, in the scaled cost. */
  private get objectiveSize(): number {
    return Math.min(1, 1 / this.unit) + Math.abs(this.subproblem.point.sums.cost);
  }

  private get violation(): number {
    return Math.sqrt(this.subproblem.point.sums.change) / this.subproblem.sigma;
  }

  private get errors(): { primal: number; gap: number; isFeasible: boolean } {
    const primal = this.violation / this.sizeOfY;
    const gap = Math.abs(this.subproblem.point.sums.slackness) / this.objectiveSize;
    return { primal, gap, isFeasible: Math.max(primal, gap) <= this.goal };
  }

  /** Returns false if the descent broke down. */
  private minimize(): boolean {
    const { subproblem, task } = this;
    const { point, width, problem } = subproblem;
    this.sizeOfY = 1 + norm(rowProduct(zeros(width ** 2), width, point.R, point.R, true));
    for (let steps = 0; steps < MAX_INNER_STEPS; steps++) {
      const { gradientNorm, sums } = subproblem.point;
      const { primal, gap, isFeasible } = this.errors;
      if (steps > 0 && !isFeasible && gradientNorm <= INNER_SHARE * this.violation) break;
      const dual = gradientNorm / Math.sqrt(problem.order);
      const estimate = {
        primal,
        dual,
        gap,
        objective: this.unit * sums.cost,
        error: Math.max(primal, dual, gap),
      };
      task.iterate(problem === this.scaled ? 'low-rank' : 'slack-form', estimate);
      if (!subproblem.step() || subproblem.variety.isSingular) return false;
    }
    return true;
  }

  private get isExaminationDue(): boolean {
    const { evaluations, problem, point } = this.subproblem;
    if (this.errors.isFeasible && point.gradientNorm <= this.gradientGoal) return true;
    return evaluations - this.lastExamined >= (problem.listed.length > 0 ? SPARSE_INTERVAL : DENSE_INTERVAL);
  }

  /** Measures the dual slack's negative part, and returns the eigenpairs that the gradient does not explain. */
  private examine(): { values: Vector; vectors: Vector } {
    const { problem, point, evaluations } = this.subproblem;
    const S = partialSlack(problem, this.subproblem.dual());
    absorbEqualities(problem, S);
    const { values, vectors } = symmetricEigenpairs(
      problem.order,
      S,
      0,
      Math.min(MAX_NEW_COLUMNS, problem.order),
    );
    this.dualError = Math.max(
      norm(values.filter((value) => value < 0)) / Math.sqrt(problem.order),
      (-values[0] * this.form.trace(dot(point.R, point.R))) / (BOUND_SLACK * this.objectiveSize),
    );
    this.lastExamined = evaluations;
    this.gradientGoal = point.gradientNorm * Math.min(PROGRESS, this.goal / this.dualError);
    const floor = Math.max(point.gradientNorm, -values[0] / 10);
    return { values: values.filter((value) => value < -floor), vectors };
  }

  /** Returns the judge's error over the tolerance. */
  private offer(): number {
    const { subproblem, form, unit, task } = this;
    const { order } = form.problem;
    const point = uninterrupted(() => {
      const { W, binary, corner } = subproblem.dual();
      const own = withOrder(W, subproblem.problem.order, order);
      scale(own, unit, own);
      const Y = outerProduct(
        zeros(order ** 2),
        order,
        subproblem.point.R.subarray(0, order * subproblem.width),
      );
      return form.point(Y, {
        W: own,
        binary: binary.slice(0, order).map((value) => unit * value),
        corner: unit * corner,
      });
    });
    const excess = task.judge.offer(point) / task.judge.tolerance;
    task.isDone = excess <= 1;
    return excess;
  }

  private nextPenalty(): number {
    const { sigma, point } = this.subproblem;
    const imbalance = this.errors.isFeasible ? 0 : (BALANCE * this.violation) / point.gradientNorm || 0;
    return clip(sigma * clip(imbalance ** 0.25, RELIEF, RAISE), LEAST_PENALTY, GREATEST_PENALTY);
  }

  private get isTooWide(): boolean {
    return this.isTrial && this.subproblem.width > Math.max(SMALL_WIDTH, MAX_WIDTH_SHARE * this.scaled.order);
  }

  private iterate(): void {
    const patience = this.isTrial ? TRIAL_PATIENCE : PATIENCE;
    for (let best = Infinity, fruitless = 0; fruitless < patience && !this.isTooWide; fruitless++) {
      const isRegular = this.minimize();
      const saddle = this.isExaminationDue ? this.examine() : undefined;
      const error = Math.max(this.errors.primal, this.errors.gap, this.dualError);
      if (saddle && error <= this.goal) {
        const excess = this.offer();
        if (this.task.isDone) return;
        this.goal = error * Math.max(0.1, 0.9 / excess);
      }
      if (error < PROGRESS * best) [best, fruitless] = [error, 0];
      if (!isRegular && this.takeSlackForm(this.subproblem.point.R)) {
        [best, fruitless] = [Infinity, 0];
        continue;
      }
      const [idle, sigma] = [IDLE_SHARE * Math.min(this.violation, 1), this.nextPenalty()];
      const hasEscaped =
        saddle?.values.length && escapeSaddle(this.subproblem, saddle.values, saddle.vectors, idle);
      if (!hasEscaped) reduceRank(this.subproblem, idle);
      this.subproblem.updateMultipliers(sigma);
    }
  }

  run(): void {
    if (!this.begin()) return;
    try {
      this.iterate();
    } finally {
      if (!this.task.isDone) this.offer();
    }
  }
}

/** A trial gives up sooner, since other methods follow it. */
export function runRnnal(task: SdpTask, form: LiftedForm, isTrial: boolean): void {
  new Rnnal(task, form, isTrial).run();
}
