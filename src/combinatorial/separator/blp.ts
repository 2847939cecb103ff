// BLP, the multilevel method of Hager, Hungerford and Safro, and its hybrid with Fiduccia-Mattheyses passes.
import { flags, zeros } from '../../../lib/allocate.js';
import type { Matching, Part, WeightedGraph } from '../../../lib/separator.js';
import { BilinearProgram, Point } from './mountain-climbing.js';
import { multilevel } from './multilevel.js';
import { toSeparator } from './rounding.js';
import type { Search } from './search.js';

/** Solves the bilinear program of one level from the point that `entry` gives, and writes the separator. */
function solveLevel(
  search: Search,
  graph: WeightedGraph,
  entry: (side: number, v: number) => number,
  part: Part,
): Part {
  const program = new BilinearProgram(graph, search.whole.shores, search.unitOf(graph));
  const [point, z] = [new Point(graph.vertices), zeros(graph.vertices)];
  for (const side of [0, 1]) {
    for (let v = 0; v < z.length; v++) z[v] = entry(side, v);
    program.move(point, side, z);
  }
  program.makeFeasible(point);
  program.climbWithRelaxations(point);
  toSeparator(program, point, part);
  return part;
}

export function blpRound(search: Search, matching: Matching, isHybrid: boolean): void {
  const { shores, totalWeight } = search.whole;
  const start = (graph: WeightedGraph): Part =>
    solveLevel(search, graph, (side) => shores.upper[side] / totalWeight, flags(graph.vertices));
  const refine = (graph: WeightedGraph, part: Part): void => {
    if (isHybrid) graph.refine(part, shores);
    solveLevel(search, graph, (side, v) => Number(part[v] === side), part);
  };
  search.offer(multilevel(search, { matching, start, refine }));
}
