import { zeros } from '../../lib/allocate.js';
import { BlockAlgebra } from '../../lib/block-algebra.js';
import { allocateCsc } from '../../lib/csc.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import type { Scope } from '../../lib/scope.js';
import { symmetricTimes, transposeFlat } from '../../lib/flat-matrix.js';
import { type Vector, combine, dot, norm, scale } from '../../lib/vector.js';
import type { Lagrangian } from './lagrangian.js';
import type { Quadric } from './quadric.js';

const MAX_BACKTRACKS = 40;
const ARMIJO = 1e-2;
/** A point is central once the squared Newton decrement is below this. */
const CENTRAL = 0.25;
const MAX_CENTERING_STEPS = 100;

/**
 * Maximizes the dual plus  weight (log det H + sum of log multipliers)  by Newton's method. The barrier finds the
 * optimum even where H is singular there, which is the hard case of a trust region.
 */
export class DualBarrier {
  private readonly algebra: BlockAlgebra;
  private readonly inverse: Vector;
  private readonly products: Vector[] = [];
  private readonly mirrored: Vector;

  constructor(
    scope: Scope,
    private readonly lagrangian: Lagrangian,
    private readonly objective: Quadric,
  ) {
    const n = lagrangian.x.length;
    this.algebra = new BlockAlgebra(scope, Int32Array.of(n), allocateCsc(0, 0), new Int32Array(0));
    [this.inverse, this.mirrored] = [zeros(n * n), zeros(n * n)];
  }

  /** Moves positive multipliers that make H definite, and leaves the Lagrangian at them. False if it gets stuck. */
  center(
    constraints: readonly Quadric[],
    multipliers: Vector,
    weight: number,
    isEnough: (bound: number) => boolean,
  ): boolean {
    let merit = this.merit(constraints, multipliers, weight);
    for (let steps = 0; steps < MAX_CENTERING_STEPS && merit > -Infinity; steps++) {
      if (isEnough(this.lagrangian.bound)) return true;
      const [direction, slope] = this.newtonDirection(constraints, multipliers, weight);
      if (slope <= CENTRAL * weight) return true;
      const [origin, before] = [multipliers.slice(), merit];
      let step = 1;
      for (let trial = 0; ; trial++, step /= 2) {
        combine(multipliers, 1, origin, trial < MAX_BACKTRACKS ? step : 0, direction);
        merit = this.merit(constraints, multipliers, weight);
        if (trial === MAX_BACKTRACKS) return false;
        if (merit >= before + ARMIJO * step * slope) break;
      }
    }
    return false;
  }

  /** In proportion to the variance along an axis in the semidefinite relaxation, as of the last Newton step. */
  spread(axis: number): number {
    return this.inverse[axis * (this.lagrangian.x.length + 1)];
  }

  /** Nearly the direction in which the Lagrangian was flattest at the last Newton step. */
  flattestDirection(): Vector {
    const { inverse } = this;
    const n = this.lagrangian.x.length;
    let j = 0;
    for (let i = 1; i < n; i++) if (this.spread(i) > this.spread(j)) j = i;
    const direction = symmetricTimes(inverse, inverse.subarray(j * n, (j + 1) * n));
    scale(direction, 1 / (norm(direction) || 1), direction);
    return direction;
  }

  private merit(constraints: readonly Quadric[], multipliers: Vector, weight: number): number {
    const { lagrangian } = this;
    if (!multipliers.every((value) => value > 0)) return -Infinity;
    if (lagrangian.evaluate(this.objective, constraints, multipliers) === -Infinity) return -Infinity;
    return (
      lagrangian.value +
      weight * [...lagrangian.factor.pivots, ...multipliers].reduce((sum, value) => sum + Math.log(value), 0)
    );
  }

  private newtonDirection(
    constraints: readonly Quadric[],
    multipliers: Vector,
    weight: number,
  ): [Vector, number] {
    const { inverse, products, mirrored, algebra } = this;
    const { x, factor } = this.lagrangian;
    const [n, m] = [x.length, constraints.length];
    const [system, gradient] = [new DenseCholesky(m), zeros(m)];
    const normals = constraints.map((q) => q.gradient(x));
    algebra.invert(inverse, { l: factor.matrix, d: factor.pivots });
    constraints.forEach((q, a) => {
      const product = (products[a] ??= zeros(n * n)).fill(0);
      if (!q.isDiagonal) algebra.addProduct(product, inverse, q.H);
      else
        q.H.forEach(
          (entry, j) =>
            entry && scale(product.subarray(j * n, (j + 1) * n), entry, inverse.subarray(j * n, (j + 1) * n)),
        );
      let trace = 0;
      for (let j = 0; j < n; j++) trace += product[j * (n + 1)];
      transposeFlat(n, product, mirrored);
      gradient[a] = q.value(x, normals[a]) + weight * (trace + 1 / multipliers[a]);
      const solved = normals[a].slice();
      factor.solveInPlace(solved);
      for (let b = 0; b <= a; b++)
        system.matrix[a + b * m] = dot(solved, normals[b]) + weight * dot(mirrored, products[b]);
      system.matrix[a * (m + 1)] += weight / multipliers[a] ** 2;
    });
    const direction = gradient.slice();
    system.factor();
    system.solveInPlace(direction);
    return [direction, dot(direction, gradient)];
  }
}
