import { zeros } from '../../lib/allocate.js';
import { type Vector, combine, combineDot, dot, scale } from '../../lib/vector.js';
import type { LinearMap } from '../iterative/conjugate-gradient.js';

interface Pair {
  readonly s: Vector;
  readonly y: Vector;
  curvature: number;
  weight: number;
}

/** The limited-memory BFGS approximation of an inverse Hessian. Its storage is taken as it fills. */
export class QuasiNewton {
  /** Oldest first; only the first `count` are in use. */
  private readonly pairs: Pair[] = [];
  count = 0;

  constructor(readonly capacity: number) {}

  /** Remembers the move `step` d, over which the gradient changed from `old` to g. */
  remember(step: number, d: Vector, g: Vector, old: Vector): void {
    const { pairs } = this;
    if (this.count === this.capacity) pairs.push(pairs.shift()!);
    else this.count++;
    const pair = (pairs[this.count - 1] ??= {
      s: zeros(d.length),
      y: zeros(d.length),
      curvature: 0,
      weight: 0,
    });
    scale(pair.s, step, d);
    pair.curvature = combineDot(pair.y, 1, g, -1, old, pair.s);
    if (!(pair.curvature > 0)) this.count--;
  }

  /** out = -H g, where H starts from `scaling` times the preconditioner. Needs at least one pair. */
  descend(out: Vector, g: Vector, scaling: number, precondition?: LinearMap): void {
    const { pairs, count } = this;
    let product = combineDot(out, -1, g, 0, g, pairs[count - 1].s);
    for (let k = count - 1; k >= 0; k--) {
      const pair = pairs[k];
      pair.weight = product / pair.curvature;
      const factor = k > 0 ? 1 : scaling;
      product = combineDot(out, factor, out, -factor * pair.weight, pair.y, k > 0 ? pairs[k - 1].s : pair.y);
    }
    if (precondition) {
      precondition(out, out);
      product = dot(out, pairs[0].y);
    }
    for (let k = 0; k < count; k++) {
      const pair = pairs[k];
      const weight = pair.weight - product / pair.curvature;
      if (k + 1 < count) product = combineDot(out, 1, out, weight, pair.s, pairs[k + 1].y);
      else combine(out, 1, out, weight, pair.s);
    }
  }
}
