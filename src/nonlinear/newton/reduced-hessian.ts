// The Hessian on the present face. Projections stand in for the paper's basis of the null space.
import { zeros } from '../../../lib/allocate.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, combine, combineDot, dot, scale } from '../../../lib/vector.js';
import { lanczos } from '../../iterative/lanczos.js';
import type { Preconditioner } from '../cg-descent.js';
import type { Line } from '../line.js';
import type { SecondOrder } from '../objective.js';
import type { FaceFactor } from './face-factor.js';

/** `flat`: a direction without positive curvature was met. `slow`: the steps ran out. */
export type Ending = 'solved' | 'flat' | 'slow';

/** The residual to reach, as a share of the first: `tight` if that takes few steps, and otherwise `loose`. */
export interface Accuracy {
  readonly tight: number;
  readonly loose: number;
}

/** A solve of (H + shift) p = b. It ends `flat` at a curvature of `least` or less. */
export interface Request extends Accuracy {
  readonly shift: number;
  readonly least: number;
}

/** Curvature below this share of the largest is lost in rounding. */
const FLAT = 1e-13;
/** Up to this many steps, a solve is cheap next to what it saves. */
const FEW_STEPS = 15;
/** After this many steps, a new factor is the better bet. */
const STEPS_BEFORE_FACTOR = 40;
const [MAX_STEPS, MAX_STEPS_WITH_FACTOR] = [5000, 100];
/** Lanczos keeps its vectors orthogonal at a cost of n times the square of its steps, which stays below this. */
const LANCZOS_WORK = 4e7;
const [MIN_LANCZOS_STEPS, MAX_LANCZOS_STEPS] = [15, 60];
/** The error of an eigenvalue, as a share of it, that is good enough for a direction. */
const EIGENVALUE_ACCURACY = 0.1;

export class ReducedHessian {
  /** The last direction of conjugate gradients. After `flat`, it is the one without positive curvature. */
  readonly direction: Vector;
  /** The largest curvature met at this point: an estimate of the norm from below. */
  norm = 0;
  private readonly residual: Vector;
  private readonly work: Vector;
  private isFactorFresh = false;
  /** The shift for which the preconditioner was set up at this point, or NaN. */
  private preparedShift = NaN;

  constructor(
    private readonly line: Line,
    private readonly source: SecondOrder,
    private readonly factor?: FaceFactor,
    private readonly preconditioner?: Preconditioner,
  ) {
    const n = line.direction.length;
    [this.direction, this.residual, this.work] = [zeros(n), zeros(n), zeros(n)];
  }

  /** Call when the iterate has changed. */
  moveOn(): void {
    this.source.moveTo(this.line.current.x);
    this.isFactorFresh &&= this.line.isQuadratic;
    this.preparedShift = NaN;
    this.norm = 0;
  }

  /** v'Hv, for a v that need not lie in the face. `out` receives H v. */
  curvature(v: Vector, out = this.work): number {
    checkDeadline();
    this.source.multiply(out, v);
    // A Hessian may be infinite on a bound.
    for (let j = 0; j < v.length; j++) if (v[j] === 0 && !Number.isFinite(out[j])) out[j] = 0;
    return dot(out, v);
  }

  /** After `flat` or `slow`, p is the last iterate. A factor is made only once the old means have proved slow. */
  solve(p: Vector, b: Vector, request: Request): Ending {
    const { factor, source } = this;
    if (factor && source.matrix && !factor.isHopeless && !this.isFactorFresh) {
      const ending = this.iterate(p, b, request, STEPS_BEFORE_FACTOR);
      if (ending !== 'slow') return ending;
      factor.load(source.matrix());
      [this.isFactorFresh, this.preparedShift] = [true, NaN];
    }
    const most = factor?.isReady ? MAX_STEPS_WITH_FACTOR : MAX_STEPS;
    return this.iterate(p, b, request, Math.min(most, STEPS_BEFORE_FACTOR + 3 * p.length));
  }

  /** The least eigenvalue and its vector, found from the direction at which a solve ended `flat`. */
  leastEigenpair(): { value: number; vector: Vector } {
    const n = this.work.length;
    const [pair] = lanczos(n, (out, v) => void this.multiply(out, v), {
      end: 'least',
      start: this.direction,
      maxSteps: Math.max(MIN_LANCZOS_STEPS, Math.min(MAX_LANCZOS_STEPS, Math.sqrt(LANCZOS_WORK / n))),
      accepts: ({ value, error }) => error <= EIGENVALUE_ACCURACY * Math.abs(value),
    });
    return pair ? { value: pair.value, vector: pair.vector() } : { value: 0, vector: this.direction };
  }

  restrict(v: Vector): void {
    const { region, current } = this.line;
    if (region.hasRows || current.activeCount > 0) region.restrict(v, current.x);
  }

  /** out = H v on the face. Returns v'v. */
  multiply(out: Vector, v: Vector): number {
    checkDeadline();
    this.source.multiply(out, v);
    this.restrict(out);
    const squared = dot(v, v);
    this.norm = Math.max(this.norm, Math.sqrt(dot(out, out) / squared) || 0);
    return squared;
  }

  private precondition(out: Vector, r: Vector, shift: number): void {
    const preconditioner = this.factor?.isReady ? this.factor : this.preconditioner;
    if (!preconditioner) return out.set(r);
    if (this.preparedShift !== shift) preconditioner.refresh?.(this.line.current.x, shift);
    this.preparedShift = shift;
    preconditioner.apply(out, r);
    this.restrict(out);
  }

  /** Conjugate gradients that watch the curvature. */
  private iterate(p: Vector, b: Vector, { shift, least, tight, loose }: Request, maxSteps: number): Ending {
    const { residual, direction, work } = this;
    residual.set(b);
    p.fill(0);
    scale(direction, 0, b);
    const first = dot(b, b);
    for (let steps = 0, squared = first, previous = Infinity; ; steps++) {
      if (squared <= (steps < FEW_STEPS ? tight : loose) ** 2 * first) return 'solved';
      if (steps === maxSteps) return 'slow';
      this.precondition(work, residual, shift);
      const fit = dot(residual, work);
      if (!(fit > 0)) return 'slow';
      combine(direction, 1, work, fit / previous, direction);
      const length = this.multiply(work, direction);
      const bend = combineDot(work, 1, work, shift, direction, direction);
      if (Number.isNaN(bend)) return 'slow';
      if (bend <= Math.max(least, FLAT * this.norm) * length) return 'flat';
      combine(p, 1, p, fit / bend, direction);
      squared = combineDot(residual, 1, residual, -fit / bend, work, residual);
      previous = fit;
    }
  }
}
