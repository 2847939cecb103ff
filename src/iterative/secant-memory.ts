// The limited-memory BFGS matrix of Nocedal, "Updating quasi-Newton matrices with limited storage".
import { zeros } from '../../lib/allocate.js';
import { type Vector, combine, combineDot, dot, scale } from '../../lib/vector.js';

/** A pair whose vectors meet at a smaller cosine says nothing of a positive curvature. */
const LEAST_COSINE = 1e-8;

interface Pair {
  readonly step: Vector;
  readonly change: Vector;
  curvature: number;
}

export class SecantMemory {
  /** The step length of Barzilai and Borwein, which is the matrix before any pair is applied. */
  stepLength = 1;
  /** The newest comes first. */
  private pairs: Pair[] = [];
  private spare?: Pair;

  constructor(private readonly capacity: number) {}

  get isEmpty(): boolean {
    return this.pairs.length === 0;
  }

  forget(): void {
    [this.pairs, this.spare] = [[], undefined];
  }

  record(x: Vector, oldX: Vector, gradient: Vector, oldGradient: Vector): void {
    const pair = (this.spare ??= { step: zeros(x.length), change: zeros(x.length), curvature: 0 });
    const { step, change } = pair;
    const stepSquared = combineDot(step, 1, x, -1, oldX, step);
    pair.curvature = combineDot(change, 1, gradient, -1, oldGradient, step);
    const changeSquared = dot(change, change);
    if (!(pair.curvature > LEAST_COSINE * Math.sqrt(stepSquared * changeSquared))) {
      this.stepLength *= 2;
      return;
    }
    this.stepLength = pair.curvature / changeSquared;
    this.spare = this.pairs.unshift(pair) > this.capacity ? this.pairs.pop() : undefined;
  }

  /** out = minus the inverse matrix times the gradient */
  direction(out: Vector, gradient: Vector): void {
    const { pairs, stepLength } = this;
    if (pairs.length === 0) return scale(out, -stepLength, gradient);
    const shares: number[] = [];
    let product = combineDot(out, -1, gradient, 0, gradient, pairs[0].step);
    pairs.forEach(({ change, curvature }, k) => {
      shares.push(product / curvature);
      const factor = k + 1 < pairs.length ? 1 : stepLength;
      product = combineDot(out, factor, out, -factor * shares[k], change, pairs[k + 1]?.step ?? change);
    });
    for (let k = pairs.length - 1; k > 0; k--)
      product = combineDot(
        out,
        1,
        out,
        shares[k] - product / pairs[k].curvature,
        pairs[k].step,
        pairs[k - 1].change,
      );
    combine(out, 1, out, shares[0] - product / pairs[0].curvature, pairs[0].step);
  }
}
