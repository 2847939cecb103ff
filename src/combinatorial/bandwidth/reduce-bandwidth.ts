import type { Scope } from '../../../lib/scope.js';
import { summarized } from '../../core/display.js';
import { checkFields } from '../../core/fields.js';
import { monitored } from '../../core/monitor.js';
import { type Options, settingsReader } from '../../core/options.js';
import { randomSource } from '../../core/random.js';
import type { Outcome } from '../../core/result.js';
import { GRAPH_FIELDS, type Graph, readAdjacency } from '../graph.js';
import {
  type PermutationStart,
  identity,
  inverse,
  readPermutation,
  readStartingPermutation,
  searchVerdict,
} from '../permutation.js';
import { BandAnnealing } from './annealing.js';
import { bisectWidth } from './bisection.js';
import { Layouts } from './layouts.js';
import { bandwidthOf } from './levels.js';

/** The objective is the bandwidth: the greatest distance between the positions of two neighbours. */
export interface BandwidthResult extends Outcome {
  /** Vertex v goes to position `permutation[v]`. */
  permutation: Int32Array;
  /** Its inverse: the reordered matrix has the entries `matrix[order[i]][order[j]]`. */
  order: Int32Array;
  /** The bandwidth of the order that was given. */
  initialBandwidth: number;
  /** No order has a smaller bandwidth. */
  bound: number;
}

const METHODS = {
  annealing: (layouts: Layouts, scope: Scope, isTimed: boolean): void =>
    new BandAnnealing(scope, layouts, isTimed).run(),
  lp: bisectWidth,
  rcm: (layouts: Layouts): void => void layouts.classicOrder(),
};

type MethodName = keyof typeof METHODS;
export type BandwidthOptions = Options<MethodName, object, PermutationStart>;

const readSettings = settingsReader(Object.keys(METHODS) as MethodName[], 1e-6, {}, {});

/**
 * An order of a graph's vertices, or of a square matrix's rows and columns, that keeps neighbours close. It is
 * never worse than the given order. With a `timeLimit` it searches for that long, unless it stops gaining.
 *
 * @example
 * reduceBandwidth({ vertices: 4, edges: [[0, 3], [3, 1], [1, 2]] }).objective; // 1
 */
export function reduceBandwidth(problem: Graph, options?: BandwidthOptions): BandwidthResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const graph = readAdjacency(checkFields(problem, GRAPH_FIELDS));
    const n = graph.vertices;
    const start = readStartingPermutation(settings.warmStart, n);
    const method = (monitor.method = settings.method === 'auto' ? 'annealing' : settings.method);

    const layouts = new Layouts(graph, start, randomSource(settings.seed), monitor);
    const initialBandwidth = layouts.offer(identity(n));
    if (layouts.gap > 0)
      monitor.run((scope) => METHODS[method](layouts, scope, settings.timeLimit < Infinity));
    const usedItsTime = monitor.limit === 'time-limit' && method === 'annealing' && monitor.iterations > 0;
    const permutation = readPermutation(layouts.position, 'The answer', n);
    const [objective, { bound }] = [bandwidthOf(graph, permutation), layouts.levels];
    return summarized({
      ...searchVerdict(objective <= bound, usedItsTime ? undefined : monitor.limit),
      objective,
      permutation,
      order: inverse(permutation),
      initialBandwidth,
      bound,
      residuals: { primal: 0, dual: 0, gap: layouts.gap },
      ...monitor.summary(),
    });
  });
}
