// One linear block of the sweep: the equalities, with the matrix A A', or the rows with targets, with A A' + I.
import { zeros } from '../../../lib/allocate.js';
import { Triplets } from '../../../lib/csc.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, clip, combine, norm } from '../../../lib/vector.js';
import { type ConstraintMap, SparseMap, restricted } from '../../semidefinite/constraint-map.js';
import { Layout } from '../../semidefinite/layout.js';
import { type NormalEquations, normalEquations } from '../../semidefinite/normal-equations.js';
import type { RowTerms } from '../cone-dual.js';
import type { LeastSquaresProgram } from './program.js';
import { rowTerms } from './task.js';

/** [A, diag(entries)], on X followed by one variable for each row. */
function withSlacks(A: ConstraintMap, n: number, entries: Vector): ConstraintMap {
  const area = n * n;
  if (A instanceof SparseMap) {
    const all = new Triplets();
    A.forEach((row, column, value) => all.add(row, A.positions[column], value));
    entries.forEach((entry, row) => all.add(row, area + row, entry));
    return SparseMap.from(
      all,
      A.rows,
      new Layout([
        { kind: 'semidefinite', size: n },
        { kind: 'free', size: A.rows },
      ]),
    );
  }
  return {
    rows: A.rows,
    apply(out, x) {
      A.apply(out, x.subarray(0, area));
      for (let k = 0; k < out.length; k++) out[k] += entries[k] * x[area + k];
    },
    addAdjoint(out, factor, y) {
      A.addAdjoint(out.subarray(0, area), factor, y);
      for (let k = 0; k < y.length; k++) out[area + k] += factor * entries[k] * y[k];
    },
  };
}

export class RowBlock {
  private readonly map: ConstraintMap;
  private readonly terms: RowTerms;
  private readonly system: NormalEquations;
  /** What the rows should equal at the present multipliers. */
  private readonly values: Vector;
  private readonly residual: Vector;
  private readonly change: Vector;

  constructor(
    scope: Scope,
    program: LeastSquaresProgram,
    private readonly rows: Int32Array,
  ) {
    const { n } = program;
    this.map = restricted(program.A, rows);
    this.terms = rowTerms(program, rows);
    const isSoft = rows === program.inequalities;
    if (!isSoft) this.terms.slope.fill(0);
    const whole = isSoft ? withSlacks(this.map, n, this.terms.slope.map(Math.sqrt)) : this.map;
    this.system = normalEquations(scope, whole, n * n + (isSoft ? rows.length : 0), 'auto');
    [this.values, this.residual, this.change] = [zeros(rows.length), zeros(rows.length), zeros(rows.length)];
  }

  /** Fixes the multipliers of the rows' own bounds, at the extrapolated y. */
  begin(y: Vector): void {
    const { rows, values } = this;
    const { lower, upper, center, slope } = this.terms;
    for (let k = 0; k < rows.length; k++)
      values[k] = clip(center[k] - slope[k] * y[rows[k]], lower[k], upper[k]);
  }

  /** Moves its part of y, and with it the estimate X, unless the residual is within `slack` already. */
  minimize(X: Vector, y: Vector, slack: number): void {
    const { rows, values, residual, change, system } = this;
    this.map.apply(residual, X);
    combine(residual, 1, values, -1, residual);
    if (system.kind === 'iterative' && norm(residual) <= slack) return;
    system.solve(change, residual, slack);
    this.map.addAdjoint(X, 1, change);
    for (let k = 0; k < rows.length; k++) {
      y[rows[k]] += change[k];
      values[k] -= this.terms.slope[k] * change[k];
    }
  }
}
