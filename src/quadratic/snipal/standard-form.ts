// SNIPAL's problem: minimize the sum of q v^2 / 2 + c v over a box, with B v = b.
//
// An inequality row gets a slack variable. A Q that is not diagonal is written as R'R, and gets the rows
// R x - u = 0 with the cost |u|^2 / 2. So v holds x, then the slacks, then u.
import { zeros } from '../../../lib/allocate.js';
import {
  type Csc,
  allocateCsc,
  diagonalOf,
  isDiagonal,
  sideBySide,
  stacked,
  times,
} from '../../../lib/csc.js';
import { Ldl } from '../../../lib/ldl.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { type Scope, withScope } from '../../../lib/scope.js';
import { type Vector, clip, indicesWhere } from '../../../lib/vector.js';
import { invalidOption } from '../../core/options.js';
import type { Products } from '../../polyhedron/operator.js';
import type { Program } from '../../polyhedron/program.js';

/** A pivot of Q below this share of its diagonal entry is the rounding of a zero. */
const RANK_TOLERANCE = 1e-13;

export interface StandardForm {
  /** A NativeMatrix, unless the user's A is an operator. */
  readonly B: Products;
  readonly b: Vector;
  readonly c: Vector;
  readonly q: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  /** The v and the multipliers that go with a guess of x and the row duals. */
  extend(x: Vector, rowDuals: Vector): { v: Vector; y: Vector };
}

function rootOf(Q: Csc): Csc {
  return withScope((scope) => {
    const ldl = new Ldl(scope, { base: Q });
    ldl.factor(RANK_TOLERANCE);
    return ldl.root();
  });
}

function negatedUnitColumns(rows: number, chosen: Int32Array): Csc {
  const columns = allocateCsc(rows, chosen.length, chosen.length);
  columns.rowIndices.set(chosen);
  columns.values.fill(-1);
  for (let k = 0; k <= chosen.length; k++) columns.columnStarts[k] = k;
  return columns;
}

function withSlacks(A: Products, slackRows: Int32Array): Products {
  return {
    rows: A.rows,
    cols: A.cols + slackRows.length,
    multiply(out, v) {
      A.multiply(out, v.subarray(0, A.cols));
      for (let k = 0; k < slackRows.length; k++) out[slackRows[k]] -= v[A.cols + k];
    },
    multiplyTransposed(out, y) {
      A.multiplyTransposed(out.subarray(0, A.cols), y);
      for (let k = 0; k < slackRows.length; k++) out[A.cols + k] = -y[slackRows[k]];
    },
  };
}

export function standardForm(scope: Scope, { polyhedron: p, c: costs, Q, operator }: Program): StandardForm {
  const { rows: m, cols: n } = p.A;
  const R = Q && !isDiagonal(Q) ? rootOf(Q) : undefined;
  if (R && operator) throw invalidOption('When A is an operator, Q must be diagonal.');
  const rows = m + (R?.rows ?? 0);
  const slackRows = indicesWhere(rows, (i) => i >= m || p.rowLower[i] < p.rowUpper[i]);
  const B = operator
    ? withSlacks(operator, slackRows)
    : new NativeMatrix(scope, sideBySide(R ? stacked(p.A, R) : p.A, negatedUnitColumns(rows, slackRows)));

  const [c, q, lower, upper, b] = [zeros(B.cols), zeros(B.cols), zeros(B.cols), zeros(B.cols), zeros(rows)];
  c.set(costs);
  if (Q && !R) q.set(diagonalOf(Q));
  lower.set(p.lower);
  upper.set(p.upper);
  b.set(p.rowLower);
  slackRows.forEach((i, k) => {
    [lower[n + k], upper[n + k], q[n + k]] =
      i < m ? [p.rowLower[i], p.rowUpper[i], 0] : [-Infinity, Infinity, 1];
    b[i] = 0;
  });

  const extend = (x: Vector, rowDuals: Vector): { v: Vector; y: Vector } => {
    const [v, y, activity] = [zeros(B.cols), zeros(rows), zeros(rows)];
    v.set(x);
    B.multiply(activity, v);
    slackRows.forEach((i, k) => (v[n + k] = clip(activity[i], lower[n + k], upper[n + k])));
    y.set(rowDuals);
    if (R)
      y.set(
        times(R, x).map((value) => -value),
        m,
      );
    return { v, y };
  };
  return { B, b, c, q, lower, upper, extend };
}
