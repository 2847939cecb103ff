// The dual of the projection onto the nonnegative matrices with given margins b:
//   minimize |X(y)|^2 / 2 - b'y,  where X(y) = max(G + u e' + e v', 0) and y = (u, v).
import type { Margins } from '../../../lib/margins.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, combine, combineDot, dot, normInf, scale } from '../../../lib/vector.js';
import { backtrack } from '../../iterative/backtrack.js';

/** A sum over all the entries has this many times the rounding of one term of its size. */
export const SUM_NOISE = 100;

export class MarginDual {
  readonly y: Vector;
  /** The margins of X, less b. */
  readonly gradient: Vector;
  /** |gradient| / |b| */
  error = Infinity;
  /** The largest entry of b. */
  unit = 1;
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

  /** See `backtrack`. */
  search(direction: Vector, first = 1, allowance = 0): [step: number, change: number] {
    const { y, origin, gradient, squares } = this;
    const linear = dot(this.b, direction);
    origin.set(y);
    const moveTo = (step: number): [number, number] => {
      combine(y, 1, origin, step, direction);
      this.evaluate();
      return [(this.squares - squares) / 2 - step * linear, dot(gradient, direction)];
    };
    return backtrack(
      { slope: dot(gradient, direction), size: SUM_NOISE * (squares + this.unit * normInf(y)), moveTo },
      first,
      allowance,
    );
  }
}
