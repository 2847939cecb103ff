// The multilevel scheme: contract the graph until it is small, separate that, and refine on the way back.
import { flags } from '../../../lib/allocate.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { withScope } from '../../../lib/scope.js';
import type { Matching, Part, WeightedGraph } from '../../../lib/separator.js';
import type { Search } from './search.js';

export interface Scheme {
  readonly matching: Matching;
  /** Separates the coarsest graph. */
  start(graph: WeightedGraph): Part;
  refine(graph: WeightedGraph, part: Part): void;
}

const [MIN_VERTICES, MIN_EDGES] = [75, 10];
/** A level that keeps more of the vertices than this is not worth its time. */
const MAX_KEPT = 0.9;
/** No coarse vertex outweighs this many average ones of the coarsest graph, so that shores can be balanced. */
const MAX_WEIGHT_RATIO = 2;

function inherit(search: Search, graph: WeightedGraph, scheme: Scheme): Part | undefined {
  if (graph.vertices < MIN_VERTICES || graph.edges < MIN_EDGES) return undefined;
  return withScope((scope) => {
    const maxWeight = Math.ceil((MAX_WEIGHT_RATIO * search.whole.totalWeight) / MIN_VERTICES);
    const [coarse, coarseOf] = graph.coarsen(scope, scheme.matching, maxWeight, search.nextSeed());
    if (coarse.vertices > MAX_KEPT * graph.vertices) return undefined;
    const coarsePart = multilevel(search, scheme, coarse);
    const part = flags(graph.vertices);
    for (let v = 0; v < part.length; v++) part[v] = coarsePart[coarseOf[v]];
    return part;
  });
}

/** No edge joins the shores of the result, but they may miss their limits. */
export function multilevel(search: Search, scheme: Scheme, graph = search.graph): Part {
  checkDeadline();
  const part = inherit(search, graph, scheme);
  if (!part) return scheme.start(graph);
  checkDeadline();
  scheme.refine(graph, part);
  return part;
}
