// A first separator, and the cases in which there is provably none.
import { type Part, SEPARATOR } from '../../../lib/separator.js';
import type { Instance } from './problem.js';

/** Two vertices that are not joined, each light enough for its shore. */
function unjoinedPair({ graph: { starts, neighbours }, whole }: Instance): [number, number] | undefined {
  const { weights, shores } = whole;
  const fitting: number[] = [];
  for (let v = 0; v < weights.length; v++) if (weights[v] <= shores.upper[1]) fitting.push(v);
  for (let v = 0; v < weights.length; v++) {
    if (weights[v] > shores.upper[0]) continue;
    // Both lists ascend, and every step but the last passes a neighbour.
    let p = starts[v];
    for (const u of fitting) {
      while (p < starts[v + 1] && neighbours[p] < u) p++;
      if (u !== v && (p === starts[v + 1] || neighbours[p] !== u)) return [v, u];
    }
  }
  return undefined;
}

/** A separator of nearly everything, which meets the default limits; or the reason why none meets the limits. */
export function firstSeparator(instance: Instance): Part | string {
  const {
    totalWeight,
    shores: { lower, upper },
  } = instance.whole;
  const part = new Int8Array(instance.graph.vertices).fill(SEPARATOR);
  if (lower[0] + lower[1] > totalWeight)
    return 'The vertices do not weigh enough to fill both shores to minShore.';
  if (lower[0] > upper[0] || lower[1] > upper[1])
    return 'No weight of a shore lies between minShore and maxShore.';
  if (lower[0] === 0 || lower[1] === 0) return part;
  const pair = unjoinedPair(instance);
  if (!pair)
    return 'Any two vertices that fit within maxShore are joined by an edge, so nothing separates them.';
  [part[pair[0]], part[pair[1]]] = [0, 1];
  return part;
}
