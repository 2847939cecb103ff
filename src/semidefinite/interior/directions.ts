// The search direction of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and Monteiro:
//   dS = -R - A'dy,   dX = target inverse(S) - X - sym((X dS + correction) inverse(S)),   A dX = b - A X.
import { zeros } from '../../../lib/allocate.js';
import { DenseCholesky } from '../../../lib/dense-cholesky.js';
import { type Vector, combine, norm, scale } from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import type { Direction, InteriorPoint } from './point.js';

/** Shares of its diagonal that are added to the Schur complement, until it factors. */
const SHIFTS = [0, 1e-15, 1e-13, 1e-11, 1e-8];
/** A dual residual this small against S is rounding, and would only spoil the sparsity of dS. */
const ROUNDING = 4 * Number.EPSILON;
const MAX_REFINEMENTS = 3;
const MAX_CG_STEPS = 10;

export class Directions implements Direction {
  readonly dx: Vector;
  readonly dy: Vector;
  readonly dS: Vector;
  private readonly schur: DenseCholesky;
  private readonly cg: ConjugateGradient;
  private readonly inverse: Vector;
  private readonly correction: Vector;
  private readonly product: Vector;
  private readonly response: Vector;
  private readonly force: Vector;
  private readonly rhs: Vector;
  private readonly change: Vector;
  private shift = 0;
  private isDualFeasible = false;

  constructor(private readonly point: InteriorPoint) {
    const { A, form } = point;
    [this.dx, this.dS, this.inverse, this.correction, this.product, this.response, this.force] = Array.from(
      { length: 7 },
      () => zeros(form.layout.length),
    );
    [this.dy, this.rhs, this.change] = [zeros(A.rows), zeros(A.rows), zeros(A.rows)];
    this.schur = new DenseCholesky(A.rows);
    this.cg = new ConjugateGradient(A.rows);
  }

  private assemble(): void {
    const { A, form, algebra, singles, x } = this.point;
    const { matrix } = this.schur;
    const { cols, columnStarts, rowIndices, values } = A.matrix;
    algebra.addSchurComplement(matrix.fill(0), x, this.inverse);
    for (let k = cols - 1; k >= 0 && A.positions[k] >= form.coneEnd; k--) {
      const [compliance, end] = [singles.compliance[A.positions[k] - form.coneEnd], columnStarts[k + 1]];
      for (let p = columnStarts[k]; p < end; p++) {
        const [column, weight] = [rowIndices[p] * A.rows, compliance * values[p]];
        for (let q = p; q < end; q++) matrix[column + rowIndices[q]] += weight * values[q];
      }
    }
    // A row without interior, such as <e e', X> = 0, can have a diagonal entry that is all rounding, or none.
    for (let at = 0; at < matrix.length; at += A.rows + 1)
      matrix[at] = (1 + SHIFTS[this.shift]) * Math.abs(matrix[at]) || ROUNDING;
  }

  linearize(mu: number): void {
    const { algebra, singles, dualFactor, x, R, S } = this.point;
    algebra.invert(this.inverse, dualFactor);
    singles.linearize(this.point.inSingles(x), mu);
    this.isDualFeasible = norm(R) <= ROUNDING * norm(S);
    for (this.assemble(); !this.schur.factor() && this.shift < SHIFTS.length - 1; this.assemble())
      this.shift++;
  }

  /** out = dX for this dS. Without a target it is only the part that is linear in dS. */
  private respond(out: Vector, dS: Vector, extent: 'sampled' | 'whole', target?: number): void {
    const { point, product, inverse } = this;
    const { algebra, singles, x } = point;
    if (target === undefined) product.fill(0);
    else product.set(this.correction);
    algebra.addProduct(product, x, dS);
    if (extent === 'whole') algebra.symmetricProduct(out, product, inverse);
    else algebra.sampledProduct(out, product, inverse);
    combine(out, -1, out, target ?? 0, inverse);
    if (target !== undefined) combine(out, 1, out, -1, x);
    singles.respond(point.inSingles(out), point.inSingles(dS), target !== undefined);
  }

  /** rhs = b - A(x + dx) */
  private shortfall(dx: Vector): number {
    const { A, form, x } = this.point;
    A.apply(this.rhs, x);
    A.apply(this.change, dx);
    combine(this.rhs, 1, form.b, -1, this.rhs);
    combine(this.rhs, 1, this.rhs, -1, this.change);
    return norm(this.rhs);
  }

  private respondToRows(dy: Vector, extent: 'sampled' | 'whole'): void {
    this.point.A.addAdjoint(this.force.fill(0), -1, dy);
    this.respond(this.response, this.force, extent);
  }

  private readonly precondition: LinearMap = (out, v) => {
    out.set(v);
    this.schur.solveInPlace(out);
  };

  /** Adds small corrections to dx itself, so that their rounding errors are small too. */
  private refine(allowed: number): void {
    const { dx, dy, dS, rhs, response, force, product } = this;
    const multiply: LinearMap = (out, v) => {
      this.respondToRows(v, 'sampled');
      this.point.A.apply(out, response);
    };
    const step = zeros(dy.length);
    for (let round = 0, left = this.shortfall(dx); round < MAX_REFINEMENTS && left > allowed; round++) {
      this.cg.solve(step, rhs, multiply, this.precondition, Math.max(allowed / left, 1e-3), MAX_CG_STEPS);
      this.respondToRows(step, 'whole');
      combine(product, 1, dx, 1, response);
      const next = this.shortfall(product);
      if (!(next < left)) return;
      dx.set(product);
      combine(dy, 1, dy, 1, step);
      combine(dS, 1, dS, 1, force);
      left = next;
    }
  }

  /** Finds the direction to `target`, correcting for the last one if asked. A dx may miss by `allowed`. */
  solve(target: number, corrects: boolean, allowed: number): void {
    const { point, dx, dy, dS, correction } = this;
    correction.fill(0);
    if (corrects) point.algebra.addProduct(correction, dx, dS);
    point.singles.aimAt(target, corrects);
    scale(dS, this.isDualFeasible ? 0 : -1, point.R);
    this.respond(dx, dS, 'sampled', target);
    this.shortfall(dx);
    this.precondition(dy, this.rhs);
    point.A.addAdjoint(dS, -1, dy);
    this.respond(dx, dS, 'whole', target);
    this.refine(allowed);
  }
}
