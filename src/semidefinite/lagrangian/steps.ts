// The steps of an ADMM sweep in the smooth blocks. Each solves for its change, so an inexact solve starts warm.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine, gather, indicesWhere, norm } from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import type { BlockStep } from '../../iterative/gauss-seidel.js';
import { type ConstraintMap, restricted } from '../constraint-map.js';
import type { StandardForm } from '../standard-form.js';
import type { LagrangianState } from './state.js';

/** An inexact step may leave this share of the present dual step. The shares shrink with it, and so are summable. */
const INEXACTNESS = 0.1;
/** The forward pass keeps the backward value if its residual is at most this many times the allowed one. */
const SKIP_FACTOR = 3;
const MAX_CG_STEPS = 100;

export interface RowSet {
  readonly rows: Int32Array;
  readonly map: ConstraintMap;
  readonly b: Vector;
}

export function rowSet(form: StandardForm, which: 'all' | 'equalities' | 'inequalities'): RowSet {
  const isInequality = new Int8Array(form.A.rows);
  for (const row of form.inequalities) isInequality[row] = 1;
  const rows = indicesWhere(
    form.A.rows,
    (i) => which === 'all' || isInequality[i] === Number(which === 'inequalities'),
  );
  return { rows, map: restricted(form.A, rows), b: gather(form.b, rows) };
}

/** Adds a change in some rows' duals to y and R. */
export function moveRows({ y, R }: LagrangianState, { rows, map }: RowSet, change: Vector): void {
  if (rows.length === y.length) combine(y, 1, y, 1, change);
  else for (let k = 0; k < rows.length; k++) y[rows[k]] += change[k];
  map.addAdjoint(R, 1, change);
}

/** out = (b - A(X + sigma R)) / sigma, the descent direction in these rows' duals. */
export function rowDescent(out: Vector, { X, R, sigma, work }: LagrangianState, { map, b }: RowSet): Vector {
  combine(work, 1 / sigma, X, 1, R);
  map.apply(out, work);
  combine(out, 1 / sigma, b, -1, out);
  return out;
}

export function allowedResidual({ task, estimate, sigma }: LagrangianState): number {
  const summable = (task.monitor.iterations + 1) ** -1.2;
  return INEXACTNESS * Math.min(summable / sigma, estimate.movement);
}

/** Minimizes over the duals of some rows. */
export function rowStep(state: LagrangianState, set: RowSet): BlockStep {
  if (set.rows.length === 0) return () => {};
  const system = state.normalEquationsOf(set.map);
  const [rhs, change] = [zeros(set.rows.length), zeros(set.rows.length)];
  return (isForward) => {
    const allowed = allowedResidual(state);
    rowDescent(rhs, state, set);
    if (system.kind === 'iterative' && norm(rhs) <= (isForward ? SKIP_FACTOR : 1) * allowed) return;
    system.solve(change, rhs, allowed);
    moveRows(state, set, change);
  };
}

/** Minimizes over W by (I + sigma Q) W = X + sigma (R + Q W), which needs no basis of the range of Q. */
export function quadraticStep(state: LagrangianState): BlockStep {
  const { form, X, R, W, QW, work } = state;
  const { Q } = form;
  if (!Q || !W || !QW) return () => {};
  const [change, product] = [zeros(W.length), zeros(W.length)];
  const multiply: LinearMap = (out, v) => {
    Q.apply(out, v);
    combine(out, 1, v, state.sigma, out);
  };
  const cg = Q.solveShifted ? undefined : new ConjugateGradient(W.length);
  const identity: LinearMap = (out, v) => out.set(v);
  return (isForward) => {
    const allowed = state.sigma * allowedResidual(state);
    combine(work, 1, X, state.sigma, R);
    combine(work, 1, work, -1, W);
    if (cg && norm(work) <= (isForward ? SKIP_FACTOR : 1) * allowed) return;
    if (cg)
      state.effort +=
        0.3 * cg.solve(change, work, multiply, identity, Math.min(allowed / norm(work), 0.5), MAX_CG_STEPS);
    else Q.solveShifted!(change, work, state.sigma);
    Q.apply(product, change);
    combine(W, 1, W, 1, change);
    combine(QW, 1, QW, 1, product);
    combine(R, 1, R, -1, product);
  };
}
