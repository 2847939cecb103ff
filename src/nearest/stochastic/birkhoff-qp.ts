import { zeros } from '../../../lib/allocate.js';
import { readSquare } from '../../../lib/dense-input.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { describe, invalidInput } from '../../../lib/errors.js';
import { Margins } from '../../../lib/margins.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { leastAssignmentCost } from '../../../lib/permutations.js';
import { withKernels } from '../../../lib/runtime.js';
import { withScope } from '../../../lib/scope.js';
import { type Vector, combine, dot, filled, norm, normInf } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { checkFields, readNumber } from '../../core/fields.js';
import { type Monitor, monitored } from '../../core/monitor.js';
import { type Options, type Settings, settingsReader } from '../../core/options.js';
import { type Outcome, verdict } from '../../core/result.js';
import type { LinearMap } from '../../iterative/conjugate-gradient.js';
import { lanczos, operatorNorm, randomDirection } from '../../iterative/lanczos.js';
import { type BirkhoffProgram, birkhoffAlm } from './birkhoff-alm.js';

/** Minimize <X, Q(X)> / 2 + <C, X> + offset over the doubly stochastic matrices of the size of C. */
export interface BirkhoffProblem {
  /** A symmetric, positive semidefinite linear map. It fills `out`, which arrives as zeros, or returns the image. */
  readonly Q: (X: DenseMatrix, out: DenseMatrix) => MatrixLike | void;
  readonly C: MatrixLike;
  readonly offset?: number;
}

export interface BirkhoffResult extends Outcome {
  X: DenseMatrix;
  /** No doubly stochastic matrix has a lower objective, whatever the status. */
  bound: number;
}

export type BirkhoffOptions = Options<'alm', object, { readonly X: MatrixLike }>;

/** The matrices that a solve holds at its peak. */
const COPIES = 18;

const readSettings = settingsReader(['alm'], 1e-8, {}, {});

/** Where the optimum is near zero, the gap is relative to 1, but kept between these shares of the data's size. */
const [LEAST_GAP_UNIT, MOST_GAP_UNIT] = [1e-5, 1];
/** Asymmetry or negative curvature below this share of Q is taken as rounding. */
const OPERATOR_ROUNDING = 1e-10;
const CONVEXITY_STEPS = 30;
const MAX_MAGNITUDE = 1e100;

/** Keeps the best matrix and the best bound. By convexity, the tangent at any X has a lower minimum: an assignment's. */
class BirkhoffJudge {
  readonly X: DenseMatrix;
  objective = Infinity;
  bound = -Infinity;
  private readonly gradient: Vector;
  private readonly gapUnit: number;

  constructor(private readonly program: BirkhoffProgram) {
    const { n, curvature, C } = program;
    [this.X, this.gradient] = [new DenseMatrix(n, n), zeros(n * n)];
    const size = curvature + normInf(C) || 1;
    this.gapUnit = Math.max(LEAST_GAP_UNIT * size, Math.min(1, MOST_GAP_UNIT * size));
  }

  get gap(): number {
    return Math.max(0, this.objective - this.bound) / (this.gapUnit + Math.abs(this.objective));
  }

  offer(X: Vector): void {
    const { gradient, program } = this;
    program.multiply(gradient, X);
    const half = dot(X, gradient) / 2;
    const objective = half + dot(X, program.C) + program.offset;
    combine(gradient, 1, gradient, 1, program.C);
    const bound = leastAssignmentCost(program.n, gradient) - half + program.offset;
    // Near the end the objective no longer tells points apart, but a point's own bound does.
    if (objective < this.objective || bound > this.bound) {
      this.objective = objective;
      this.X.data.set(X);
    }
    if (bound > this.bound) this.bound = bound;
  }
}

function sumError({ rows: n, data }: DenseMatrix): number {
  const { excess } = withScope((scope) =>
    new Margins(scope, n, n).measure(data, data, zeros(2 * n), filled(2 * n, 1), 1),
  );
  return norm(excess) / Math.sqrt(2 * n || 1);
}

export function solveBirkhoffProgram(
  program: BirkhoffProgram,
  settings: Settings,
  monitor: Monitor,
  start?: Vector,
): BirkhoffResult {
  const { n } = program;
  const { tolerance, threads } = settings;
  const judge = new BirkhoffJudge(program);
  const center = filled(n * n, 1 / n);
  withKernels(threads, Infinity, () => judge.offer(center));
  const offer = (X: Vector): number => {
    judge.offer(X);
    return judge.gap > tolerance ? judge.gap : 0;
  };
  const onStep = (phase: string): void => monitor.iterate(phase, judge.gap, judge.objective);
  if (judge.gap > tolerance)
    monitor.run((scope) => birkhoffAlm(scope, program, start ?? center, { offer, onStep }));
  const { X, objective, bound, gap } = judge;
  const residuals = { primal: sumError(X), dual: 0, gap };
  const { status, message } = verdict(Math.max(residuals.primal, gap), tolerance, monitor.limit);
  return {
    status,
    message,
    objective,
    bound,
    X,
    residuals,
    global: status === 'optimal',
    ...monitor.summary(),
  };
}

function readMap(Q: unknown, n: number): LinearMap {
  if (typeof Q !== 'function') throw invalidInput(`Q must be a function of a matrix, not ${describe(Q)}.`);
  const [argument, image] = [new DenseMatrix(n, n), new DenseMatrix(n, n)];
  return (out, X) => {
    argument.data.set(X);
    image.data.fill(0);
    const returned: unknown = (Q as BirkhoffProblem['Q'])(argument, image);
    if (returned instanceof Promise) throw invalidInput('Q must not be asynchronous.');
    // An arrow function may return a number, or the array that it filled.
    const isImage = typeof returned === 'object' && returned !== image.data;
    out.set(readSquare(isImage ? returned : image, 'Q(X)', n).data);
  };
}

/** Returns the norm of Q, after testing what the bound relies on. */
function checkedCurvature(multiply: LinearMap, length: number): number {
  const [u, v, Qu, Qv] = [
    randomDirection(length, 1),
    randomDirection(length, 2),
    zeros(length),
    zeros(length),
  ];
  multiply(Qu, u);
  multiply(Qv, v);
  if (normInf(Qu) > MAX_MAGNITUDE)
    throw invalidInput(`Q gives entries above ${MAX_MAGNITUDE}. Scale it down.`);
  if (Math.abs(dot(v, Qu) - dot(u, Qv)) > OPERATOR_ROUNDING * (norm(v) * norm(Qu) + norm(u) * norm(Qv)))
    throw invalidInput(
      'Q must be linear and symmetric, but <U, Q(V)> differs from <Q(U), V>. Put a constant term in C.',
    );
  const curvature = operatorNorm(length, multiply);
  const [least] = lanczos(length, multiply, {
    end: 'least',
    maxSteps: CONVEXITY_STEPS,
    accepts: () => false,
  });
  if (least?.value < -OPERATOR_ROUNDING * Math.abs(curvature))
    throw invalidInput(
      `Q must be positive semidefinite, but has an eigenvalue of ${least.value.toPrecision(3)} or less.`,
    );
  return curvature;
}

/**
 * Minimizes a convex quadratic over the doubly stochastic matrices. Q is known only by its products.
 *
 * @example
 * solveBirkhoffQp({ Q: (X) => X, C: [[0, 0.5], [0.5, 0]] }).X.toArray(); // about [[0.75, 0.25], [0.25, 0.75]]
 */
export function solveBirkhoffQp(problem: BirkhoffProblem, options?: BirkhoffOptions): BirkhoffResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    monitor.method = 'alm';
    const fields = checkFields(problem, ['Q', 'C', 'offset']);
    if (fields.sense !== undefined)
      throw invalidInput('This problem is always a minimization, and has no field sense.');
    const { rows: n, data: C } = readSquare(fields.C, 'C', undefined, COPIES);
    if (normInf(C) > MAX_MAGNITUDE)
      throw invalidInput(`C has entries above ${MAX_MAGNITUDE}. Scale it down.`);
    const [multiply, offset] = [readMap(fields.Q, n), readNumber(fields.offset, 'offset', 0)];
    const start =
      settings.warmStart && readSquare((settings.warmStart as { X?: unknown }).X, 'warmStart.X', n).data;
    const curvature = withKernels(settings.threads, Infinity, () => checkedCurvature(multiply, n * n));
    return summarized(solveBirkhoffProgram({ n, multiply, curvature, C, offset }, settings, monitor, start));
  });
}
