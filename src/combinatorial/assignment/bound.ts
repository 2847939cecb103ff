import { readVector } from '../../../lib/check.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { guardMemory } from '../../../lib/memory.js';
import { checkDeadline, withKernels } from '../../../lib/runtime.js';
import { summarized } from '../../core/display.js';
import { type Monitor, monitored } from '../../core/monitor.js';
import { type Options, type WarmStart, settingsReader } from '../../core/options.js';
import type { Outcome } from '../../core/result.js';
import { solveBirkhoffProgram } from '../../nearest/stochastic/birkhoff-qp.js';
import { SDP_RULES, type SdpParameters } from '../../semidefinite/parameters.js';
import type { SdpMethod } from '../../semidefinite/methods.js';
import { SDP_METHOD_NAMES, type SdpSettings, type SdpWarmStart } from '../../semidefinite/solve.js';
import { semidefiniteAssignmentBound } from '../relaxations/assignment.js';
import { convexRelaxation } from './convex-relaxation.js';
import { type Assignment, type AssignmentProblem, mixed, readAssignmentProblem } from './problem.js';
import { entrywiseBound, gilmoreLawlerBound, roundingSlack, tightened } from './simple-bounds.js';

/** `objective` is the bound. It holds whatever the status, which says only how well the relaxation was solved. */
export interface AssignmentBoundResult extends Outcome {
  /** The relaxation's objective at its answer. At an optimum it meets the bound, before that is rounded to an integer. */
  relaxedObjective: number;
  /** x[i n + p] is how far item i goes to place p. Gilmore and Lawler's bound has none. */
  x?: Float64Array;
}

const MAX_INSTANT_SIZE = 200;
const CUT_SHORT = 'The work was cut short. The bound is valid, but a stronger one may have been in reach.';

/** Its objectives have the user's sense. */
type BoundMethod = (problem: Assignment, settings: SdpSettings, monitor: Monitor) => AssignmentBoundResult;

/** A bound that needs no iteration. Where a limit has cut the work for it short, the entrywise one remains. */
function direct(problem: Assignment, monitor: Monitor, bound?: number): AssignmentBoundResult {
  const objective = problem.sign * (bound ?? entrywiseBound(problem) - roundingSlack(problem));
  const isWhole = bound !== undefined;
  return {
    status: isWhole ? 'optimal' : monitor.limit!,
    message: isWhole ? 'The bound needs no iteration.' : CUT_SHORT,
    objective,
    relaxedObjective: objective,
    residuals: { primal: 0, dual: 0, gap: 0 },
    global: isWhole,
    ...monitor.summary(),
  };
}

/** Set-up grows as n^3, so limits apply to it, unless it is over at once. Undefined if one was reached. */
function prepared<T>(
  { n }: Assignment,
  { threads }: SdpSettings,
  monitor: Monitor,
  work: () => T,
): T | undefined {
  if (n <= MAX_INSTANT_SIZE) return withKernels(threads, Infinity, work);
  let made: T | undefined;
  monitor.run(() => {
    checkDeadline();
    made = work();
  });
  return made;
}

const gilmoreLawler: BoundMethod = (problem, settings, monitor) =>
  direct(
    problem,
    monitor,
    prepared(problem, settings, monitor, () => gilmoreLawlerBound(problem)),
  );

const convexQp =
  (isProjected: boolean): BoundMethod =>
  (problem, settings, monitor) => {
    const { n } = problem;
    // With one item there is nothing to relax.
    if (n < 2) return gilmoreLawler(problem, settings, monitor);
    const start = settings.warmStart?.x && readVector(settings.warmStart.x, 'warmStart.x', n * n);
    const program = prepared(problem, settings, monitor, () => convexRelaxation(problem, isProjected));
    if (!program) return direct(problem, monitor);
    monitor.userObjective = (value) => problem.sign * value;
    const { X, bound, objective, ...outcome } = solveBirkhoffProgram(
      program,
      settings,
      monitor,
      start && mixed(new DenseMatrix(n, n, start), 0, 1).data,
    );
    return {
      ...outcome,
      objective: problem.sign * bound,
      relaxedObjective: problem.sign * objective,
      x: mixed(X, 0, 1).data,
    };
  };

const semidefinite: BoundMethod = (problem, settings, monitor) =>
  (problem.n === 0 ? gilmoreLawler : semidefiniteAssignmentBound)(problem, settings, monitor);

const QUICK_METHODS = {
  'gilmore-lawler': gilmoreLawler,
  'projected-qp': convexQp(true),
  qp: convexQp(false),
} satisfies Record<string, BoundMethod>;

type QuickMethod = keyof typeof QUICK_METHODS;
export type AssignmentBoundMethod = QuickMethod | SdpMethod;
export type AssignmentBoundOptions = Options<AssignmentBoundMethod, SdpParameters, SdpWarmStart & WarmStart>;
export const BOUND_METHOD_NAMES = [...(Object.keys(QUICK_METHODS) as QuickMethod[]), ...SDP_METHOD_NAMES];

/** The semidefinite bound is far the strongest, but its work grows as n^6. It can take minutes at this size. */
const MAX_AUTOMATIC_SDP = 20;

const readSettings = settingsReader(BOUND_METHOD_NAMES, 1e-6, SDP_RULES, {});
const isQuick = (method: string): method is QuickMethod => method in QUICK_METHODS;

/** Of the quick bounds, the first suits sparse data and the second dense data. */
function automaticMethods(n: number, largestSdp: number): (QuickMethod | 'auto')[] {
  return n <= largestSdp ? ['gilmore-lawler', 'projected-qp', 'auto'] : ['gilmore-lawler', 'projected-qp'];
}

export function boundOf(
  problem: Assignment,
  options?: AssignmentBoundOptions,
  largestSdp = MAX_AUTOMATIC_SDP,
): AssignmentBoundResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const { n, sign } = problem;
    const warmStart = settings.warmStart && 'X' in settings.warmStart ? settings.warmStart : undefined;
    const results = (settings.method === 'auto' ? automaticMethods(n, largestSdp) : [settings.method]).map(
      (method) => {
        monitor.method = method;
        return isQuick(method)
          ? QUICK_METHODS[method](problem, { ...settings, method: 'auto' }, monitor)
          : semidefinite(problem, { ...settings, method, warmStart }, monitor);
      },
    );
    const best = results.reduce((a, b) => (sign * b.objective > sign * a.objective ? b : a));
    const objective = sign * tightened(problem, sign * best.objective) + 0;
    const cut = monitor.limit &&
      results.at(-1)!.status !== 'optimal' && { status: monitor.limit, message: CUT_SHORT, global: false };
    return summarized({ ...best, ...cut, objective, ...monitor.summary(), method: best.method });
  });
}

/**
 * A value that no permutation of a quadratic assignment problem can beat.
 *
 * @example
 * assignmentBound({ A: [[0, 5, 0], [5, 0, 1], [0, 1, 0]], B: [[0, 1, 9], [1, 0, 4], [9, 4, 0]] }).objective; // 18
 */
export function assignmentBound(
  problem: AssignmentProblem,
  options?: AssignmentBoundOptions,
): AssignmentBoundResult {
  return boundOf(
    guardMemory(() => readAssignmentProblem(problem)),
    options,
  );
}
