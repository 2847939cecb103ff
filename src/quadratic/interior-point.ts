// A proximal primal-dual method: Mehrotra's predictor and corrector, with Gondzio's further correctors. The
// proximal terms are centered at the iterate, so they only regularize the factor, and refinement undoes them.
import { clip, dot, multiplyEach, normInf } from '../../lib/vector.js';
import type { Program, Task } from '../polyhedron/program.js';
import { finishOnActiveSet } from './active-set.js';
import { Barrier, type Direction } from './barrier.js';
import { KktSystem } from './kkt.js';

/** Small enough for refinement to undo in a step or two. Rows that may be eliminated first need more. */
const PRIMAL_REGULARIZATION = 1e-10;
const DUAL_REGULARIZATION = 1e-13;
const QUASI_DEFINITE_REGULARIZATION = 1e-9;
/** A solve may leave this share of the present residuals, or of mu. */
const SOLVE_ACCURACY = 1e-2;
/** The predictor only guides the corrector, and may be this much less accurate. */
const PREDICTOR_SLACK = 10;
/** A step stops short of the boundary by a share that falls with the error, within these limits. */
const MIN_STEP_MARGIN = 1e-4;
const MAX_STEP_MARGIN = 1e-2;
/** A corrector aims at steps longer by this, keeps products within this factor of their target, and must gain this. */
const STEP_AMBITION = 0.2;
const CENTRALITY = 10;
const MIN_GAIN = 1.01;
const MAX_CORRECTORS = 5;
/** The referee is first asked at this many tolerances. */
const FIRST_OFFER = 100;
/** Iterations without a new least error, after which the method gives up. */
const PATIENCE = 25;
const PROGRESS = 0.9;
/** With Q, Mehrotra's steps can cycle. After this many without progress, plain central steps take over. */
const CYCLE_LENGTH = 12;
const PLAIN_CENTERING = 0.3;
const PLAIN_STEP_SHARE = 0.9;
/** Further iterations in the hope of a clear active set, once the tolerance is met. */
const MAX_FINISH_TRIES = 3;
/** An iterate that has grown by this factor may be following a ray. */
const RUNAWAY = 10;
/** The second-order term assumes a full predictor step, and fades out below this one. */
const TRUSTED_STEP = 0.1;
/** Predictor steps this short, this often in a row, mean that mu has fallen too early. It is then raised. */
const JAM_STEP = 0.05;
const JAM_COUNT = 3;
const INFLATION = 100;
/** A solve that misses its goal by this factor has a bad factor behind it, unless the relative residual is negligible. */
const TOLERABLE_MISS = 100;
const NEGLIGIBLE = 1e-10;
const BOOST_GROWTH = 100;
const BOOST_DECAY = 3;
const MAX_BOOST = 1e6;

export function kktSystemFor({ polyhedron, Q }: Program, task: Task<unknown>): KktSystem {
  return task.keep('kkt', (scope) => new KktSystem(scope, polyhedron.A, Q));
}

class InteriorPoint {
  private readonly kkt: KktSystem;
  private readonly point: Barrier;
  private direction: Direction;
  private spare: Direction;
  private readonly correctors: number;
  private finishTries = 0;
  /** The factor on the regularization. */
  private boost = 1;
  /** The value that the products of slacks and multipliers are steered to. */
  private target = 0;
  private jammed = 0;
  private isCycling = false;
  private leastError = Infinity;
  private leastInfeasibility = Infinity;
  private lastSize = Infinity;

  constructor(
    private readonly program: Program,
    private readonly task: Task<unknown>,
    private readonly caution: number,
  ) {
    this.kkt = kktSystemFor(program, task);
    this.point = new Barrier(task.scope, program, this.kkt);
    [this.direction, this.spare] = [this.point.createDirection(), this.point.createDirection()];
    // The more a factorization costs against a solve, the more correctors pay.
    const solveCost =
      4 * this.kkt.ldl.nonzeros + 10 * program.polyhedron.A.values.length + 100 * this.kkt.terms.length;
    this.correctors = clip(Math.floor(Math.log2(this.kkt.ldl.flops / solveCost)), 0, MAX_CORRECTORS);
  }

  run(): void {
    const { point, task } = this;
    point.start(this.direction, () => this.factor(), this.caution);
    try {
      for (let idle = 0; idle < PATIENCE && point.error < Infinity;) {
        task.monitor.iterate('interior-point', point.error, point.objective);
        point.linearize();
        this.findDirection();
        this.move();
        idle = this.hasProgressed() ? 0 : idle + 1;
        this.isCycling = this.program.Q !== undefined && idle >= CYCLE_LENGTH;
        if (this.isFinished() || (this.isRunningAway(idle) && this.hasFoundRay())) return;
      }
    } finally {
      if (this.finishTries === 0) task.referee.offerPoint(point.x, point.y);
    }
  }

  private factor(): void {
    const dual = this.kkt.isQuasiDefinite ? QUASI_DEFINITE_REGULARIZATION : DUAL_REGULARIZATION;
    this.kkt.factor((this.boost * PRIMAL_REGULARIZATION) / (1 + normInf(this.point.x)), this.boost * dual);
  }

  /** A factor that has lost too many digits is made again with more regularization, which then fades. */
  private findDirection(): void {
    const { point } = this;
    const goal =
      SOLVE_ACCURACY *
      Math.max(point.primalResidual, point.dualResidual, Math.min(point.mu, 1) * SOLVE_ACCURACY);
    const tolerable = Math.max(TOLERABLE_MISS * goal, NEGLIGIBLE * (1 + normInf(point.x)));
    this.boost = Math.max(1, this.boost / BOOST_DECAY);
    for (let previous = Infinity; ; this.boost *= BOOST_GROWTH) {
      this.factor();
      const residual = this.predictAndCorrect(goal);
      if (residual > previous) this.boost /= BOOST_GROWTH;
      if (residual <= tolerable || residual > previous || this.boost >= MAX_BOOST) break;
      previous = residual;
    }
    for (let tries = 0; tries < this.correctors && this.center(goal); tries++);
  }

  /** Returns the residual of the solve. */
  private predictAndCorrect(goal: number): number {
    const { point, direction } = this;
    const { slacks } = point;
    multiplyEach(slacks.wanted, slacks.s, slacks.z, -1);
    point.solve(direction, goal * PREDICTOR_SLACK);
    const reach = Math.min(direction.primalStep, direction.dualStep);
    this.jammed = reach < JAM_STEP && point.infeasibility > NEGLIGIBLE ? this.jammed + 1 : 0;
    const target = (this.target = this.centeringTarget() * (this.jammed >= JAM_COUNT ? INFLATION : 1));
    const weight = this.isCycling ? 0 : Math.min(1, reach / TRUSTED_STEP);
    slacks.correct(direction, target, weight);
    return point.solve(direction, goal);
  }

  private move(): void {
    const { point, direction } = this;
    const share = this.isCycling ? PLAIN_STEP_SHARE : 1 - clip(point.error, MIN_STEP_MARGIN, MAX_STEP_MARGIN);
    point.move(direction, Math.min(1, share * direction.primalStep), Math.min(1, share * direction.dualStep));
  }

  /** While the point is far from feasible, the gap may rightly rise, so falling residuals count too. */
  private hasProgressed(): boolean {
    const { error, infeasibility } = this.point;
    const isCloser = error < PROGRESS * this.leastError;
    const isMoreFeasible = infeasibility < PROGRESS * this.leastInfeasibility && infeasibility > NEGLIGIBLE;
    if (isCloser) this.leastError = error;
    if (isMoreFeasible) this.leastInfeasibility = infeasibility;
    return isCloser || isMoreFeasible;
  }

  private isRunningAway(idle: number): boolean {
    const size = 1 + normInf(this.point.x) + normInf(this.point.y);
    const hasGrown = size > RUNAWAY * this.lastSize;
    this.lastSize = size;
    return hasGrown || idle > 1;
  }

  /** mu times the cube of the share of it that the predictor would leave. */
  private centeringTarget(): number {
    const { mu, slacks } = this.point;
    const { s, z } = slacks;
    const { s: ds, z: dz, primalStep, dualStep } = this.direction;
    const [primal, dual] = [Math.min(1, primalStep), Math.min(1, dualStep)];
    const sum = mu * s.length + primal * (dot(ds, z) + dual * dot(ds, dz)) + dual * dot(s, dz);
    return mu * clip((sum / s.length / mu) ** 3, this.isCycling ? PLAIN_CENTERING : 1e-6, 1) || 0;
  }

  /** Pulls in the products that would block a longer step. Returns whether the steps grew. */
  private center(goal: number): boolean {
    const { point, direction: d, spare, target } = this;
    const reach = ({ primalStep, dualStep }: Direction): number =>
      Math.min(1, primalStep) + Math.min(1, dualStep);
    if (reach(d) > 1.8) return false;
    const [primal, dual] = [
      Math.min(1, d.primalStep + STEP_AMBITION),
      Math.min(1, d.dualStep + STEP_AMBITION),
    ];
    point.slacks.center(d, primal, dual, target / CENTRALITY, target * CENTRALITY);
    point.solve(spare, goal);
    if (!(reach(spare) > MIN_GAIN * reach(d))) return false;
    [this.direction, this.spare] = [spare, d];
    return true;
  }

  private isFinished(): boolean {
    const { point, task } = this;
    if (this.finishTries === 0) {
      if (!(point.error <= FIRST_OFFER * task.tolerance) || !task.referee.offerPoint(point.x, point.y))
        return false;
    }
    const isExact = finishOnActiveSet(
      this.program,
      this.kkt,
      point,
      point.activeSet(this.direction),
      task.referee,
    );
    return ++this.finishTries >= MAX_FINISH_TRIES || isExact;
  }

  private hasFoundRay(): boolean {
    const { point, direction } = this;
    const { referee } = this.task;
    const n = point.x.length;
    return (
      referee.offerFarkasRay(point.y) ||
      referee.offerFarkasRay(direction.solved.subarray(n)) ||
      referee.offerDirection(direction.solved.subarray(0, n))
    );
  }
}

/** The start lies `caution` times deeper inside the bounds. That costs iterations, but reaches a distant solution. */
export function solveByInteriorPoint(program: Program, task: Task<unknown>, caution = 1): void {
  new InteriorPoint(program, task, caution).run();
}
