// Minimizes <C, V V'> over rows of length 1, by the Riemannian trust-region method of Absil, Baker and Gallivan,
// "Trust-region methods on Riemannian manifolds". Steps are measured in variables that give the Hessian a unit diagonal.
import { copyOf, zeros } from '../../../lib/allocate.js';
import { type Csc, diagonalOf } from '../../../lib/csc.js';
import { combineRows, multiplyRows, rowDots } from '../../../lib/factor-rows.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, combineDot, dot, filled, norm } from '../../../lib/vector.js';
import { normalizeRows } from './factor.js';

const MAX_CG_STEPS = 1000;
const CG_REDUCTION = 0.1;
/** A row's curvature counts as at least this share of the norm of its costs. */
const LEAST_CURVATURE = 0.1;
/** Shares of the predicted decrease: below the first a step is refused, below the second the region shrinks, above the third it grows. */
const [ACCEPTED, POOR, GOOD] = [0.05, 0.25, 0.75];

export class Spheres {
  V!: Vector;
  value = 0;
  /** S = C - diag(multipliers), and gradient = S V. */
  multipliers!: Vector;
  gradient!: Vector;
  private radius = 0;
  private work: Vector[] = [];
  private readonly C: NativeMatrix;
  private readonly diagonal: Vector;
  private readonly leastCurvature: Vector;
  private readonly ones: Vector;
  private readonly none: Vector;

  constructor(scope: Scope, cost: Csc, start: Vector) {
    const { rows, columnStarts, rowIndices, values } = cost;
    this.C = new NativeMatrix(scope, cost);
    this.diagonal = diagonalOf(cost);
    [this.ones, this.none] = [filled(rows, 1), zeros(rows)];
    this.leastCurvature = this.none.map((_, j) => {
      const beside = values.slice(columnStarts[j], columnStarts[j + 1]);
      const own = rowIndices.subarray(columnStarts[j], columnStarts[j + 1]).indexOf(j);
      if (own >= 0) beside[own] = 0;
      return Math.max(LEAST_CURVATURE * norm(beside), Number.EPSILON);
    });
    this.restart(start);
  }

  /** Moves to the unit rows nearest to V, which may have another width. */
  restart(V: Vector): void {
    const [gradient, multipliers] = [zeros(V.length), zeros(this.C.rows)];
    this.work = Array.from({ length: 4 }, () => zeros(V.length));
    this.evaluate(V, gradient, multipliers);
    this.accept(V, gradient, multipliers);
    this.radius = Math.sqrt(this.leastCurvature.reduce((sum, value) => sum + value, 0));
  }

  /** Normalizes V, and sets product = C V. */
  private evaluate(V: Vector, product: Vector, multipliers: Vector): void {
    normalizeRows(V, multipliers);
    multiplyRows(product, this.C, this.ones, this.none, V);
    rowDots(multipliers, product, V);
  }

  private accept(V: Vector, product: Vector, multipliers: Vector): void {
    combineRows(
      product,
      this.ones,
      product,
      multipliers.map((value) => -value),
      V,
    );
    [this.V, this.gradient, this.multipliers] = [V, product, multipliers];
    this.value = dot(multipliers, this.ones);
  }

  /** Steihaug's truncated conjugate gradients. Leaves the step in work[0], and returns the predicted decrease. */
  private solveModel(scales: Vector): { decrease: number; isCut: boolean } {
    const [step, residual, direction, product] = this.work;
    const shift = scales.map((scale, i) => -scale * this.multipliers[i]);
    combineRows(residual, scales, this.gradient, this.none, this.gradient);
    combine(direction, -1, residual, 0, residual);
    step.fill(0);
    let squared = dot(residual, residual);
    const goal = CG_REDUCTION ** 2 * squared;
    let [decrease, stepSquared, overlap, directionSquared] = [0, 0, 0, squared];
    for (let k = 0; k < MAX_CG_STEPS && squared > goal; k++) {
      checkDeadline();
      const curvature = multiplyRows(product, this.C, scales, shift, direction, this.V);
      const room = Math.max(0, this.radius ** 2 - stepSquared);
      const longest = room / (Math.sqrt(overlap ** 2 + directionSquared * room) + overlap);
      const length = curvature > 0 ? Math.min(squared / curvature, longest) : longest;
      combine(step, 1, step, length, direction);
      decrease += length * (2 * squared - length * curvature);
      if (length === longest) return { decrease, isCut: true };
      stepSquared += length * (2 * overlap + length * directionSquared);
      const ratio = combineDot(residual, 1, residual, length, product, residual) / squared;
      combine(direction, -1, residual, ratio, direction);
      squared *= ratio;
      overlap = ratio * (overlap + length * directionSquared);
      directionSquared = squared + ratio ** 2 * directionSquared;
    }
    return { decrease, isCut: false };
  }

  /** Tries one step, and resizes the region. */
  step(): void {
    const { diagonal, leastCurvature, work } = this;
    const scales = this.multipliers.map(
      (value, i) => Math.max(diagonal[i] - value, leastCurvature[i]) ** -0.5,
    );
    const { decrease, isCut } = this.solveModel(scales);
    const [trial, product, moved] = work;
    const length = norm(trial);
    const multipliers = copyOf(this.none);
    combineRows(trial, this.ones, this.V, scales, trial);
    this.evaluate(trial, product, multipliers);
    // As <S (T + V), T - V>, the change keeps its digits when it is far below the objective.
    combineRows(
      moved,
      this.ones,
      product,
      this.multipliers.map((value) => -value),
      trial,
    );
    combine(moved, 1, moved, 1, this.gradient);
    const share = combineDot(work[3], 1, this.V, -1, trial, moved) / decrease;
    if (!(share > POOR)) this.radius = length / 4;
    else if (share > GOOD && isCut) this.radius *= 2;
    if (share > ACCEPTED) {
      [work[0], work[1]] = [this.V, this.gradient];
      this.accept(trial, product, multipliers);
    }
  }
}
