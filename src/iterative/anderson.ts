// Walker and Ni, "Anderson acceleration for fixed-point iterations", with a safeguard after Zhang, O'Donoghue and
// Boyd, "Globally convergent type-I Anderson acceleration for nonsmooth fixed-point iterations".
import { zeros } from '../../lib/allocate.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import { type Vector, combine, dot, scale } from '../../lib/vector.js';

/** An extrapolation is taken back if the residual that follows it is this many times the one before. */
const MAX_GROWTH = 2;
/** Shares of the differences' and of the last residual's squares. The second bounds the weights on a steady drift. */
const [RIDGE, DRIFT_RIDGE] = [1e-8, 1e-4];

/** An application of the map: where it led, and that less where it began. */
interface Step {
  readonly image: Vector;
  readonly residual: Vector;
  /** Of the residual with that of each step, by slot. */
  readonly products: Vector;
  readonly slot: number;
}

export class Anderson {
  /** Oldest first. */
  private readonly steps: Step[] = [];
  private readonly spares: Step[] = [];
  private origin: Vector | undefined;
  private hasOrigin = false;
  private hasExtrapolated = false;

  /** It combines up to `depth` + 1 images, and holds two vectors for each. */
  constructor(private readonly depth: number) {}

  /** Forgets all, for when the map has changed. */
  restart(): void {
    this.spares.push(...this.steps.splice(0));
    this.hasOrigin = this.hasExtrapolated = false;
  }

  /** Takes the image of the point that the last call left, and returns whether it has put a better one there. */
  advance(point: Vector): boolean {
    if (this.hasOrigin) this.record(point);
    const [before, last] = [this.steps.at(-2), this.steps.at(-1)];
    const hasFailed = this.hasExtrapolated && !(squareOf(last!) <= MAX_GROWTH ** 2 * squareOf(before!));
    if (hasFailed) {
      point.set(before!.image);
      this.restart();
    } else this.hasExtrapolated = before !== undefined && this.extrapolate(point);
    (this.origin ??= zeros(point.length)).set(point);
    this.hasOrigin = true;
    return hasFailed || this.hasExtrapolated;
  }

  private record(image: Vector): void {
    const { steps, depth } = this;
    const step = (steps.length > depth ? steps.shift() : this.spares.pop()) ?? {
      image: zeros(image.length),
      residual: zeros(image.length),
      products: zeros(depth + 1),
      slot: steps.length,
    };
    step.image.set(image);
    combine(step.residual, 1, image, -1, this.origin!);
    steps.push(step);
    for (const other of steps)
      other.products[step.slot] = step.products[other.slot] = dot(step.residual, other.residual);
  }

  /** Writes the affine combination of the images whose residuals combine to the least norm. */
  private extrapolate(point: Vector): boolean {
    const [earlier, last] = [this.steps.slice(0, -1), this.steps.at(-1)!];
    const m = earlier.length;
    const weights = Float64Array.from(earlier, ({ slot }) => squareOf(last) - last.products[slot]);
    const system = new DenseCholesky(m);
    let trace = 0;
    earlier.forEach((a, i) => {
      earlier.forEach(
        (b, j) => (system.matrix[i + j * m] = weights[i] + a.products[b.slot] - last.products[b.slot]),
      );
      trace += system.matrix[i * (m + 1)];
    });
    for (let i = 0; i < m; i++) system.matrix[i * (m + 1)] += RIDGE * trace + DRIFT_RIDGE * squareOf(last);
    if (!system.factor()) return false;
    system.solveInPlace(weights);
    const rest = weights.reduce((sum, weight) => sum - weight, 1);
    if (!Number.isFinite(rest)) return false;
    scale(point, rest, point);
    earlier.forEach(({ image }, i) => combine(point, 1, point, weights[i], image));
    return true;
  }
}

const squareOf = ({ products, slot }: Step): number => products[slot];
