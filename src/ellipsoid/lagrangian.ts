// The Lagrangian dual: for any multipliers that are not negative and make the sum convex, the least value of
// objective + sum of multipliers times constraints is a lower bound. Every bound here is one of these.
import { zeros } from '../../lib/allocate.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import { checkDeadline } from '../../lib/runtime.js';
import { type Vector, combine, dot, norm, scale } from '../../lib/vector.js';
import type { Quadric } from './quadric.js';

export class Lagrangian {
  /** Its minimizer and its least value at the last multipliers, and that value less what rounding may have added. */
  readonly x: Vector;
  value = 0;
  bound = 0;
  readonly factor: DenseCholesky;

  constructor(n: number) {
    this.x = zeros(n);
    this.factor = new DenseCholesky(n);
  }

  /** Returns the bound, which is -Infinity unless the sum is strictly convex. */
  evaluate(objective: Quadric, constraints: readonly Quadric[], multipliers: ArrayLike<number>): number {
    const { x, factor } = this;
    const g = objective.g.slice();
    let { constant, uncertainty } = objective;
    objective.addTo(factor.matrix.fill(0), 1);
    constraints.forEach((q, k) => {
      q.addTo(factor.matrix, multipliers[k]);
      combine(g, 1, g, multipliers[k], q.g);
      constant += multipliers[k] * q.constant;
      uncertainty += multipliers[k] * q.uncertainty;
    });
    checkDeadline();
    if (!factor.factor()) return (this.value = this.bound = -Infinity);
    scale(x, -1, g);
    factor.solveInPlace(x);
    this.value = constant + dot(g, x) / 2;
    const bound =
      this.value -
      uncertainty -
      Math.sqrt(x.length) * Number.EPSILON * (Math.abs(constant) + norm(g) * norm(x));
    return (this.bound = Number.isNaN(bound) ? -Infinity : bound);
  }
}
