// A point v = (x, A x) with a basis: as many of its entries as there are rows, which follow from the others.
import { flags, zeros } from '../../../lib/allocate.js';
import { BasisFactor } from '../../../lib/basis-factor.js';
import { clipToBox } from '../../../lib/box.js';
import { type Csc, diagonalCsc, sideBySide } from '../../../lib/csc.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, filled, gather } from '../../../lib/vector.js';
import type { Polyhedron } from '../../polyhedron/polyhedron.js';

/** A column joins the first basis only with a pivot of this share of its size; it stays with a far smaller one. */
const FIRST_PIVOT = 1e-4;
const LEAST_PIVOT = 1e-11;
/** For equilibrated data: an entry this near a bound is on it. */
export const ON_BOUND = 1e-11;
/** A start that another method found is on a bound if it is this near, and nearer than its multiplier is large. */
const NEAR_BOUND = 1e-5;

export class BasicPoint {
  /** (A, -I), so that M v = 0. */
  readonly M: NativeMatrix;
  readonly factor: BasisFactor;
  readonly v: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly isBasic: Int8Array;
  /**
   * The start's multipliers of the entries that complete the basis although they are on a bound. Each stays there,
   * with that multiplier, until it leaves the basis. The start thus needs no pivots to become a basic solution.
   */
  readonly held: Vector;
  /** Whether the factor is that of the basis. */
  isSound = false;
  /** Counts the times that the basis lost a column that it was not told to. */
  repairs = 0;
  private readonly rowWork: Vector;
  private readonly column: Vector;
  private columnOwner = -1;

  constructor(scope: Scope, A: Csc) {
    this.M = new NativeMatrix(scope, sideBySide(A, diagonalCsc(filled(A.rows, -1))));
    this.factor = new BasisFactor(scope, this.M.csc);
    [this.v, this.lower, this.upper, this.held] = Array.from({ length: 4 }, () => zeros(this.M.cols));
    [this.rowWork, this.column, this.isBasic] = [zeros(A.rows), zeros(A.rows), flags(this.M.cols)];
  }

  get basic(): Int32Array {
    return this.factor.basic;
  }

  /** Takes new bounds. An entry outside the basis that was on a bound follows it. */
  setBounds(p: Polyhedron): void {
    const { v, lower, upper } = this;
    const n = p.lower.length;
    for (let k = 0; k < v.length; k++) {
      const low = k < n ? p.lower[k] : p.rowLower[k - n];
      const high = k < n ? p.upper[k] : p.rowUpper[k - n];
      if (low === lower[k] && high === upper[k]) continue;
      if (v[k] === lower[k] && low > -Infinity) v[k] = low;
      else if (v[k] === upper[k] && high < Infinity) v[k] = high;
      v[k] = Math.min(Math.max(v[k], low), high);
      this.held[k] = 0;
      lower[k] = low;
      upper[k] = high;
    }
  }

  /** Chooses a basis for x and the reduced gradient z of an earlier solution. */
  startAt(x: Vector, z: Vector): void {
    const { v, lower, upper, isBasic, held } = this;
    v.fill(0).set(x);
    this.M.multiply(this.rowWork, v);
    v.set(this.rowWork, x.length);
    clipToBox(this, v, v);
    for (let k = 0; k < v.length; k++) {
      const nearer = v[k] - lower[k] <= upper[k] - v[k] ? lower[k] : upper[k];
      const push = lower[k] === upper[k] ? z[k] : nearer === lower[k] ? Math.max(z[k], 0) : Math.min(z[k], 0);
      const isOn = Math.abs(v[k] - nearer) <= Math.max(ON_BOUND, Math.min(Math.abs(push), NEAR_BOUND));
      if (isOn) v[k] = nearer;
      isBasic[k] = Number(!isOn);
      held[k] = isOn ? push : 0;
    }
    this.refactor(FIRST_PIVOT);
    for (let k = 0; k < v.length; k++) if (!isBasic[k]) held[k] = 0;
  }

  refactor(leastPivot = LEAST_PIVOT): void {
    const { factor, basic, isBasic, M } = this;
    this.columnOwner = -1;
    if (!(this.isSound = factor.factor(isBasic, leastPivot))) return;
    if (basic.includes(-1)) this.repairs++;
    isBasic.fill(0);
    for (let i = 0; i < basic.length; i++) {
      if (basic[i] < 0) basic[i] = M.cols - M.rows + i;
      isBasic[basic[i]] = 1;
    }
  }

  /** Corrects the basic entries so that M v = 0. */
  settle(): void {
    const { v, basic, rowWork } = this;
    this.M.multiply(rowWork, v);
    this.factor.solve(rowWork);
    for (let i = 0; i < basic.length; i++) v[basic[i]] -= rowWork[i];
  }

  /** Finds the y for which z = g - M'y is 0 on the basis, or else `held`. */
  price(z: Vector, y: Vector, g: Vector, held?: Vector): void {
    gather(g, this.basic, y);
    if (held) combine(y, 1, y, -1, gather(held, this.basic, this.rowWork));
    this.factor.solveTransposed(y);
    this.M.multiplyTransposed(z, y);
    combine(z, 1, g, -1, z);
  }

  /** The inverse of the basis times column k, until the next call. */
  solvedColumn(k: number): Vector {
    if (this.columnOwner === k) return this.column;
    this.addColumn(this.column.fill(0), k, 1);
    this.factor.solve(this.column);
    this.columnOwner = k;
    return this.column;
  }

  /** out = the rates of the basic entries when those in `moving` have these rates. */
  follow(out: Vector, moving: readonly number[], rates: Vector): void {
    if (moving.length === 1) {
      const column = this.solvedColumn(moving[0]);
      return combine(out, -rates[0], column, 0, column);
    }
    out.fill(0);
    for (let j = 0; j < moving.length; j++) this.addColumn(out, moving[j], -rates[j]);
    this.factor.solve(out);
  }

  /** Row `place` of the inverse of the basis, times the listed columns. */
  pivotRow(place: number, columns: readonly number[]): Vector {
    const { columnStarts, rowIndices, values } = this.M.csc;
    const [row, out] = [this.rowWork.fill(0), zeros(columns.length)];
    row[place] = 1;
    this.factor.solveTransposed(row);
    columns.forEach((k, j) => {
      for (let p = columnStarts[k]; p < columnStarts[k + 1]; p++) out[j] += values[p] * row[rowIndices[p]];
    });
    return out;
  }

  /** Puts entry k into the basis, at the place of another. */
  exchange(place: number, k: number): void {
    const leaving = this.basic[place];
    this.isBasic[leaving] = this.held[leaving] = 0;
    this.isBasic[k] = 1;
    const isUpdated = this.factor.replace(place, k, this.solvedColumn(k));
    this.columnOwner = -1;
    if (!isUpdated) this.refactor();
  }

  private addColumn(out: Vector, k: number, factor: number): void {
    const { columnStarts, rowIndices, values } = this.M.csc;
    for (let p = columnStarts[k]; p < columnStarts[k + 1]; p++) out[rowIndices[p]] += factor * values[p];
  }
}
