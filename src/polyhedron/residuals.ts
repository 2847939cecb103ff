// The optimality conditions, measured on unscaled data.
import { zeros } from '../../lib/allocate.js';
import { clipToBox } from '../../lib/box.js';
import { diagonalOf, times, transposeTimes } from '../../lib/csc.js';
import { type Vector, dot, normInf } from '../../lib/vector.js';
import { NEAR_OPTIMAL_FACTOR, type Residuals } from '../core/result.js';
import type { Products } from './operator.js';
import { type Polyhedron, admissible, rowMaxima, sideOf } from './polyhedron.js';
import type { Program } from './program.js';

/** A point within its bounds, with multipliers of the right signs and its measures. */
export interface Assessment {
  readonly x: Vector;
  readonly rowDuals: Vector;
  readonly boundDuals: Vector;
  readonly objective: number;
  readonly residuals: Residuals;
  /** The largest residual, measured so that rows or objectives in tiny units gain nothing. */
  readonly error: number;
  /** The part of the error that is infeasibility. */
  readonly violation: number;
}

/** The largest violation of a row over 1 + the sum of its terms' magnitudes; then with the row's units for the 1. */
export function rowViolations(
  p: Polyhedron,
  x: Vector,
  units: Vector,
  operator?: Products,
): [plain: number, strict: number] {
  const sizes = zeros(p.A.rows);
  const activity = times(p.A, x, undefined, sizes);
  // An operator does not show its terms, so their sum stands in for them, which is stricter.
  operator?.multiply(activity, x);
  if (operator) sizes.set(activity.map(Math.abs));
  let [plain, strict] = [0, 0];
  for (let i = 0; i < activity.length; i++) {
    const violation = Math.max(p.rowLower[i] - activity[i], activity[i] - p.rowUpper[i], 0);
    plain = Math.max(plain, violation / (1 + sizes[i]));
    strict = Math.max(strict, violation / (Math.min(1, units[i] || 1) + sizes[i]));
  }
  return [plain, strict];
}

export function admissibleRowDuals(p: Polyhedron, proposed: Vector): Vector {
  const y = zeros(proposed.length);
  for (let i = 0; i < y.length; i++) y[i] = admissible(proposed[i], p.rowLower[i], p.rowUpper[i]);
  return y;
}

/** The sum of each multiplier times its bound. */
export function support(multipliers: Vector, lower: Vector, upper: Vector): number {
  let sum = 0;
  for (let i = 0; i < multipliers.length; i++)
    sum += multipliers[i] * sideOf(multipliers[i], lower[i], upper[i]);
  return sum;
}

/** Closer to its bound than this share of its value, a variable would widen the gap by losing its multiplier. */
const OFF_BOUND = 1e-3;

/**
 * Splits gradient - A'y into the bounds' multipliers, which overwrite it, and a rest, which is returned.
 * A variable off its bound gets no multiplier if that leaves a rest within `negligible`.
 */
function splitReducedGradient(p: Polyhedron, x: Vector, reduced: Vector, negligible: number): Vector {
  const rest = zeros(x.length);
  for (let j = 0; j < x.length; j++) {
    const whole = reduced[j];
    const isIdle =
      Math.abs(whole) <= negligible &&
      Math.abs(x[j] - sideOf(whole, p.lower[j], p.upper[j])) > OFF_BOUND * Math.abs(x[j]);
    reduced[j] = isIdle ? 0 : admissible(whole, p.lower[j], p.upper[j]);
    rest[j] = whole - reduced[j];
  }
  return rest;
}

/** The test in each variable's own units is there to catch gross errors, and is this much looser. */
const OWN_UNITS_ALLOWANCE = 100;

/** Measures points of one linear or quadratic program. */
export class Assessor {
  private readonly rowUnits: Vector;
  private readonly objectiveUnit: number;

  constructor(
    private readonly program: Program,
    private readonly tolerance: number,
  ) {
    this.rowUnits = rowMaxima(program.polyhedron.A);
    this.objectiveUnit = Math.min(
      1,
      Math.max(normInf(program.c), program.Q ? normInf(program.Q.values) : 0) || 1,
    );
  }

  assess(point: Vector, multipliers: Vector): Assessment {
    const { polyhedron: p, c, Q, offset, operator } = this.program;
    const x = clipToBox(p, zeros(c.length), point);
    const rowDuals = admissibleRowDuals(p, multipliers);
    const Qx = Q && times(Q, x);
    const boundDuals = transposeTimes(p.A, rowDuals);
    operator?.multiplyTransposed(boundDuals, rowDuals);
    const gradientSize = Math.max(normInf(c), Qx ? normInf(Qx) : 0, normInf(boundDuals));
    for (let j = 0; j < x.length; j++) boundDuals[j] = c[j] + (Qx ? Qx[j] : 0) - boundDuals[j];
    const rest = splitReducedGradient(p, x, boundDuals, this.tolerance * (this.objectiveUnit + gradientSize));

    const quadratic = Qx ? dot(Qx, x) / 2 : 0;
    const primal = dot(c, x) + quadratic;
    const dual =
      support(rowDuals, p.rowLower, p.rowUpper) + support(boundDuals, p.lower, p.upper) - quadratic;
    const gap = Math.abs(primal - dual);
    const valueSize = Math.max(Math.abs(primal + offset), Math.abs(dual + offset));
    const [plainViolation, violation] = rowViolations(p, x, this.rowUnits, operator);
    let error = Math.max(
      violation,
      normInf(rest) / (this.objectiveUnit + gradientSize),
      gap / (this.objectiveUnit + Math.min(valueSize, Math.max(Math.abs(primal), Math.abs(dual)))),
    );
    if (error <= NEAR_OPTIMAL_FACTOR * this.tolerance && !operator) {
      error = Math.max(error, this.restInOwnUnits(x, rowDuals, rest) / OWN_UNITS_ALLOWANCE);
    }
    return {
      x,
      rowDuals,
      boundDuals,
      objective: primal + offset,
      residuals: {
        primal: plainViolation,
        dual: normInf(rest) / (1 + gradientSize),
        gap: gap / (1 + valueSize),
      },
      error: !Number.isFinite(error + primal + offset) ? Infinity : error,
      violation,
    };
  }

  /**
   * Against the largest entry of the gradient, a variable in small units could hide a steep slope. So each rest must
   * be small against its own terms, or gain little objective over a move that is large for that variable.
   */
  private restInOwnUnits(x: Vector, y: Vector, rest: Vector): number {
    const { polyhedron: p, c, Q } = this.program;
    const { columnStarts, rowIndices, values } = p.A;
    const [rowSizes, pulls, curvatures] = [zeros(y.length), zeros(x.length), zeros(x.length)];
    transposeTimes(p.A, y, undefined, pulls);
    if (Q) times(Q, x, undefined, curvatures);
    let [value, diagonal, worst] = [this.objectiveUnit, undefined as Vector | undefined, 0];
    for (let j = 0; j < x.length; j++) value += (Math.abs(c[j]) + curvatures[j]) * Math.abs(x[j]);
    for (let j = 0; j < x.length; j++) {
      const share = Math.abs(rest[j]) / (Math.abs(c[j]) + curvatures[j] + pulls[j]);
      if (!(share > this.tolerance)) continue;
      if (!diagonal) times(p.A, x, undefined, rowSizes);
      diagonal ??= Q ? diagonalOf(Q) : zeros(x.length);
      let move = Math.min(
        rest[j] > 0 ? x[j] - p.lower[j] : p.upper[j] - x[j],
        Math.sqrt(value / Math.abs(diagonal[j])),
      );
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const i = rowIndices[k];
        const side = values[k] * rest[j] > 0 ? p.rowLower[i] : p.rowUpper[i];
        move = Math.min(move, (rowSizes[i] + Math.abs(side)) / Math.abs(values[k]));
      }
      // With no cost, curvature or limit, the rest is only the noise in the multipliers of open rows.
      if (move < Infinity || c[j] !== 0)
        worst = Math.max(worst, Math.min(share, (Math.abs(rest[j]) * move) / value));
    }
    return worst;
  }
}
