// The dual of the projection onto the nonnegative matrices with given margins b:
//   minimize |X(y)|^2 / 2 - b'y,  where X(y) = max(G + u e' + e v', 0) and y = (u, v).
import type { Margins } from '../../../lib/margins.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, clip, combine, combineDot, dot, normInf, scale } from '../../../lib/vector.js';

const ARMIJO = 1e-4;
const MAX_BACKTRACKS = 30;
/** Two values of the function that are closer than this share of its terms differ mostly by rounding. */
const VALUE_NOISE = 1e-11;

export class MarginDual {
  readonly y: Vector;
  /** The margins of X, less b. */
  readonly gradient: Vector;
  /** |gradient| / |b| */
  error = Infinity;
  /** The largest entry of b. */
  unit = 1;
  /** What the last search changed in the function. */
  change = 0;
  private readonly b: Vector;
  private readonly origin: Vector;
  private squares = 0;

  constructor(
    readonly margins: Margins,
    public G: Vector,
    private readonly wanted: Vector,
  ) {
    [this.y, this.gradient, this.b, this.origin] = [0, 1, 2, 3].map(() => margins.vector());
  }

  /** Makes b a multiple of the wanted margins. */
  inflate(factor: number): void {
    scale(this.b, factor, this.wanted);
    this.unit = normInf(this.b);
  }

  start(): void {
    this.margins.start(this.y, this.G, this.b);
  }

  evaluate(): void {
    const { gradient, b } = this;
    checkDeadline();
    this.squares = this.margins.sweep(gradient, this.G, this.y);
    this.error = Math.sqrt(combineDot(gradient, 1, gradient, -1, b, gradient) / dot(b, b));
  }

  /**
   * Backtracks from `first` until the function has fallen enough, or has risen by less than `allowance`.
   * Returns the step, or 0 with the point unchanged.
   */
  search(direction: Vector, first = 1, allowance = 0): number {
    const { y, origin, gradient, squares } = this;
    const [slope, linear] = [dot(gradient, direction), dot(this.b, direction)];
    if (!(slope < 0)) return 0;
    const noise = VALUE_NOISE * (squares + this.unit * normInf(y));
    origin.set(y);
    for (let step = first, trial = 0; trial < MAX_BACKTRACKS; trial++) {
      combine(y, 1, origin, step, direction);
      this.evaluate();
      const measured = (this.squares - squares) / 2 - step * linear;
      // The slopes keep their digits, and give the exact change while the support stays the same.
      this.change = Math.abs(measured) > noise ? measured : (step * (slope + dot(gradient, direction))) / 2;
      if (this.change <= allowance + ARMIJO * step * slope) return step;
      step *= clip((step * slope) / (2 * (step * slope - this.change)) || 0, 0.1, 0.5);
    }
    y.set(origin);
    this.evaluate();
    return 0;
  }
}
