// The one rule for the penalty of every augmented Lagrangian and ADMM here. The papers leave it open.

/** For data scaled to unit size. */
const LEAST = 1e-6;
const GREATEST = 1e8;

/** The errors may differ by this factor, in the geometric mean over a window, before the penalty moves. */
const DEAD_ZONE = 1.5;
const MAX_CHANGE = 2;
/** Windows grow with the changes made, so that the penalty settles and the convergence theory applies. */
const FIRST_WINDOW = 5;
const WINDOW_GROWTH = 1.15;
const MAX_WINDOW = 500;

/** In Newton phases: the factor after an easy subproblem, and after one that its solver could not finish. */
const RAISE = 3;
const RELIEF = 0.5;

const bounded = (sigma: number): number => Math.min(Math.max(sigma, LEAST), GREATEST);

export class Penalty {
  private window = FIRST_WINDOW;
  private count = 0;
  private logRatio = 0;

  /**
   * For ADMM, once an iteration. `penalized` is the error of the constraint that the penalty enforces, and
   * `other` the error that a high penalty makes worse.
   */
  balance(sigma: number, penalized: number, other: number): number {
    this.logRatio += Math.log((penalized + Number.MIN_VALUE) / (other + Number.MIN_VALUE) || 1);
    if (++this.count < this.window) return sigma;
    const ratio = Math.exp(this.logRatio / this.count);
    this.count = this.logRatio = 0;
    if (!(Math.max(ratio, 1 / ratio) > DEAD_ZONE)) return sigma;
    this.window = Math.min(this.window * WINDOW_GROWTH, MAX_WINDOW);
    return bounded(sigma * Math.min(Math.max(Math.sqrt(ratio), 1 / MAX_CHANGE), MAX_CHANGE));
  }

  /** For the method of multipliers, once a subproblem. `rate` is the new penalized error over the last. */
  static afterSubproblem(sigma: number, rate: number, difficulty: 'easy' | 'hard' | 'unsolved'): number {
    if (difficulty === 'unsolved') return bounded(RELIEF * sigma);
    if (difficulty === 'easy') return rate > 0.1 ? bounded(RAISE * sigma) : sigma;
    return rate > 0.5 ? bounded(Math.sqrt(RAISE) * sigma) : sigma;
  }
}
