import { flags, zeros } from '../../lib/allocate.js';
import { AT_LOWER, AT_UPPER, type DualPoint, FIXED, FREE } from '../../lib/dual-search.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combine, normInf } from '../../lib/vector.js';
import { type Polyhedron, admissible } from './polyhedron.js';

/**
 * The dual of projecting a point onto a polyhedron whose rows have unit length, at one choice of multipliers.
 * Its maximizer gives the projection as x = clip(z), where z = point + A' multipliers.
 *
 * z is only ever moved by small changes, never recomputed. Rounding then perturbs the point a little, instead
 * of limiting how well x can satisfy the rows.
 */
export class ProjectionDual implements DualPoint {
  readonly A: NativeMatrix;
  // A caller may change the bounds between projections.
  readonly lower: Vector;
  readonly upper: Vector;
  readonly rowLower: Vector;
  readonly rowUpper: Vector;

  readonly multipliers: Vector;
  readonly z: Vector;
  readonly x: Vector;
  readonly columns: Int8Array;
  readonly rows: Int8Array;
  /** A x, and the sum of the magnitudes of its terms. */
  readonly activity: Vector;
  readonly sizes: Vector;
  /** The subgradient of least norm; within a DASA pass, the gradient on the face. */
  readonly gradient: Vector;

  /** A row is satisfied within tolerance * sizes + slack. */
  tolerance = 0;
  readonly slack: Vector;
  /** The largest entry of the subgradient; the same over rows with a nonzero multiplier or an equality. */
  error = Infinity;
  activeError = Infinity;
  /** The largest entry of the subgradient over what its row allows. */
  excess = Infinity;

  constructor(scope: Scope, p: Polyhedron) {
    const { rows, cols } = p.A;
    this.A = new NativeMatrix(scope, p.A);
    [this.lower, this.upper] = [p.lower.slice(), p.upper.slice()];
    [this.rowLower, this.rowUpper] = [p.rowLower.slice(), p.rowUpper.slice()];
    [this.z, this.x] = [zeros(cols), zeros(cols)];
    [this.multipliers, this.gradient] = [zeros(rows), zeros(rows)];
    [this.activity, this.sizes, this.slack] = [zeros(rows), zeros(rows), zeros(rows)];
    [this.columns, this.rows] = [flags(cols), flags(rows)];
  }

  get isSolved(): boolean {
    return this.excess <= 1;
  }

  /** Turns to the projection of `factor` times a vector, from the multipliers as they stand. */
  aimAt(vector: Vector, factor = 1): void {
    const { multipliers, rowLower, rowUpper } = this;
    for (let i = 0; i < multipliers.length; i++)
      multipliers[i] = admissible(multipliers[i], rowLower[i], rowUpper[i]);
    this.A.multiplyTransposed(this.z, multipliers);
    combine(this.z, 1, this.z, factor, vector);
    this.measure();
  }

  /** Sets x, the states and the errors from z and the multipliers. Violated rows count as active. */
  measure(): void {
    this.classifyColumns();
    this.A.multiplyWithSizes(this.activity, this.sizes, this.x);
    const { multipliers, rowLower, rowUpper, activity, sizes, slack, gradient, rows, tolerance } = this;
    let [error, activeError, excess] = [0, 0, 0];
    for (let i = 0; i < rows.length; i++) {
      const below = rowLower[i] - activity[i];
      const above = rowUpper[i] - activity[i];
      const allowed = tolerance * sizes[i] + slack[i];
      const pull = multipliers[i] || (below > 0 ? 1 : above < 0 ? -1 : 0);
      rows[i] = rowLower[i] === rowUpper[i] ? FIXED : Math.sign(pull);
      const size = Math.abs((gradient[i] = pull > 0 ? below : pull < 0 ? above : 0));
      error = Math.max(error, size);
      if (multipliers[i] !== 0 || rows[i] === FIXED) activeError = Math.max(activeError, size);
      if (size > excess * allowed) excess = size / allowed;
    }
    [this.error, this.activeError, this.excess] = [
      error,
      activeError,
      Number.isNaN(error + normInf(sizes)) ? NaN : excess,
    ];
  }

  /** Sets the gradient for the present states, with x as it stands, and returns its largest entry. */
  measureFace(): number {
    const { rowLower, rowUpper, activity, gradient, rows } = this;
    this.A.multiply(activity, this.x);
    let largest = 0;
    for (let i = 0; i < rows.length; i++) {
      gradient[i] = rows[i] === FREE ? 0 : (rows[i] === AT_UPPER ? rowUpper[i] : rowLower[i]) - activity[i];
      largest = Math.max(largest, Math.abs(gradient[i]));
    }
    return largest;
  }

  private classifyColumns(): void {
    const { z, x, lower, upper, columns } = this;
    for (let j = 0; j < z.length; j++) {
      const state =
        lower[j] === upper[j] ? FIXED : z[j] < lower[j] ? AT_LOWER : z[j] > upper[j] ? AT_UPPER : FREE;
      columns[j] = state;
      x[j] = state === FREE ? z[j] : state === AT_UPPER ? upper[j] : lower[j];
    }
  }
}
