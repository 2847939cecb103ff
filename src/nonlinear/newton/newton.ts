// The second phase of NPASA and NPASA-CG: Algorithms 2.2 and 4.1 of Hager and Tarzanagh, "A Newton-type active
// set method for nonlinear optimization with polyhedral constraints".
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine, dot, normInf, scale } from '../../../lib/vector.js';
import { randomDirection } from '../../iterative/lanczos.js';
import { type Curve, wolfeSearch } from '../../iterative/wolfe-search.js';
import { type FaceMethod, type FaceStep, acceptOnFace } from '../face-method.js';
import type { Line } from '../line.js';
import { curvatureInCone } from './cone-curvature.js';
import type { Accuracy, ReducedHessian } from './reduced-hessian.js';

/** The paper's delta 1. */
const DECREASE = 1e-4;
/** The paper's accuracy of linear solves. It tightens with the gradient, which keeps convergence quadratic. */
const SOLVE_ACCURACY = 1e-6;
/** The forcing term stays between these. */
const [FINEST_ACCURACY, COARSEST_ACCURACY] = [1e-12, 0.1];
/** Curvature counts as none if it allows a Newton step of this many times the length of x. */
const MAX_NEWTON_REACH = 1e3;
/** The first trial moves no entry by more than this many times the largest. A far jump can land anywhere. */
const MAX_FIRST_TRIAL = 3;
/** The paper's epsilon H. Below minus this, times the Hessian's norm if that is under 1, a point is a saddle. */
const SADDLE_CURVATURE = 1e-4;
/** Negative curvature within this share of the Hessian's norm may be rounding. */
const CURVATURE_NOISE = 1e-10;
/** Conjugate gradients that reduce a random residual this far have met any marked negative curvature. */
const SADDLE_SEARCH: Accuracy = { tight: 1e-6, loose: 1e-4 };
/** Leaving a saddle must gain this share of the line's noise, or a wrong Hessian could keep a solve going. */
const ESCAPE_GAIN = 1e-3;
/** A random vector of which a projection leaves less than this shows that the face is a point. */
const NO_ROOM = 1e-6;

const norm = (v: Vector): number => Math.sqrt(dot(v, v));

/** The line as the search sees it. A bent path has kinks, at which no step may be flat, so any upturn will do. */
function forgivingKinks(line: Line): Curve {
  return {
    get value() {
      return line.value;
    },
    get slope() {
      return line.isBent ? Math.min(line.slope, 0) : line.slope;
    },
    probe: (step) => line.probe(step),
  };
}

export class Newton implements FaceMethod {
  readonly phase = 'newton';
  readonly spectralStep = NaN;
  private readonly target: Vector;
  private readonly curve: Curve;
  /** The largest face gradient so far, against which the forcing term is measured. */
  private steepest = 0;
  /** Of the last step that no constraint cut short. */
  private lastLength = 0;

  /** `isTruncated` selects NPASA-CG, which looks for no eigenvector on the way. */
  constructor(
    private readonly line: Line,
    private readonly hessian: ReducedHessian,
    private readonly isTruncated: boolean,
  ) {
    this.target = zeros(line.direction.length);
    this.curve = forgivingKinks(line);
  }

  restart(): void {}

  advance(): FaceStep {
    const { line, hessian, target, isTruncated } = this;
    const { direction, current } = line;
    hessian.moveOn();
    scale(target, -1, current.faceGradient);
    const accuracy = this.accuracy(norm(target));
    const least = isTruncated ? 0 : norm(target) / (MAX_NEWTON_REACH * Math.max(1, norm(current.x)));
    if (hessian.solve(direction, target, { shift: 0, least, ...accuracy }) !== 'flat') return this.search(0);
    if (isTruncated) this.aimDownhill(hessian.direction, this.usualLength());
    else this.regularize(accuracy);
    return this.search(hessian.curvature(direction));
  }

  findEscape(): (() => FaceStep) | undefined {
    const { line, hessian } = this;
    hessian.moveOn();
    const vector = this.curvatureOnFace();
    if (!vector) return curvatureInCone(line, hessian, SADDLE_CURVATURE);
    this.aimDownhill(vector, this.firstLength());
    return () => this.search(hessian.curvature(line.direction), ESCAPE_GAIN * line.noise);
  }

  private accuracy(gradient: number): Accuracy {
    this.steepest = Math.max(this.steepest, gradient);
    const progress = Math.max(gradient / this.steepest, FINEST_ACCURACY);
    const loose = Math.min(COARSEST_ACCURACY, this.isTruncated ? Math.sqrt(progress) : progress);
    return { tight: this.isTruncated ? loose : Math.min(SOLVE_ACCURACY, progress), loose };
  }

  /** The regularized Newton direction, and as much again of the least eigenvector if its curvature is negative. */
  private regularize(accuracy: Accuracy): void {
    const { line, hessian, target } = this;
    const { value, vector } = hessian.leastEigenpair();
    const shift = Math.abs(value) + norm(target) / this.usualLength();
    hessian.solve(line.direction, target, { shift, least: 0, ...accuracy });
    if (value >= -CURVATURE_NOISE * hessian.norm) return;
    target.set(line.direction);
    this.aimDownhill(vector, norm(target) || this.usualLength());
    combine(line.direction, 1, line.direction, 1, target);
  }

  /** At a stationary point, a direction of marked negative curvature within the face. */
  private curvatureOnFace(): Vector | undefined {
    const { line, hessian, target } = this;
    target.set(randomDirection(target.length));
    const before = norm(target);
    hessian.restrict(target);
    if (!(norm(target) > NO_ROOM * before)) return undefined;
    hessian.multiply(line.direction, target);
    const shift = Math.max(SADDLE_CURVATURE * Math.min(1, hessian.norm), CURVATURE_NOISE * hessian.norm);
    if (
      !(shift > 0) ||
      hessian.solve(line.direction, target, { shift, least: 0, ...SADDLE_SEARCH }) !== 'flat'
    )
      return undefined;
    const { value, vector } = hessian.leastEigenpair();
    return value < -shift / 2 ? vector : undefined;
  }

  /** Aims along u, with this length and the sign that does not climb. */
  private aimDownhill(u: Vector, length: number): void {
    const { direction, current } = this.line;
    scale(direction, (dot(u, current.faceGradient) > 0 ? -length : length) / norm(u), u);
  }

  private firstLength(): number {
    return Math.max(1, normInf(this.line.current.x)) / 10;
  }

  private usualLength(): number {
    return this.lastLength || this.firstLength();
  }

  /** The curvature-aware Wolfe search, as far as the first constraint; in a box it goes on along the bounds. */
  private search(curvature: number, leastGain = -Infinity): FaceStep {
    const { line } = this;
    const { direction, current, region } = line;
    this.hessian.restrict(direction);
    const slope = dot(current.faceGradient, direction);
    if (!(slope < 0 || curvature < 0)) return 'failed';
    const maxStep = region.maxStep(current.x, direction);
    line.aim(slope, region.hasRows ? Infinity : maxStep);
    if (line.isQuadratic && line.curvature <= 0 && maxStep === Infinity) return 'endless';
    const reach = line.isQuadratic ? Infinity : MAX_FIRST_TRIAL * Math.max(1, normInf(current.x));
    const [guess, limit] = [Math.min(1, reach / normInf(direction)), region.hasRows ? maxStep : Infinity];
    const rules = { decrease: DECREASE, bend: Math.min(curvature, 0) || 0, isStrong: true };
    const step = wolfeSearch(this.curve, current.value, Math.min(slope, 0), guess, limit, line.noise, rules);
    if (!(step > 0 && -line.change > leastGain)) return 'failed';
    if (step < maxStep) this.lastLength = step * norm(direction);
    return acceptOnFace(line, step, maxStep);
  }
}
