// Algorithm 2 of Jiang, Liu and Wen, "Lp-norm regularization algorithms for optimization over permutation
// matrices", with its constants. It minimizes  F(X) = f(X) + sigma sum (X + epsilon)^p - mu |X - anchor|^2
// over doubly stochastic X while sigma climbs from where F is convex to where it is concave.
import { zeros } from '../../../lib/allocate.js';
import { type Placement, powerSum, roundGreedily } from '../../../lib/permutations.js';
import { type Vector, clip, combine, dot, normInf, scale, secantSums } from '../../../lib/vector.js';
import { CutPolytope } from './cut-polytope.js';
import { Relaxation, addPermutation } from './relaxation.js';
import { type Search, cheapest } from './search.js';

const POWER = 0.75;
const [FIRST_EPSILON, EPSILON_DECAY, MIN_EPSILON] = [0.1, 0.9, 1e-3];
const MAX_SIGMA = 1e6;
const INTEGRALITY = 1e-3;
const FIRST_STEP = 1e-3;
const [ARMIJO, BACKTRACKING, REFERENCE_MEMORY] = [1e-4, 0.5, 0.85];
const [FIRST_MOVE_TOLERANCE, MIN_MOVE_TOLERANCE] = [1e-3, 1e-5];
const [FIRST_CHANGE_TOLERANCE, MIN_CHANGE_TOLERANCE] = [1e-6, 1e-8];

// The paper leaves the rest open.
/** A step that changes an entry by more than this before projection gains nothing, and is slow to project. */
const MAX_REACH = 1e4;
const MIN_STEP = 1e-12;
const MAX_BACKTRACKS = 20;
/** The first step is too short to show that a stage has settled, and the next two try both kinds of step. */
const MIN_STAGE_STEPS = 3;
export const MAX_STAGE_STEPS = 500;
/** Symmetry makes many starts stationary. If a first step is this short, a random permutation is mixed in. */
const STATIONARY = 1e-7;
const PERTURBATION = 1e-3;
/** Smaller entries are what the line search leaves of earlier iterates. */
const SUPPORT = 1e-9;

/** How to save time where the path is only a first phase. */
export interface Pace {
  readonly stageSteps: number;
  readonly isDue: () => boolean;
}

const UNHURRIED: Pace = { stageSteps: MAX_STAGE_STEPS, isDue: () => false };

export interface Repulsion {
  readonly mu: number;
  readonly anchor: Vector;
}

export class LpPath {
  readonly relaxation: Relaxation;
  readonly polytope: CutPolytope;
  private readonly X: Vector;
  /** Of the quadratic part of F, of the sum of powers, and of F now and one step ago. */
  private readonly smoothGradient: Vector;
  private readonly powerGradient: Vector;
  private readonly gradient: Vector;
  private readonly earlier: Vector;
  private readonly direction: Vector;
  private readonly work: Vector;
  private readonly sums = zeros(4);
  private repulsion: Repulsion | undefined;
  private sigma = 0;
  private epsilon = FIRST_EPSILON;
  private powers = 0;
  private value = 0;
  private step = FIRST_STEP;
  private rounded: Int32Array[] = [];

  constructor(
    private readonly search: Search,
    private readonly pace = UNHURRIED,
  ) {
    const { n } = search.problem;
    this.relaxation = new Relaxation(search.problem);
    this.polytope = new CutPolytope(search.scope, n);
    [
      this.X,
      this.smoothGradient,
      this.powerGradient,
      this.gradient,
      this.earlier,
      this.direction,
      this.work,
    ] = Array.from({ length: 7 }, () => zeros(n * n));
  }

  /** Returns the best permutation met on the way. */
  follow(repulsion?: Repulsion): Placement {
    const { X, relaxation } = this;
    const convexifying = (relaxation.leastCurvature * FIRST_EPSILON ** (2 - POWER)) / (POWER * (1 - POWER));
    const firstSigma = Math.min(convexifying, -1);
    [this.sigma, this.epsilon, this.repulsion] = [firstSigma, FIRST_EPSILON, repulsion];
    X.fill(1 / relaxation.n);
    let best: Placement | undefined;
    for (let stage = 1; ; stage++) {
      const found = this.minimize(stage);
      if (best && best.cost <= found.cost) this.epsilon = Math.max(EPSILON_DECAY * this.epsilon, MIN_EPSILON);
      else best = found;
      if (this.fractionality() <= INTEGRALITY || this.sigma >= MAX_SIGMA || this.isOver) return best;
      this.sigma = nextSigma(this.sigma, firstSigma);
    }
  }

  private get isOver(): boolean {
    return this.search.incumbent.isOptimal || this.pace.isDue();
  }

  /** Projected gradient steps of Barzilai and Borwein, with the nonmonotone search of Zhang and Hager. */
  private minimize(stage: number): Placement {
    const moveTolerance =
      Math.max(FIRST_MOVE_TOLERANCE / stage ** 3, MIN_MOVE_TOLERANCE) * Math.sqrt(this.relaxation.n);
    const changeTolerance = Math.max(FIRST_CHANGE_TOLERANCE / stage ** 3, MIN_CHANGE_TOLERANCE);
    this.startStage();
    const found: Placement[] = [];
    const error = this.fractionality();
    for (let k = 0, reference = this.value, weight = 1; k < this.pace.stageSteps; k++) {
      this.search.iterate('lp', error);
      const before = this.value;
      if (k > 0) this.findDirection();
      const length = this.searchLine(reference);
      if (this.pace.stageSteps >= MAX_STAGE_STEPS) found.push(...this.round());
      const moved = length * Math.sqrt(dot(this.direction, this.direction));
      const isSettled =
        moved <= moveTolerance && Math.abs(this.value - before) <= changeTolerance * (1 + Math.abs(before));
      if ((isSettled && k + 1 >= MIN_STAGE_STEPS) || this.isOver) break;
      this.chooseStep(length, k % 2 === 0);
      reference =
        (REFERENCE_MEMORY * weight * reference + this.value) / (weight = REFERENCE_MEMORY * weight + 1);
    }
    return cheapest([...found, ...this.round()]);
  }

  private startStage(): void {
    const { X } = this;
    this.rounded = [];
    this.takeFirstDirection();
    if (normInf(this.direction) > STATIONARY) return;
    scale(X, 1 - PERTURBATION, X);
    addPermutation(X, PERTURBATION, this.search.randomPermutation());
    this.takeFirstDirection();
  }

  private takeFirstDirection(): void {
    const { X, smoothGradient, relaxation, repulsion } = this;
    this.curve(smoothGradient, X);
    const quadratic = dot(X, smoothGradient);
    combine(smoothGradient, 1, smoothGradient, 1, relaxation.C);
    if (repulsion) combine(smoothGradient, 1, smoothGradient, 2 * repulsion.mu, repulsion.anchor);
    this.powers = powerSum(X, this.epsilon, this.powerGradient);
    this.value = dot(X, smoothGradient) - quadratic / 2 + this.sigma * this.powers;
    combine(this.gradient, 1, smoothGradient, this.sigma, this.powerGradient);
    this.setStep(FIRST_STEP);
    this.findDirection();
  }

  /** out = the Hessian of the quadratic part of F, times D */
  private curve(out: Vector, D: Vector): void {
    this.relaxation.multiply(out, D);
    if (this.repulsion) combine(out, 1, out, -2 * this.repulsion.mu, D);
  }

  private findDirection(): void {
    const { X, direction, work } = this;
    combine(work, 1, X, -this.step, this.gradient);
    this.polytope.project(direction, work);
    combine(direction, 1, direction, -1, X);
  }

  /** Moves X, and returns the share of the direction that it took. */
  private searchLine(reference: number): number {
    const { X, direction, smoothGradient, gradient, earlier, sigma, work: curved } = this;
    this.curve(curved, direction);
    const [slope, smoothSlope, curvature] = [gradient, smoothGradient, curved].map((v) => dot(v, direction));
    const smoothValue = this.value - sigma * this.powers;
    let length = 1;
    for (let trial = 0; ; trial++, length *= BACKTRACKING) {
      combine(earlier, 1, X, length, direction);
      this.powers = powerSum(earlier, this.epsilon, this.powerGradient);
      this.value = smoothValue + length * (smoothSlope + (length * curvature) / 2) + sigma * this.powers;
      if (this.value <= reference + ARMIJO * length * slope || trial === MAX_BACKTRACKS) break;
    }
    X.set(earlier);
    earlier.set(gradient);
    combine(smoothGradient, 1, smoothGradient, length, curved);
    combine(gradient, 1, smoothGradient, sigma, this.powerGradient);
    return length;
  }

  private chooseStep(length: number, isLong: boolean): void {
    const { direction, sums } = this;
    secantSums(this.gradient, this.earlier, direction, sums);
    const [changeSquared, curvature] = [sums[0], Math.abs(sums[2])];
    this.setStep(
      length * (isLong ? dot(direction, direction) / curvature : curvature / changeSquared) || FIRST_STEP,
    );
  }

  private setStep(wanted: number): void {
    const step = clip(wanted, MIN_STEP, MAX_REACH / (normInf(this.gradient) || 1));
    this.polytope.scaleMultipliers(step / this.step);
    this.step = step;
  }

  /** Rounds X, and descends by swaps from what the last step did not give already. */
  private round(): Placement[] {
    const fresh = roundGreedily(this.relaxation.n, this.X).filter((p, k, both) =>
      [...this.rounded, ...both.slice(0, k)].every((seen) => p.some((place, i) => place !== seen[i])),
    );
    this.rounded = [...fresh, ...this.rounded].slice(0, 2);
    const noisy = fresh.length > 0 && this.pace === UNHURRIED ? this.roundByChance() : [];
    // The noisy ones may become the answer, but do not steer the path.
    return this.search.descend([...fresh, ...noisy]).slice(0, fresh.length);
  }

  /** Rounds X after adding noise to its support, so that the descents also start from its other likely permutations. */
  private roundByChance(): Int32Array[] {
    const { X, work } = this;
    for (let k = 0; k < X.length; k++) work[k] = X[k] > SUPPORT ? X[k] + this.search.random() : 0;
    return roundGreedily(this.relaxation.n, work);
  }

  private fractionality(): number {
    return powerSum(this.X, Number.MIN_VALUE, this.work) / this.relaxation.n - 1;
  }
}

/** Sigma halves until it is above -1, passes through 0, and then doubles. */
function nextSigma(sigma: number, first: number): number {
  if (sigma <= -1) return sigma / 2;
  if (sigma < 0) return 0;
  return sigma === 0 ? -first / 2 ** Math.ceil(Math.log2(-first)) : 2 * sigma;
}
