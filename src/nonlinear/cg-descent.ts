// Limited-memory CG_DESCENT on a face: Hager and Zhang, "The limited memory conjugate gradient method", in
// the stable form (12) of their "A gradient-based implementation of the polyhedral active set algorithm".
import { zeros } from '../../lib/allocate.js';
import { type Vector, clip, combine, dot, normInf, scale, secantSums } from '../../lib/vector.js';
import { wolfeSearch } from '../iterative/wolfe-search.js';
import { type FaceMethod, type FaceStep, acceptOnFace } from './face-method.js';
import type { Line } from './line.js';
import { QuasiNewton } from './quasi-newton.js';

/** Approximates the inverse Hessian on a face. */
export interface Preconditioner {
  /** Called when the face at x may have changed. */
  refresh?(x: Vector): void;
  /** out may be r. */
  apply(out: Vector, r: Vector): void;
}

/** beta stays above this share of d'g / d'd. */
const BETA_FLOOR = 0.4;
/** Exact conjugate gradients are orthogonal. At this cosine with an earlier one, L-BFGS takes over. */
const LOST_ORTHOGONALITY = 0.2;
/** Up to this many variables L-BFGS costs next to nothing, and runs from the start. */
const SMALL_SIZE = 100;
/** L-BFGS runs for this many times its memory before conjugate gradients get another chance. */
const QUASI_NEWTON_SPELL = 10;
/** The stored pairs take at most this many numbers, but there are always a few. */
const MAX_STORED = 1.2e7;
const MIN_PAIRS = 3;
/** Values give the curvature only if they differ by this many times their rounding. */
const MIN_SIGNAL = 10;
const MAX_GUESS_CHANGE = 1e3;
/** The projected path is followed at most this many times as far as the first bound. */
const MAX_BEND = 1e12;

export class CgDescent implements FaceMethod {
  readonly phase = 'conjugate-gradient';
  /** s's / s'y over the last step: a good trial step for gradient projection. */
  spectralStep = NaN;
  private readonly quasiNewton: QuasiNewton;
  /** D of the stable recurrence; the direction is its projection. */
  private readonly intermediate: Vector;
  private readonly anchor: Vector;
  /** The preconditioned face gradient, now and one step ago. */
  private scaled: Vector;
  private oldScaled: Vector;
  private readonly sums = zeros(4);
  private anchorSquared = 0;
  /** Steps since the last restart, and L-BFGS steps still to take. */
  private steps = 0;
  private spell = 0;
  private last = { step: NaN, slope: NaN, squared: NaN };

  constructor(
    private readonly line: Line,
    memory: number,
    private readonly preconditioner?: Preconditioner,
  ) {
    const n = line.direction.length;
    this.quasiNewton = new QuasiNewton(
      Math.min(memory, Math.max(MIN_PAIRS, Math.floor(MAX_STORED / (2 * n)))),
    );
    this.intermediate = line.region.hasRows ? zeros(n) : line.direction;
    this.anchor = zeros(n);
    [this.scaled, this.oldScaled] = [0, 1].map(() => zeros(preconditioner ? n : 0));
  }

  /** Forgets the directions so far. `step` is a guess for the first step along the negative gradient. */
  restart(step: number): void {
    this.steps = this.quasiNewton.count = 0;
    this.spell = this.line.direction.length <= SMALL_SIZE ? Infinity : 0;
    if (step > 0) this.spectralStep = step;
    this.preconditioner?.refresh?.(this.line.current.x);
  }

  advance(): FaceStep {
    const { line } = this;
    const { region, direction, current } = line;
    const isQuasiNewton = this.chooseDirection();
    const slope = dot(current.faceGradient, direction);
    if (!(slope < 0)) return this.retry();
    const maxStep = region.maxStep(current.x, direction);
    line.aim(slope, region.hasRows ? Infinity : maxStep);
    if (line.isQuadratic && line.curvature <= 0 && maxStep === Infinity) return 'endless';
    const squared = dot(direction, direction);
    const step = line.isQuadratic
      ? this.exactStep(slope, maxStep)
      : this.search(slope, squared, maxStep, isQuasiNewton);
    if (!(step > 0)) return this.retry();
    this.last = { step, slope, squared };
    this.steps++;
    return acceptOnFace(line, step, maxStep);
  }

  private retry(): FaceStep {
    if (this.steps === 0) return 'failed';
    this.restart(NaN);
    return this.advance();
  }

  /** Sets the line's direction, and returns whether it is a quasi-Newton one, whose natural step is 1. */
  private chooseDirection(): boolean {
    const { line, intermediate, quasiNewton, sums, last } = this;
    const [g, old] = [line.current.faceGradient, line.other.faceGradient];
    const scaled = this.precondition(g);
    let isQuasiNewton = false;
    if (this.steps === 0) {
      scale(intermediate, -1, scaled);
    } else {
      secantSums(g, old, line.direction, sums);
      if (this.preconditioner) this.measureInMetric(g, old);
      const [yy, yg, yd, gd] = sums;
      if (yd > 0) this.spectralStep = (last.step * last.squared) / yd;
      if (this.wantsQuasiNewton(g, scaled)) quasiNewton.remember(last.step, line.direction, g, old);
      isQuasiNewton = quasiNewton.count > 0 && yd > 0;
      const floor = this.preconditioner ? 0 : (BETA_FLOOR * last.slope) / last.squared;
      if (isQuasiNewton)
        quasiNewton.descend(intermediate, g, (last.step * yd) / yy, this.preconditioner && this.applyOnFace);
      else
        combine(
          intermediate,
          -1,
          scaled,
          yd > 0 ? Math.max((yg - (yy * gd) / yd) / yd, floor) : 0,
          intermediate,
        );
    }
    if (intermediate !== line.direction) line.direction.set(intermediate);
    if (line.region.hasRows || line.current.activeCount > 0)
      line.region.restrict(line.direction, line.current.x);
    return isQuasiNewton;
  }

  private precondition(g: Vector): Vector {
    if (!this.preconditioner) return g;
    [this.scaled, this.oldScaled] = [this.oldScaled, this.scaled];
    this.applyOnFace(this.scaled, g);
    return this.scaled;
  }

  private readonly applyOnFace = (out: Vector, r: Vector): void => {
    this.preconditioner?.apply(out, r);
    this.line.region.restrict(out, this.line.current.x);
  };

  /** Replaces y'y and y'g by their preconditioned forms. */
  private measureInMetric(g: Vector, old: Vector): void {
    this.sums[1] = dot(this.scaled, g) - dot(this.scaled, old);
    this.sums[0] = this.sums[1] - (dot(this.oldScaled, g) - dot(this.oldScaled, old));
  }

  /** Watches the gradient against one from up to `memory` steps ago. */
  private wantsQuasiNewton(g: Vector, scaled: Vector): boolean {
    const { capacity } = this.quasiNewton;
    if (capacity === 0) return false;
    if (this.spell > 0) {
      if (--this.spell === 0) this.quasiNewton.count = this.anchorSquared = 0;
      return this.spell > 0;
    }
    if (this.steps % capacity !== 1 % capacity && this.anchorSquared > 0) {
      const isLost =
        dot(scaled, this.anchor) ** 2 > LOST_ORTHOGONALITY ** 2 * this.anchorSquared * dot(scaled, g);
      if (isLost) this.spell = QUASI_NEWTON_SPELL * capacity;
      return isLost;
    }
    this.anchor.set(g);
    this.anchorSquared = dot(scaled, g);
    return false;
  }

  /** The minimizer along the line. If that is beyond a box, the projected path is tried from there backwards. */
  private exactStep(slope: number, maxStep: number): number {
    const { line } = this;
    const free = line.curvature > 0 ? -slope / line.curvature : 4 * maxStep;
    for (
      let step = Math.min(free, MAX_BEND * maxStep);
      !line.region.hasRows && step > maxStep && step < Infinity;
      step /= 4
    ) {
      line.probe(step);
      if (line.change < maxStep * (slope + (maxStep * line.curvature) / 2)) return step;
    }
    line.probe(Math.min(free, maxStep));
    return Number.isFinite(line.value) ? Math.min(free, maxStep) : 0;
  }

  private search(slope: number, squared: number, maxStep: number, isQuasiNewton: boolean): number {
    const { line, last } = this;
    const limit = line.region.hasRows ? maxStep : Infinity;
    let guess = this.steps > 0 ? (last.step * last.slope) / slope : (this.spectralStep * -slope) / squared;
    if (this.steps === 0 && this.preconditioner) guess = 1;
    if (!(guess > 0 && guess < Infinity))
      guess = Math.max(1, normInf(line.current.x)) / normInf(line.direction) / 10;
    guess = isQuasiNewton ? 1 : this.refine(Math.min(guess, limit), slope);
    return wolfeSearch(line, line.current.value, slope, guess, limit, line.noise);
  }

  /** Conjugacy needs accurate steps, so the guess goes to the minimizer of a parabola fitted through it. */
  private refine(guess: number, slope: number): number {
    const { line } = this;
    let curvature: number;
    if (line.objective.value && -slope * guess > MIN_SIGNAL * line.noise) {
      curvature = (2 * (line.peekValue(guess) - line.current.value - slope * guess)) / guess ** 2;
    } else {
      line.probe(guess);
      curvature = (line.slope - slope) / guess;
    }
    if (!Number.isFinite(line.value + curvature)) return guess / 4;
    return curvature > 0
      ? clip(-slope / curvature, guess / MAX_GUESS_CHANGE, guess * MAX_GUESS_CHANGE)
      : 2 * guess;
  }
}
