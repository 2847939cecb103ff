// What the separator methods share: the graph in the addon, random seeds, and the best separator so far.
import { flags } from '../../../lib/allocate.js';
import type { Scope } from '../../../lib/scope.js';
import { type Part, SEPARATOR, type Shores, WeightedGraph } from '../../../lib/separator.js';
import { randomSource } from '../../core/random.js';
import type { Instance, WholeInstance } from './problem.js';

export interface Candidate {
  readonly part: Part;
  /** By how much the shores miss their limits. */
  readonly violation: number;
  readonly cost: number;
}

/** Work of the annealing that forces the limits, for each vertex and edge. */
const REPAIR_WORK = 50;

export function measure({ costs, weights, shores }: WholeInstance, part: Part): Candidate {
  const weight = new Float64Array(3);
  let cost = 0;
  for (let v = 0; v < part.length; v++) {
    weight[part[v]] += weights[v];
    if (part[v] === SEPARATOR) cost += costs[v];
  }
  const miss = (side: number): number =>
    Math.max(0, weight[side] - shores.upper[side]) + Math.max(0, shores.lower[side] - weight[side]);
  return { part, violation: miss(0) + miss(1), cost };
}

export function isBetter(a: Candidate, b: Candidate): boolean {
  return a.violation < b.violation || (a.violation === b.violation && a.cost < b.cost);
}

/** The number of vertices and edge ends, to which the work of a pass over a graph is proportional. */
export function sizeOf(graph: WeightedGraph): number {
  return graph.vertices + 2 * graph.edges;
}

export class Search {
  /** How many have been finished. */
  rounds = 0;
  readonly graph: WeightedGraph;
  readonly whole: WholeInstance;
  /** The limits with a penalty that no saving of cost outweighs. */
  private readonly strict: Shores;
  private readonly random: () => number;

  constructor(
    scope: Scope,
    { graph, whole }: Instance,
    seed: number,
    public best: Candidate,
  ) {
    this.whole = whole;
    this.graph = WeightedGraph.create(scope, graph.starts, graph.neighbours, whole.costs, whole.weights);
    this.strict = { ...whole.shores, penalty: whole.unit * graph.vertices };
    this.random = randomSource(seed);
  }

  nextSeed(): number {
    return Math.floor(this.random() * 2 ** 32);
  }

  /** A typical cost of a vertex of a coarser graph. */
  unitOf(level: WeightedGraph): number {
    return (this.whole.unit * this.graph.vertices) / level.vertices;
  }

  /** The frontier of a shore grown from a random vertex, by default to its share of the weight. */
  grown(level: WeightedGraph, ratio = (this.strict.upper[0] + 1) / (this.strict.upper[1] + 1)): Part {
    const part = flags(level.vertices);
    level.grow(part, ratio, this.nextSeed());
    return part;
  }

  /** Brings the shores within their limits if it can, and keeps a copy of the result if it is the best. */
  offer(part: Part): Candidate {
    const { graph, strict, whole } = this;
    let candidate = measure(whole, part);
    if (candidate.violation > 0) {
      graph.dealPieces(part, strict);
      graph.refine(part, strict);
      candidate = measure(whole, part);
    }
    if (candidate.violation > 0) {
      graph.anneal(
        part,
        strict,
        { hot: whole.unit, cold: 0, work: REPAIR_WORK * sizeOf(graph) },
        this.nextSeed(),
      );
      candidate = measure(whole, part);
    }
    if (isBetter(candidate, this.best)) this.best = { ...candidate, part: part.slice() };
    return candidate;
  }
}
