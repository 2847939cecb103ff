import { clip } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { type Monitor, monitored } from '../../core/monitor.js';
import { type Options, type Rule, type Settings, settingsReader } from '../../core/options.js';
import { randomSource } from '../../core/random.js';
import type { Outcome } from '../../core/result.js';
import {
  type PermutationStart,
  readPermutation,
  readStartingPermutation,
  searchVerdict,
} from '../permutation.js';
import { type AssignmentBoundMethod, BOUND_METHOD_NAMES, boundOf } from './bound.js';
import { LpPath, MAX_STAGE_STEPS, type Pace } from './lp-path.js';
import { repeatLpPath } from './lp-variants.js';
import {
  type Assignment,
  type AssignmentProblem,
  costOf,
  hasIntegerCosts,
  readAssignmentProblem,
} from './problem.js';
import { Incumbent, Search } from './search.js';
import { entrywiseBound } from './simple-bounds.js';
import { TabuStrategy } from './tabu.js';

export interface AssignmentResult extends Outcome {
  /** Item i goes to place `permutation[i]`. */
  permutation: Int32Array;
  /** No permutation is better than this. It is there on request. */
  bound?: number;
}

export interface AssignmentOptions extends Options<MethodName, object, PermutationStart> {
  /** Also computes a bound, by a quick method or by the named one of `assignmentBound`. */
  bound?: boolean | AssignmentBoundMethod;
}

/** The tabu work of a solve with no time limit. It takes one processor a second or two. */
const DEFAULT_WORK = 1e10;
/** The hybrid plans this much for the Lp path, by a count and not by the clock, which ends it only at twice the share. */
const [PATH_SECONDS, PATH_SHARE] = [4, 0.3];
/** A step of the path takes about this times n^3, and this many stages use all their steps. */
const [SECONDS_PER_CUBE, BUSY_STAGES] = [5e-10, 4];
const MIN_PACED_STEPS = 10;
/** The share of a time limit that the bound may take. */
const BOUND_SHARE = 0.5;
/** Up to this size `bound: true` takes the semidefinite bound, which needs seconds there. */
const MAX_QUICK_SDP = 12;
/** The other bounds lie percents below the optimum, so their later digits are not worth their time. */
const QUICK_BOUND_TOLERANCE = 1e-4;

function paceOf(n: number, { timeLimit }: Settings, monitor: Monitor): Pace {
  const started = monitor.seconds;
  const seconds = timeLimit < Infinity ? PATH_SHARE * (timeLimit - started) : PATH_SECONDS;
  return {
    stageSteps: clip(seconds / (BUSY_STAGES * SECONDS_PER_CUBE * n ** 3), MIN_PACED_STEPS, MAX_STAGE_STEPS),
    isDue: () => timeLimit < Infinity && monitor.seconds > started + 2 * seconds,
  };
}

const tabuOf = (search: Search, { timeLimit }: Settings): TabuStrategy =>
  new TabuStrategy(search, timeLimit < Infinity ? Infinity : DEFAULT_WORK);

const METHODS = {
  hybrid: (search: Search, settings: Settings, monitor: Monitor): void => {
    new LpPath(search, paceOf(search.problem.n, settings, monitor)).follow();
    tabuOf(search, settings).evolvePopulations();
  },
  tabu: (search: Search, settings: Settings): void => tabuOf(search, settings).walkAlone(),
  lp: (search: Search): void => void new LpPath(search).follow(),
  'lp-cp': (search: Search): void => repeatLpPath(search, { cuts: true, repulsion: false }),
  'lp-negprox': (search: Search): void => repeatLpPath(search, { cuts: false, repulsion: true }),
  'lp-cp-negprox': (search: Search): void => repeatLpPath(search, { cuts: true, repulsion: true }),
};

type MethodName = keyof typeof METHODS;

const bound: Rule<boolean | AssignmentBoundMethod> = {
  fallback: false,
  wanted: `true, false or one of ${BOUND_METHOD_NAMES.map((name) => `'${name}'`).join(', ')}`,
  accepts: (value) =>
    typeof value === 'boolean' || BOUND_METHOD_NAMES.includes(value as AssignmentBoundMethod),
};
const readSettings = settingsReader(Object.keys(METHODS) as MethodName[], 1e-6, {}, { bound });

/** The least that the minimization can cost. */
function floorOf(
  problem: Assignment,
  { bound: wanted, timeLimit, threads }: ReturnType<typeof readSettings>,
): number {
  if (!wanted) return entrywiseBound(problem);
  const method = wanted === true ? 'auto' : wanted;
  const tolerance = wanted === true && problem.n > MAX_QUICK_SDP ? QUICK_BOUND_TOLERANCE : undefined;
  const found = boundOf(
    problem,
    { method, tolerance, timeLimit: BOUND_SHARE * timeLimit, threads },
    MAX_QUICK_SDP,
  );
  return Math.max(entrywiseBound(problem), problem.sign * found.objective);
}

/**
 * A permutation p with a low sum of A[i][j] B[p(i)][p(j)] and C[i][p(i)]. With a `timeLimit` it searches for
 * that long, unless several independent searches agree sooner.
 *
 * @example
 * quadraticAssignment({ A: [[0, 5, 0], [5, 0, 1], [0, 1, 0]], B: [[0, 1, 9], [1, 0, 4], [9, 4, 0]] }).objective; // 18
 */
export function quadraticAssignment(
  problem: AssignmentProblem,
  options?: AssignmentOptions,
): AssignmentResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const data = readAssignmentProblem(problem);
    const { n, sign } = data;
    const start = readStartingPermutation(settings.warmStart, n);
    const method = (monitor.method = settings.method === 'auto' ? 'hybrid' : settings.method);

    const incumbent = new Incumbent(data, start, n > 1 ? floorOf(data, settings) : costOf(data, start));
    const isProved = (): boolean =>
      incumbent.gap <= (settings.bound && !hasIntegerCosts(data) ? settings.tolerance : 0);
    monitor.userObjective = (value) => sign * value + 0;
    if (!incumbent.isOptimal) {
      monitor.run((scope) => {
        const iterate = (phase: string, error: number): void =>
          monitor.iterate(phase, error, incumbent.best.cost);
        METHODS[method](
          new Search(scope, incumbent, randomSource(settings.seed), iterate),
          settings,
          monitor,
        );
      });
    }
    const usedItsTime =
      monitor.limit === 'time-limit' && (method === 'hybrid' || method === 'tabu') && monitor.iterations > 0;
    const permutation = readPermutation(incumbent.best.permutation, 'The answer', n);
    return summarized({
      ...searchVerdict(isProved(), usedItsTime ? undefined : monitor.limit),
      objective: sign * costOf(data, permutation) + 0,
      permutation,
      ...(settings.bound && { bound: sign * incumbent.floor + 0 }),
      residuals: { primal: 0, dual: 0, gap: incumbent.gap },
      ...monitor.summary(),
    });
  });
}
