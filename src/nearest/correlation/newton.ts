// Newton's method on the dual. The cone takes the least weight; each entry with more weight, or with bounds, is a
// row that takes the rest. Where that leaves either side without curvature, proximal terms make up for it, as in
// an augmented Lagrangian method. Equal weights and fixed entries need none, and so just one subproblem.
import { zeros } from '../../../lib/allocate.js';
import { clipToBox } from '../../../lib/box.js';
import { Triplets } from '../../../lib/csc.js';
import { uninterrupted } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, dot, normInf, scale } from '../../../lib/vector.js';
import type { Monitor } from '../../core/monitor.js';
import { Penalty } from '../../iterative/penalty.js';
import { SparseMap } from '../../semidefinite/constraint-map.js';
import { Layout } from '../../semidefinite/layout.js';
import { ConeDual } from '../cone-dual.js';
import type { CorrelationJudge } from './judge.js';
import type { Correlation } from './problem.js';

/** A subproblem is solved until its gradient is this share of the move that it makes. */
const INNER_SHARE = 0.2;
const EASY_STEPS = 5;
const MAX_NEWTON_STEPS = 100;
/** The run ends after this many rounds without a better point, of which an unsolved one counts as several. */
const MAX_IDLE_ROUNDS = 16;
const UNSOLVED_ROUNDS = 4;
/** With bounds the floor is raised by this share of the tolerance, which leaves room to meet them exactly. */
const MARGIN = 1e-3;
/** A smaller shift of the start is not worth an eigendecomposition. */
const MIN_SHIFT = 0.5;
const POLISHING_STEPS = 4;
/**
 * Weights times entries beyond this can need multipliers that Newton's method finds only from nearby. The proximal
 * terms then start heavier, and are released by a factor in each round.
 */
const MAX_DIRECT_PULL = 100;
const RELEASE = 4;

export interface Start {
  readonly X: Vector;
  readonly S: Vector;
}

function leastWeight({ n, weights }: Correlation): number {
  return weights && n > 1
    ? weights.reduce((least, weight, k) => (k % (n + 1) === 0 ? least : Math.min(least, weight)), Infinity)
    : 1;
}

/** One row of unit length for each entry that is more than the cone's business. */
function entryRows({ n, weights, box }: Correlation, base: number): SparseMap {
  const entries = new Triplets();
  let rows = 0;
  for (let j = 0; j < n; j++) {
    entries.add(rows++, j * (n + 1), 1);
    for (let k = j * (n + 1) + 1; (weights || box) && k < (j + 1) * n; k++) {
      if ((weights && weights[k] > base) || (box && (box.lower[k] > -1 || box.upper[k] < 1)))
        entries.add(rows++, k, Math.SQRT1_2);
    }
  }
  return SparseMap.from(entries, rows, new Layout([{ kind: 'semidefinite', size: n }]));
}

/** Works on X - floor I, which has only to be semidefinite. */
class CorrelationNewton {
  private readonly dual: ConeDual;
  private readonly base: number;
  private readonly floor: number;
  /** For each row: its value at G, its weight beyond the base, and its value at the proximal center. */
  private readonly target: Vector;
  private readonly extra: Vector;
  private readonly lastRows: Vector;
  private readonly lastX: Vector;
  /** The weight of the cone's side, by which the dual's multipliers are divided. */
  private stiffness = 0;
  private isProximal = false;
  private tested: Vector;

  constructor(
    scope: Scope,
    private readonly problem: Correlation,
    private readonly judge: CorrelationJudge,
    private readonly monitor: Monitor,
  ) {
    const { n, G, weights, box } = problem;
    this.base = leastWeight(problem);
    this.floor = problem.floor + (box ? MARGIN * judge.tolerance * (1 - problem.floor) : 0);
    const A = entryRows(problem, this.base);
    const byRow = (value: (position: number) => number, diagonal = 1 - this.floor): Vector =>
      Float64Array.from(A.positions, (position, k) =>
        A.copies[k] === 1 ? diagonal : Math.SQRT2 * value(position),
      );
    // A bound of 1 is implied, and would only make the dual degenerate.
    const lower = byRow((k) =>
      box && (box.lower[k] > -1 || box.upper[k] === -1) ? box.lower[k] : -Infinity,
    );
    const upper = byRow((k) => (box && (box.upper[k] < 1 || box.lower[k] === 1) ? box.upper[k] : Infinity));
    this.dual = new ConeDual(scope, n, A, { lower, upper, center: zeros(A.rows), slope: zeros(A.rows) });
    this.target = byRow((k) => G[k]);
    this.extra = Float64Array.from(A.positions, (k) => (weights ? Math.max(weights[k] - this.base, 0) : 0));
    this.lastX = this.shifted(G.map((entry) => Math.min(Math.max(entry, -1), 1)));
    this.lastRows = zeros(A.rows);
    this.tested = zeros(A.rows);
  }

  private shifted(X: Vector): Vector {
    const { n } = this.problem;
    for (let i = 0; i < n; i++) X[i * (n + 1)] = 1 - this.floor;
    return X;
  }

  private startFrom({ X, S }: Start): void {
    const { dual, base, problem } = this;
    this.lastX.set(X);
    this.shifted(this.lastX);
    dual.A.apply(
      dual.point.y,
      X.map((entry, k) => base * (entry - problem.G[k]) - S[k]),
    );
    this.stiffness = 1;
  }

  /** Sets up the subproblem in which each side has a curvature of at least `least`. */
  private center(least: number): void {
    const { dual, base, lastX, lastRows, target, extra } = this;
    const { lower, upper, center, slope } = dual.terms;
    const stiffness = Math.max(base, least);
    this.isProximal = stiffness > base;
    for (let k = 0; k < extra.length; k++) {
      const weight = Math.max(extra[k], least);
      center[k] = lastRows[k] + (extra[k] / weight) * (target[k] - lastRows[k]);
      slope[k] = stiffness / weight;
      this.isProximal ||= weight > extra[k] && lower[k] < upper[k];
    }
    const isMoved = stiffness > base || stiffness !== this.stiffness || dual.error === Infinity;
    combine(dual.C, base / stiffness, this.problem.G, 1 - base / stiffness, lastX);
    this.shifted(dual.C);
    scale(dual.point.y, this.stiffness / stiffness, dual.point.y);
    this.stiffness = stiffness;
    dual.evaluate(isMoved);
  }

  /** Moves all eigenvalues alike, so that the trace comes right. */
  private matchTrace(): void {
    const { dual } = this;
    const { values } = dual.cone;
    const trace = values.length * (1 - this.floor);
    let [sum, shift] = [0, 0];
    for (let count = 1; count <= values.length && (count === 1 || values.at(-count)! > shift); count++) {
      sum += values.at(-count)!;
      shift = (sum - trace) / count;
    }
    if (shift < MIN_SHIFT) return;
    (dual.A as SparseMap).copies.forEach((copies, k) => (dual.point.y[k] -= copies === 1 ? shift : 0));
    dual.evaluate();
  }

  /** How far the subproblem has moved from its proximal center. */
  private movement(): number {
    const { dual, lastX, lastRows, stiffness, base } = this;
    const { X, s } = dual.point;
    let squared = 0;
    for (let k = 0; k < s.length; k++) squared += (s[k] - lastRows[k]) ** 2;
    for (let k = 0; stiffness > base && k < X.length; k++) squared += (X[k] - lastX[k]) ** 2;
    return Math.sqrt(squared);
  }

  /** Multipliers that keep growing point along a Farkas ray. */
  private isInfeasible(isLast = false): boolean {
    const { dual, problem, stiffness, tested, judge } = this;
    const y = dual.point.y.map((entry) => stiffness * entry);
    if (!problem.box || (!isLast && dot(y, y) <= 4 * dot(tested, tested) + 4 * problem.n)) return false;
    const Y = zeros(problem.G.length);
    dual.A.addAdjoint(Y, 1, y);
    dual.A.addAdjoint(Y, -1, tested);
    this.tested = y;
    return judge.offerRay(Y);
  }

  private offer(): number {
    const { dual, judge } = this;
    return uninterrupted(() =>
      judge.offer(dual.point.X, this.floor, dual.coneMultiplier(zeros(dual.C.length), this.stiffness)),
    );
  }

  private solve(goal: () => number, maxSteps = MAX_NEWTON_STEPS): number {
    const { dual, monitor, judge } = this;
    return dual.solve(
      () => (judge.ray ? Infinity : goal()),
      maxSteps,
      () => {
        monitor.iterate('newton', dual.error);
        this.isInfeasible();
      },
    );
  }

  /** What the gradient's length must fall to, for no entry of it to exceed `largest`. */
  private goal(largest: number, round: number): number {
    const { dual, problem } = this;
    const final = (largest * dual.error) / normInf(dual.point.gradient) || largest;
    if (!this.isProximal) return final;
    return Math.max(final, INNER_SHARE * Math.min(this.movement(), Math.sqrt(problem.n) / (round + 1) ** 2));
  }

  private iterate(start?: Start): void {
    const { dual, judge, problem, lastRows, lastX } = this;
    if (start) this.startFrom(start);
    dual.A.apply(lastRows, lastX);
    clipToBox(dual.terms, lastRows, lastRows);
    let brake = start ? 1 : Math.max(1, normInf(problem.G) / MAX_DIRECT_PULL);
    // Heavy weights need a brake only where they conflict, which shows in a subproblem that is not solved.
    let reserve = (normInf(problem.G) * normInf(this.extra)) / MAX_DIRECT_PULL;
    let [sigma, largest, error] = [1, judge.tolerance / 2, Infinity];
    for (let round = 0, idle = 0; idle < MAX_IDLE_ROUNDS && !judge.ray; round++) {
      this.center(brake / sigma);
      if (round === 0 && !start) this.matchTrace();
      const steps = this.solve(() => this.goal(largest, round));
      const [least, previous, { isSolved }] = [judge.error, error, dual];
      error = this.offer();
      if (error <= judge.tolerance) return this.polish();
      if (!isSolved && this.isInfeasible(true)) return;
      if (!isSolved && reserve > brake) {
        [brake, reserve, sigma, idle] = [reserve, 0, 1, 0];
        dual.point.y.fill(0);
        continue;
      }
      if (normInf(dual.point.gradient) <= largest) largest /= 4;
      lastRows.set(dual.point.s);
      lastX.set(dual.point.X);
      if (isSolved && brake > 1) {
        brake = Math.max(brake / RELEASE, 1);
        continue;
      }
      idle = error < 0.99 * least ? 0 : idle + (isSolved ? 1 : UNSOLVED_ROUNDS);
      const difficulty = !isSolved ? 'unsolved' : steps <= EASY_STEPS ? 'easy' : 'hard';
      sigma = Penalty.afterSubproblem(sigma, error / previous, difficulty);
    }
    if (!judge.ray) this.isInfeasible(true);
  }

  /** Shrinks the rows' errors below the margin, so that the answer stays valid when it is clipped to its bounds. */
  private polish(): void {
    if (this.judge.best!.residuals.primal === 0) return;
    this.solve(() => (this.floor - this.problem.floor) / 4, POLISHING_STEPS);
    this.offer();
  }

  run(start?: Start): void {
    try {
      this.iterate(start);
    } catch (error) {
      if (this.dual.error < Infinity) this.offer();
      throw error;
    }
  }
}

export function correlationNewton(
  scope: Scope,
  problem: Correlation,
  judge: CorrelationJudge,
  monitor: Monitor,
  start?: Start,
): void {
  new CorrelationNewton(scope, problem, judge, monitor).run(start);
}
