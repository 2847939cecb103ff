// Multilevel starts of several kinds, then simulated annealing of the best. No one kind suits all graphs: meshes
// want heavy edges, and networks with hubs want their small pieces gathered on one shore.
import { flags } from '../../../lib/allocate.js';
import type { Matching, Part, WeightedGraph } from '../../../lib/separator.js';
import { type Scheme, multilevel } from './multilevel.js';
import { type Candidate, type Search, isBetter, sizeOf } from './search.js';

const GROWN_TRIES = 4;
/** In typical vertex costs. The first suits expanders and the last dense cores; rounds take them in turn. */
const TEMPERATURES = [0.55, 0.3, 1.1];
const FROZEN = 0.12;
/** Work for each vertex and edge end: at a coarse level, and at the finest. */
const [COARSE_WORK, FINE_WORK] = [6, 30];
/** A small separator in a large graph is annealed well with this much work for each of its vertices. */
const WORK_PER_MEMBER = 5000;
/** Later rounds cool more slowly, up to this factor. */
const MAX_EFFORT = 32;

function grownStart(search: Search, graph: WeightedGraph): Part {
  const { shores } = search.whole;
  let [best, bestCost] = [flags(0), Infinity];
  for (let tries = 0; tries < GROWN_TRIES; tries++) {
    const part = search.grown(graph);
    const cost = graph.refine(part, shores);
    if (cost < bestCost) [best, bestCost] = [part, cost];
  }
  return best;
}

function schemeOf(
  search: Search,
  matching: Matching,
  step: 'none' | 'deal' | 'anneal',
  effort: number,
): Scheme {
  const { shores } = search.whole;
  const refine = (graph: WeightedGraph, part: Part): void => {
    graph.refine(part, shores);
    if (step === 'none' && graph !== search.graph) return;
    graph.dealPieces(part, shores);
    if (step === 'anneal' && graph !== search.graph) {
      const unit = search.unitOf(graph);
      const cooling = {
        hot: TEMPERATURES[0] * unit,
        cold: FROZEN * unit,
        work: effort * COARSE_WORK * sizeOf(graph),
      };
      graph.anneal(part, shores, cooling, search.nextSeed());
    }
    graph.refine(part, shores);
  };
  return { matching, start: (graph) => grownStart(search, graph), refine };
}

function anneal(search: Search, { part, cost }: Candidate, round: number, effort: number): void {
  const { graph, whole } = search;
  const work = effort * Math.min(FINE_WORK * sizeOf(graph), WORK_PER_MEMBER * Math.ceil(cost / whole.unit));
  const hot = TEMPERATURES[round % TEMPERATURES.length] * whole.unit;
  const annealed = part.slice();
  graph.anneal(annealed, whole.shores, { hot, cold: FROZEN * whole.unit, work }, search.nextSeed());
  graph.dealPieces(annealed, whole.shores);
  graph.refine(annealed, whole.shores);
  search.offer(annealed);
}

export function annealingRound(search: Search): void {
  const round = search.rounds;
  const effort = Math.min(2 ** Math.floor(round / 2), MAX_EFFORT);
  const schemes = [
    schemeOf(search, 'heavy-edge', 'none', effort),
    schemeOf(search, 'heavy-edge', 'deal', effort),
    schemeOf(search, 'random', 'deal', effort),
    schemeOf(search, 'heavy-edge', 'anneal', Math.ceil(effort / 4)),
  ];
  const start = schemes
    .map((scheme) => search.offer(multilevel(search, scheme)))
    .reduce((best, next) => (isBetter(next, best) ? next : best));
  // In a dense graph, the best shore may be little more than one vertex.
  if (round > 0) search.offer(search.grown(search.graph, Number.MIN_VALUE));
  // Every other round goes back to the best separator so far.
  anneal(search, round % 2 === 0 ? start : search.best, round, effort);
}
