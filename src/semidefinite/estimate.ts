// A method's own measure of its point, cheap enough for every iteration.
import { zeros } from '../../lib/allocate.js';
import { directionInBox } from '../../lib/box.js';
import { type Vector, combine, divideEach, dot, norm } from '../../lib/vector.js';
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
  /** The part of the primal error that minimizing over y and W removes. */
  readonly innerError: number;
  readonly error: number;
  /** The length of R, in the method's units. */
  readonly movement: number;
  /** The dual objective less the primal one, in the method's units. It grows without end if a side is infeasible. */
  readonly excess: number;
}

/** Data far below 1 passes the user's tests at any point, so the scaled residuals must be nearly as small. */
const SCALED_ALLOWANCE = 10;

/** An `excess` that no feasible problem shows for long. */
export const RUNAWAY = 1e3;

export class Estimator {
  /** A x - b at the last candidate. */
  readonly rowResidual: Vector;
  private readonly userRows: Vector;
  private readonly lag?: Vector;
  private outside?: Vector;
  private readonly isUniform: boolean;

  constructor(private readonly form: StandardForm) {
    this.rowResidual = zeros(form.A.rows);
    this.userRows = zeros(form.A.rows);
    this.lag = form.Q && zeros(form.layout.length);
    this.isUniform = form.embedding.units.every((unit) => unit === 1 || unit === Math.SQRT1_2);
  }

  private userDualNorm(R: Vector): number {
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
    const { box, coneEnd } = this.form;
    if (!box) return 0;
    const inBlocks = x.subarray(0, coneEnd);
    directionInBox(box, (this.outside ??= zeros(coneEnd)), inBlocks, 0, inBlocks);
    return norm(this.outside) / (Math.min(1 / this.form.primalScale, SCALED_ALLOWANCE) + norm(x));
  }

  /** Leaves Q (W - x) in `lag`, and returns <x, Q x> / 2. */
  private bend(x: Vector, QW?: Vector): number {
    const { form, lag } = this;
    if (!form.Q || !QW || !lag) return 0;
    form.Q.apply(lag, x);
    const value = dot(x, lag) / 2;
    combine(lag, 1, QW, -1, lag);
    return value;
  }

  /** A dual residual as the judge will measure it, and in the method's own units. */
  private dualSizes(residual: Vector): [number, number] {
    const { dualScale, userSizes } = this.form;
    const length = norm(residual);
    return [
      (dualScale * (this.isUniform ? length : this.userDualNorm(residual))) / userSizes.C,
      length / SCALED_ALLOWANCE,
    ];
  }

  estimate({ x, y, R, QW, dualValue }: Candidate): Estimate {
    const { form, rowResidual, lag } = this;
    const { A, b, C, rowScale, primalScale, dualScale, userSizes } = form;
    const bend = this.bend(x, QW);
    const [p, d] = [dot(C, x) + bend + ownCosts(form, x), dualValue - bend];
    const unit = primalScale * dualScale;
    const size = Math.min(1 / unit, SCALED_ALLOWANCE) + Math.max(Math.abs(p), Math.abs(d));

    A.apply(rowResidual, x);
    combine(rowResidual, 1, rowResidual, -1, b);
    const inRows = (primalScale * norm(divideEach(this.userRows, rowResidual, rowScale))) / userSizes.b;
    const ownPrimal = norm(rowResidual) / SCALED_ALLOWANCE;
    const primal = Math.max(inRows, this.outsideBox(x));

    const inR = this.dualSizes(R);
    const dualShare = dot(x, R);
    // The judge counts W's lag behind x as dual, but a higher penalty makes it worse, as it does the primal errors.
    const lagError = lag ? Math.max(...this.dualSizes(lag), Math.abs(dot(x, lag)) / size) : 0;
    if (lag) combine(lag, 1, lag, 1, R);
    const [dual, ownDual] = lag ? this.dualSizes(lag) : inR;
    const innerError = Math.max(inRows, ownPrimal, lagError, Math.abs(dot(y, rowResidual)) / size);
    return {
      primal,
      dual,
      gap: relativeGap(unit * p, unit * d),
      objective: unit * p,
      primalError: Math.max(primal, ownPrimal, lagError, Math.abs(p - d + dualShare) / size),
      dualError: Math.max(...inR, Math.abs(dualShare) / size),
      innerError,
      error: Math.max(primal, dual, ownPrimal, ownDual, Math.abs(p - d) / size),
      movement: SCALED_ALLOWANCE * inR[1],
      excess: d - p,
    };
  }
}
