import { flags, zeros } from '../../lib/allocate.js';
import { freeGradient, maxStepInBox, stepInBox } from '../../lib/box.js';
import { AT_LOWER, AT_UPPER, FIXED, FREE } from '../../lib/dual-search.js';
import { type Vector, combine, divideEach, multiplyEach, scale } from '../../lib/vector.js';
import type { Projector } from '../polyhedron/projector.js';
import type { Iterate, Move, Region } from './region.js';

/** A row within this share of its terms of a side is on it. */
const ACTIVE_SLACK = 1e-13;
/** What rounding leaves of a row's value, as a share of its terms. No projection can do better. */
const ROUNDING = 1e-14;
/** The relative accuracy of a projected step. */
const STEP_ACCURACY = 1e-11;

/** Projections work on the step from x, not on the new point, so they stay accurate as the steps shrink. */
export class PolyhedralRegion implements Region {
  readonly hasRows = true;
  readonly lower: Vector;
  readonly upper: Vector;
  /** The side that each row is held at. */
  private readonly rows: Int8Array;
  private readonly columns: Int8Array;
  private readonly activity: Vector;
  private readonly sizes: Vector;
  private readonly multipliers: Vector;
  private readonly rowWork: Vector;
  private readonly columnWork: Vector;
  private readonly errors = zeros(4);

  /** `maxDrift` is the relative residual of a row at which x is put back onto its face. */
  constructor(
    private readonly projector: Projector,
    public maxDrift: number,
  ) {
    const { A, lower, upper } = projector.polyhedron;
    [this.lower, this.upper] = [lower, upper];
    [this.rows, this.columns] = [flags(A.rows), flags(A.cols)];
    [this.activity, this.sizes] = [zeros(A.rows), zeros(A.rows)];
    [this.multipliers, this.rowWork] = [zeros(A.rows), zeros(A.rows)];
    this.columnWork = zeros(A.cols);
  }

  get face(): Region['face'] {
    return { A: this.projector.polyhedron.A, rows: this.rows };
  }

  rowDuals(): Vector {
    return multiplyEach(zeros(this.rows.length), this.multipliers, this.projector.rowScale);
  }

  startFrom(rowDuals: Vector): void {
    divideEach(this.multipliers, rowDuals, this.projector.rowScale);
  }

  projectStep(d: Vector, { x, g }: Iterate, step: number, onFace: boolean): boolean {
    const { dual } = this.projector;
    this.centerOn(x, onFace, false);
    scale(dual.multipliers, step, this.multipliers);
    this.projector.solve(g, -step);
    d.set(dual.x);
    scale(this.multipliers, 1 / step, dual.multipliers);
    return d.some((move, j) => dual.columns[j] !== FREE && move !== 0);
  }

  settle(x: Vector, move: Move): boolean {
    if (this.findFace(x, move) <= this.maxDrift) return false;
    const { dual } = this.projector;
    // The face itself may be empty, if rounding has let in one row too many.
    for (const onFace of [true, false]) {
      this.centerOn(x, onFace, true);
      dual.multipliers.fill(0);
      if (this.projector.solve(x, 0) !== 'solved' && onFace) continue;
      stepInBox(this, x, x, 1, dual.x);
      const drift = this.findFace(x, onFace ? 'face' : 'projection');
      this.maxDrift = Math.max(this.maxDrift, 2 * drift);
      break;
    }
    return true;
  }

  measure(at: Iterate): void {
    const { A } = this.projector.dual;
    const { multipliers, rowWork, columnWork, errors, rows } = this;
    // Correcting the last multipliers keeps digits, and on a degenerate face stays near a valid choice.
    for (let i = 0; i < rows.length; i++) if (rows[i] === FREE) multipliers[i] = 0;
    A.multiplyTransposed(columnWork, multipliers);
    combine(at.faceGradient, 1, at.g, -1, columnWork);
    this.subtractRowSpace(at.faceGradient, at.x);
    combine(multipliers, 1, multipliers, 1, rowWork);
    at.activeCount = freeGradient(this, at.faceGradient, at.x, at.faceGradient, errors);

    // E itself would take a projection. Multipliers of the wrong sign stand in for it.
    let [largest, squared] = [errors[1], errors[3]];
    for (let i = 0; i < rows.length; i++) {
      at.activeCount += Number(rows[i] !== FREE);
      const wrong = rows[i] === FIXED ? 0 : Math.max(0, -rows[i] * multipliers[i]);
      largest = Math.max(largest, wrong);
      squared += wrong * wrong;
    }
    at.localError = errors[0];
    at.globalError = largest;
    at.localShare = Math.sqrt(errors[2] / squared);
  }

  restrict(d: Vector, x: Vector): void {
    this.subtractRowSpace(d, x);
    freeGradient(this, d, x, d, this.errors);
  }

  maxStep(x: Vector, d: Vector): number {
    const { rowLower, rowUpper } = this.projector.polyhedron;
    const { rows, activity, rowWork: rates } = this;
    this.projector.dual.A.multiply(rates, d);
    let step = maxStepInBox(this, x, d);
    for (let i = 0; i < rows.length; i++) {
      if (rows[i] !== FREE || rates[i] === 0) continue;
      step = Math.min(step, ((rates[i] > 0 ? rowUpper[i] : rowLower[i]) - activity[i]) / rates[i]);
    }
    return step;
  }

  /** v -= A'u for the u, left in rowWork, that best fits the free part of v with the active rows. */
  private subtractRowSpace(v: Vector, x: Vector): void {
    const { rowWork, columnWork, projector } = this;
    projector.selectFace(this.rows, this.columns);
    freeGradient(this, columnWork, x, v, this.errors);
    projector.dual.A.multiply(rowWork, columnWork);
    projector.solveFace(rowWork);
    projector.dual.A.multiplyTransposed(columnWork, rowWork);
    combine(v, 1, v, -1, columnWork);
  }

  /** Moves the projector's polyhedron by -x. Unless `isExact`, x is taken to satisfy its rows without error. */
  private centerOn(x: Vector, onFace: boolean, isExact: boolean): void {
    const { dual, polyhedron: p } = this.projector;
    const { rows, columns, activity, sizes } = this;
    for (let j = 0; j < x.length; j++) {
      const isHeld = onFace && columns[j] !== FREE;
      dual.lower[j] = isHeld ? 0 : p.lower[j] - x[j];
      dual.upper[j] = isHeld ? 0 : p.upper[j] - x[j];
    }
    for (let i = 0; i < rows.length; i++) {
      let below = p.rowLower[i] - activity[i];
      let above = p.rowUpper[i] - activity[i];
      if (!isExact) {
        below = rows[i] === AT_LOWER || rows[i] === FIXED ? 0 : Math.min(below, 0);
        above = rows[i] === AT_UPPER || rows[i] === FIXED ? 0 : Math.max(above, 0);
      }
      dual.rowLower[i] = onFace && rows[i] === AT_UPPER ? above : below;
      dual.rowUpper[i] = onFace && rows[i] === AT_LOWER ? below : above;
      dual.slack[i] = (isExact ? this.maxDrift / 10 : ROUNDING) * (sizes[i] + this.projector.rowUnit(i));
    }
    dual.tolerance = STEP_ACCURACY;
  }

  /** Sets the face at x, and returns the largest relative residual of a row that is on it or violated. */
  private findFace(x: Vector, move: Move): number {
    const { dual, polyhedron: p } = this.projector;
    const { rows, columns, activity, sizes } = this;
    dual.A.multiplyWithSizes(activity, sizes, x);
    for (let j = 0; j < x.length; j++) columns[j] = x[j] === p.lower[j] || x[j] === p.upper[j] ? FIXED : FREE;
    let drift = 0;
    for (let i = 0; i < rows.length; i++) {
      const size = sizes[i] + this.projector.rowUnit(i);
      if (move !== 'face') {
        // A row stays only if the projection kept it there, or if it is on its side all the same.
        const isPinned = dual.rowLower[i] === dual.rowUpper[i];
        const pull = isPinned ? rows[i] : Math.sign(dual.multipliers[i]);
        rows[i] = move === 'projection' || pull === rows[i] ? pull : FREE;
      }
      if (p.rowLower[i] === p.rowUpper[i]) rows[i] = FIXED;
      else if (activity[i] - p.rowLower[i] <= ACTIVE_SLACK * size) rows[i] = AT_LOWER;
      else if (p.rowUpper[i] - activity[i] <= ACTIVE_SLACK * size) rows[i] = AT_UPPER;
      if (rows[i] === FREE) continue;
      drift = Math.max(
        drift,
        Math.abs((rows[i] === AT_UPPER ? p.rowUpper[i] : p.rowLower[i]) - activity[i]) / size,
      );
    }
    return drift;
  }
}
