// Nesterov's extrapolation, with the restart of O'Donoghue and Candes, "Adaptive restart for accelerated gradient
// schemes".
import { copyOf } from '../../lib/allocate.js';
import { type Vector, combine, dot } from '../../lib/vector.js';

export class Momentum {
  /** The extrapolated point, at which the next step starts. */
  readonly ahead: Vector;
  /** Grows by about a half in each step since the last restart. */
  t = 1;
  private readonly last: Vector;

  /** The first `watched` entries decide on restarts. */
  constructor(
    start: Vector,
    private readonly watched = start.length,
  ) {
    [this.ahead, this.last] = [copyOf(start), copyOf(start)];
  }

  /** Takes the point that a step from `ahead` has reached. */
  advance(reached: Vector): void {
    const { ahead, last: move, watched } = this;
    combine(move, 1, reached, -1, move);
    combine(ahead, 1, ahead, -1, reached);
    if (dot(ahead.subarray(0, watched), move.subarray(0, watched)) > 0) this.t = 1;
    const next = (1 + Math.sqrt(1 + 4 * this.t ** 2)) / 2;
    combine(ahead, 1, reached, (this.t - 1) / next, move);
    this.last.set(reached);
    this.t = next;
  }
}
