// A method's own measure of its point, cheap enough for every iteration.
import { zeros } from '../../lib/allocate.js';
import { type Vector, clip, combine, divideEach, dot, norm } from '../../lib/vector.js';
import type { Residuals } from '../core/result.js';
import { ownCosts } from './cone.js';
import { relativeGap } from './residuals.js';
import type { StandardForm } from './standard-form.js';

/** A point of the standard form, with x in the cone. */
export interface Candidate {
  readonly x: Vector;
  readonly y: Vector;
  readonly S: Vector;
  readonly Z?: Vector;
  /** A'y + S + Z - Q W - C */
  readonly R: Vector;
  readonly QW?: Vector;
  /** The dual objective, without its term in Q. */
  readonly dualValue: number;
}

/** The residuals as the judge will find them, nearly. */
export interface Estimate extends Residuals {
  /** Of the minimization, in the user's units and without the offset. */
  readonly objective: number;
  /** Each side's whole error: its residual in the user's units and in the method's, and its share of the gap. */
  readonly primalError: number;
  readonly dualError: number;
  /** The rows' part of the primal error. */
  readonly rowError: number;
  readonly error: number;
  /** The length of R, in the method's units. */
  readonly movement: number;
  /** The dual objective less the primal one, in the method's units. It grows without end if a side is infeasible. */
  readonly excess: number;
}

/** Data far below 1 passes the user's tests at any point, so the scaled residuals must be nearly as small. */
const SCALED_ALLOWANCE = 10;

export class Estimator {
  /** A x - b at the last candidate. */
  readonly rowResidual: Vector;
  private readonly userRows: Vector;
  private readonly curved?: Vector;
  private readonly isUniform: boolean;

  constructor(private readonly form: StandardForm) {
    this.rowResidual = zeros(form.A.rows);
    this.userRows = zeros(form.A.rows);
    this.curved = form.Q && zeros(form.layout.length);
    this.isUniform = form.embedding.units.every((unit) => unit === 1 || unit === Math.SQRT1_2);
  }

  private userDualNorm(R: Vector): number {
    if (this.isUniform) return norm(R);
    const { units } = this.form.embedding;
    const { blocks } = this.form.layout;
    let [sum, i] = [0, 0];
    for (let group = 0; i < R.length; group++) {
      const weight = 1 / (units[group] ?? 1) ** 2;
      for (const end = group < blocks.length - 1 ? blocks[group].end : i + 1; i < end; i++)
        sum += weight * R[i] * R[i];
    }
    return Math.sqrt(sum);
  }

  private outsideBox(x: Vector): number {
    if (!this.form.box) return 0;
    const { lower, upper } = this.form.box;
    let sum = 0;
    for (let i = 0; i < lower.length; i++) sum += (x[i] - clip(x[i], lower[i], upper[i])) ** 2;
    return Math.sqrt(sum) / (Math.min(1 / this.form.primalScale, SCALED_ALLOWANCE) + norm(x));
  }

  estimate({ x, y, R, QW, dualValue }: Candidate): Estimate {
    const { form, rowResidual, curved } = this;
    const { A, b, C, Q, rowScale, primalScale, dualScale, userSizes } = form;
    A.apply(rowResidual, x);
    combine(rowResidual, 1, rowResidual, -1, b);
    let bend = 0;
    if (Q && QW && curved) {
      Q.apply(curved, x);
      bend = dot(x, curved) / 2;
      combine(curved, 1, QW, -1, curved);
      combine(curved, 1, curved, 1, R);
    }
    const dualResidual = curved ?? R;
    const [p, d] = [dot(C, x) + bend + ownCosts(form, x), dualValue - bend];
    const unit = primalScale * dualScale;
    const inRows = (primalScale * norm(divideEach(this.userRows, rowResidual, rowScale))) / userSizes.b;
    const primal = Math.max(inRows, this.outsideBox(x));
    const dual = (dualScale * this.userDualNorm(dualResidual)) / userSizes.C;
    const gap = relativeGap(unit * p, unit * d);

    const size = Math.min(1 / unit, SCALED_ALLOWANCE) + Math.max(Math.abs(p), Math.abs(d));
    const dualShare = dot(x, dualResidual);
    const [ownPrimal, ownDual] = [
      norm(rowResidual) / SCALED_ALLOWANCE,
      norm(dualResidual) / SCALED_ALLOWANCE,
    ];
    return {
      primal,
      dual,
      gap,
      objective: unit * p,
      primalError: Math.max(primal, ownPrimal, Math.abs(p - d + dualShare) / size),
      dualError: Math.max(dual, ownDual, Math.abs(dualShare) / size),
      rowError: Math.max(inRows, ownPrimal, Math.abs(dot(y, rowResidual)) / size),
      error: Math.max(primal, dual, ownPrimal, ownDual, Math.abs(p - d) / size),
      movement: curved ? norm(R) : SCALED_ALLOWANCE * ownDual,
      excess: d - p,
    };
  }
}
