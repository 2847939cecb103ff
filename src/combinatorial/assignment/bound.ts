import { withKernels } from '../../../lib/runtime.js';
import { summarized } from '../../core/display.js';
import { Monitor } from '../../core/monitor.js';
import { type Options, type Settings, settingsReader } from '../../core/options.js';
import type { Outcome } from '../../core/result.js';
import { solveBirkhoffProgram } from '../../nearest/stochastic/birkhoff-qp.js';
import { convexRelaxation } from './convex-relaxation.js';
import { type Assignment, type AssignmentProblem, mixed, readAssignmentProblem } from './problem.js';
import { gilmoreLawlerBound, tightened } from './simple-bounds.js';

/** `objective` is the bound. It holds whatever the status, which says only how well the relaxation was solved. */
export interface AssignmentBoundResult extends Outcome {
  /** The relaxation's objective at its answer. At an optimum it meets the bound, before that is rounded to an integer. */
  relaxedObjective: number;
  /** x[i n + p] is how far item i goes to place p. Gilmore and Lawler's bound has none. */
  x?: Float64Array;
}

/** Its objectives have the user's sense. */
type BoundMethod = (problem: Assignment, settings: Settings, monitor: Monitor) => AssignmentBoundResult;

const gilmoreLawler: BoundMethod = (problem, { threads }, monitor) => {
  const objective = problem.sign * withKernels(threads, Infinity, () => gilmoreLawlerBound(problem));
  const [message, residuals] = ['The bound needs no iteration.', { primal: 0, dual: 0, gap: 0 }];
  return {
    status: 'optimal',
    message,
    objective,
    relaxedObjective: objective,
    residuals,
    global: true,
    ...monitor.summary(),
  };
};

const convexQp =
  (isProjected: boolean): BoundMethod =>
  (problem, settings, monitor) => {
    // An eigenproblem needs some rows, and with one item there is nothing to relax.
    if (problem.n < 2) return gilmoreLawler(problem, settings, monitor);
    const program = withKernels(settings.threads, Infinity, () => convexRelaxation(problem, isProjected));
    monitor.userObjective = (value) => problem.sign * value;
    const { X, bound, objective, ...outcome } = solveBirkhoffProgram(program, settings, monitor);
    return {
      ...outcome,
      objective: problem.sign * bound,
      relaxedObjective: problem.sign * objective,
      x: mixed(X, 0, 1).data,
    };
  };

const BOUND_METHODS = {
  'projected-qp': convexQp(true),
  qp: convexQp(false),
  'gilmore-lawler': gilmoreLawler,
} satisfies Record<string, BoundMethod>;

export type AssignmentBoundMethod = keyof typeof BOUND_METHODS;
export type AssignmentBoundOptions = Options<AssignmentBoundMethod>;
export const BOUND_METHOD_NAMES = Object.keys(BOUND_METHODS) as AssignmentBoundMethod[];

/** Neither is always the better: the first suits sparse data, and the second dense data. */
const AUTOMATIC: AssignmentBoundMethod[] = ['gilmore-lawler', 'projected-qp'];

const readSettings = settingsReader(BOUND_METHOD_NAMES, 1e-6, {}, {});

export function boundOf(problem: Assignment, options?: AssignmentBoundOptions): AssignmentBoundResult {
  const settings = readSettings(options);
  const monitor = new Monitor(settings);
  const { sign } = problem;
  const results = (settings.method === 'auto' ? AUTOMATIC : [settings.method]).map((method) => {
    monitor.method = method;
    return BOUND_METHODS[method](problem, settings, monitor);
  });
  const best = results.reduce((a, b) => (sign * b.objective > sign * a.objective ? b : a));
  return summarized({
    ...best,
    objective: sign * tightened(problem, sign * best.objective) + 0,
    seconds: monitor.seconds,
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
  return boundOf(readAssignmentProblem(problem), options);
}
