// What a method is handed: the standard form, and the way from its points to the judge.
import { zeros } from '../../lib/allocate.js';
import { type Vector, norm, scale } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import type { Residuals } from '../core/result.js';
import { type Candidate, type Estimate, Estimator } from './estimate.js';
import type { SdpReferee } from './judge.js';
import type { SdpParameters } from './parameters.js';
import type { SdpPoint } from './residuals.js';
import { StandardForm } from './standard-form.js';

/** A ray counts if it rules out every point up to the inverse of this times the size that the data suggests. */
const RAY_TOLERANCE = 1e-8;
/** A gap that is small only because its primal and dual shares, this many times larger, cancel is no reason to stop. */
const CANCELLATION = 10;
/** The history has every iteration up to this one, and ever fewer after it. */
const FULL_HISTORY = 200;

export class SdpTask {
  isDone = false;
  /** The estimate at which the judge is next asked. */
  goal: number;
  /** The effort after which the ADMM and Newton phases give way to another method. */
  maxEffort = Infinity;
  private made?: { form: StandardForm; estimator: Estimator };

  constructor(
    readonly judge: SdpReferee,
    readonly monitor: Monitor,
    readonly parameters: SdpParameters,
    readonly seed: number,
    /** In the user's entries. */
    public start?: SdpPoint,
  ) {
    this.goal = judge.tolerance;
  }

  private get parts(): { form: StandardForm; estimator: Estimator } {
    if (this.made) return this.made;
    const form = new StandardForm(this.judge.program);
    return (this.made = { form, estimator: new Estimator(form) });
  }

  get form(): StandardForm {
    return this.parts.form;
  }

  get estimator(): Estimator {
    return this.parts.estimator;
  }

  /** Announces an iteration that starts from a point with this estimate. */
  iterate(
    phase: string,
    { primal, dual, gap, objective, error }: Residuals & Pick<Estimate, 'objective' | 'error'>,
  ): void {
    const { monitor, judge } = this;
    const iteration = monitor.iterations;
    monitor.iterate(phase, error, objective);
    if (iteration % Math.ceil((iteration + 1) / FULL_HISTORY) !== 0 && judge.history.at(-1)?.phase === phase)
      return;
    judge.history.push({
      iteration,
      seconds: monitor.seconds,
      phase,
      primal,
      dual,
      gap,
      objective: monitor.userObjective(objective),
    });
  }

  offer({ x, y, S, Z }: Pick<Candidate, 'x' | 'y' | 'S' | 'Z'>): number {
    return this.judge.offer({ X: this.form.userPrimal(x), ...this.form.userDuals(y, S, Z) });
  }

  /** Estimates a point's error, and asks the judge if it looks final. */
  assess(candidate: Candidate): Estimate {
    const estimate = this.estimator.estimate(candidate);
    const { error, primalError, dualError } = estimate;
    if (Math.max(error, primalError / CANCELLATION, dualError / CANCELLATION) <= this.goal) {
      const excess = this.offer(candidate) / this.judge.tolerance;
      if (excess <= 1) this.isDone = true;
      else this.goal = estimate.error * Math.max(0.1, 0.9 / excess);
    }
    return estimate;
  }

  /** Tries a direction in which the duals run away as a proof of infeasibility. */
  tryFarkasRay(y: Vector, Z?: Vector): void {
    const { form } = this;
    const size = Math.hypot(norm(y), Z ? norm(Z) : 0);
    const s = zeros(form.layout.length);
    form.A.addAdjoint(s, -1, y);
    const ray = form.userDuals(y, s, Z);
    for (const part of ray.Z ? [ray.y, ray.Z] : [ray.y]) scale(part, 1 / size, part);
    this.isDone ||= this.judge.offerFarkasRay(ray.y, ray.Z, RAY_TOLERANCE / form.primalScale);
  }

  /** Tries a direction in which x runs away as one of endless descent. */
  tryDirection(x: Vector): void {
    const { form } = this;
    const direction = form.userPrimal(x);
    const limit =
      RAY_TOLERANCE / (form.dualScale * Math.max(1, norm(form.rowScale) / Math.sqrt(form.A.rows || 1)));
    this.isDone ||= this.judge.offerDirection(direction, limit);
  }
}
