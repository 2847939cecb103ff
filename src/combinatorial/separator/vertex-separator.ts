import { readIndices } from '../../../lib/check.js';
import { invalidInput } from '../../../lib/errors.js';
import { type Matching, type Part, SEPARATOR } from '../../../lib/separator.js';
import { summarized } from '../../core/display.js';
import { type Monitor, monitored } from '../../core/monitor.js';
import { type Options, type Settings, integer, oneOf, settingsReader } from '../../core/options.js';
import type { Limit, Outcome } from '../../core/result.js';
import { annealingRound } from './annealing.js';
import { blpRound } from './blp.js';
import { firstSeparator } from './feasibility.js';
import { type Instance, type SeparatorProblem, readInstance } from './problem.js';
import { Search, measure } from './search.js';

interface Parameters {
  /** How `blp` and `blp-fm` contract the graph. */
  matching: Matching;
  /** The number of rounds. 0 means one, or as many as fit if there is a time limit. */
  rounds: number;
}

const METHODS = {
  annealing: annealingRound,
  blp: (search, { matching }) => blpRound(search, matching, false),
  'blp-fm': (search, { matching }) => blpRound(search, matching, true),
} satisfies Record<string, (search: Search, parameters: Parameters) => void>;

type Method = keyof typeof METHODS;

/**
 * @example
 * const options = { method: 'blp', seed: 7, parameters: { matching: 'heavy-edge', rounds: 10 } };
 */
export type SeparatorOptions = Options<Method, Parameters, { readonly part: ArrayLike<number> }>;

/**
 * `objective` is the cost of the separator.
 *
 * @example
 * const { part, separator } = vertexSeparator(readGraph('examples/petersen.clq'));
 */
export interface SeparatorResult extends Outcome {
  /** For each vertex 0 or 1 for a shore, or 2 for the separator. */
  part: Int32Array;
  /** The vertices of the separator, ascending. */
  separator: Int32Array;
  shoreWeights: [number, number];
}

/** A search with time to spare ends after this many rounds without a better separator. */
const IDLE_ROUNDS = 100;
/** Without a time limit, so many rounds are tried for a separator that meets tight limits. */
const ROUNDS_FOR_LIMITS = 12;

const readSettings = settingsReader<Method, Parameters, object>(
  Object.keys(METHODS) as Method[],
  1e-6,
  { matching: oneOf('random', 'heavy-edge'), rounds: integer(0, 0) },
  {},
);

function joinsShores({ graph: { starts, neighbours } }: Instance, part: Part): boolean {
  for (let v = 0; v < part.length; v++) {
    for (let p = starts[v]; part[v] === 0 && p < starts[v + 1]; p++)
      if (part[neighbours[p]] === 1) return true;
  }
  return false;
}

function readStart(instance: Instance, warmStart: object): Part {
  const given = (warmStart as { part?: unknown }).part;
  const part = new Int8Array(readIndices(given, 'warmStart.part', SEPARATOR + 1, instance.graph.vertices));
  if (joinsShores(instance, part)) throw invalidInput('In warmStart.part, an edge joins the two shores.');
  return part;
}

/** Measures a partition on the user's own numbers. */
function assess(
  instance: Instance,
  part: Part,
): Pick<SeparatorResult, 'objective' | 'separator' | 'shoreWeights'> & { miss: number } {
  const { costs, weights, lower, upper, slack } = instance;
  const [sums, separator] = [new Float64Array(3), [] as number[]];
  for (let v = 0; v < part.length; v++) {
    sums[part[v]] += part[v] === SEPARATOR ? costs[v] : weights[v];
    if (part[v] === SEPARATOR) separator.push(v);
  }
  const misses = [0, 1].map((side) => {
    if (!lower && !part.includes(side)) return 1;
    const beyond = Math.max(sums[side] - upper[side], (lower?.[side] ?? 0) - sums[side]);
    return beyond > slack ? Math.min(1, beyond / (1 + sums[side])) : 0;
  });
  const miss = joinsShores(instance, part) ? 1 : Math.max(...misses);
  return {
    objective: sums[SEPARATOR],
    separator: new Int32Array(separator),
    shoreWeights: [sums[0], sums[1]],
    miss,
  };
}

function runRounds(
  instance: Instance,
  search: Search,
  method: Method,
  { parameters, timeLimit }: Settings<Method, Parameters>,
  monitor: Monitor,
): void {
  for (let idle = 0; parameters.rounds > 0 || idle < IDLE_ROUNDS; search.rounds++) {
    const before = search.best;
    const { objective, miss } = assess(instance, before.part);
    const wanted = parameters.rounds || (timeLimit < Infinity ? Infinity : miss > 0 ? ROUNDS_FOR_LIMITS : 1);
    if (search.rounds >= wanted || (miss === 0 && objective === 0)) return;
    monitor.iterate('round', miss, miss === 0 ? objective : undefined);
    METHODS[method](search, parameters);
    idle = search.best === before ? idle + 1 : 0;
  }
}

function verdict(isValid: boolean, hasSearched: boolean, limit?: Limit): Pick<Outcome, 'status' | 'message'> {
  if (!isValid)
    return {
      status: limit ?? 'stalled',
      message: 'No separator within the shore limits was found. Widen them, or allow more time.',
    };
  if (limit === 'stopped' || (limit && !hasSearched))
    return {
      status: limit,
      message: 'The search was cut short. The separator is valid, but may be far from the best.',
    };
  return {
    status: 'feasible',
    message: 'Found a separator by a heuristic. A longer timeLimit may find a cheaper one.',
  };
}

/**
 * Splits a graph into two shores with no edge between them and a separator of small cost. With a `timeLimit` it
 * searches on for that long.
 *
 * @example
 * vertexSeparator({ vertices: 5, edges: [[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]] }).separator; // Int32Array [2]
 */
export function vertexSeparator(problem: SeparatorProblem, options?: SeparatorOptions): SeparatorResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const instance = readInstance(problem);
    const warmStart = settings.warmStart && readStart(instance, settings.warmStart);
    const method = (monitor.method = settings.method === 'auto' ? 'annealing' : settings.method);
    const first = firstSeparator(instance);

    let search: Search | undefined;
    if (typeof first !== 'string' && first.length > 0) {
      monitor.run((scope) => {
        search = new Search(scope, instance, settings.seed, measure(instance.whole, first));
        if (warmStart) search.offer(warmStart);
        try {
          runRounds(instance, search, method, settings, monitor);
        } finally {
          // Cut short this early, a frontier is still far better than the first separator.
          if (search.rounds === 0) search.offer(search.grown(search.graph));
        }
      });
    }

    const part = search?.best.part ?? new Int8Array(instance.graph.vertices).fill(SEPARATOR);
    const { miss, ...measured } = assess(instance, part);
    return summarized({
      ...(typeof first === 'string'
        ? { status: 'infeasible', message: first }
        : verdict(miss === 0, Boolean(search?.rounds), monitor.limit)),
      ...measured,
      part: new Int32Array(part),
      residuals: { primal: miss, dual: 0, gap: measured.objective / (1 + measured.objective) },
      global: miss === 0 && measured.objective === 0,
      ...monitor.summary(),
    });
  });
}
