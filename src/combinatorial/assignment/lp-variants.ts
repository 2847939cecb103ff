// Algorithms 3 to 5 of Jiang, Liu and Wen: the path is followed again, away from the answers it has given.
import { zeros } from '../../../lib/allocate.js';
import { combine, dot, scale } from '../../../lib/vector.js';
import { LpPath } from './lp-path.js';
import { hasIntegerCosts } from './problem.js';
import { addPermutation } from './relaxation.js';
import type { Search } from './search.js';

const MAX_ROUNDS = 10;
const [MAX_MU, MU_SHARE] = [0.5, 0.01];
/** How much less a better permutation is taken to cost, in scaled units, where costs are not integers. */
const LEAST_GAIN = 1e-6;

/** Cuts off a permutation that no swap improves, but none that is better. */
function addCuts({ relaxation, polytope }: LpPath, permutation: Int32Array, leastGain: number): void {
  const { n, leastCurvature } = relaxation;
  const [X, normal] = [addPermutation(zeros(n * n), 1, permutation), zeros(n * n)];
  relaxation.multiply(normal, X);
  combine(normal, 1, normal, 1, relaxation.C);
  // The tangent of f + omega |X|^2, which is convex and on permutations differs from f by a constant.
  addPermutation(normal, 2 - leastCurvature, permutation);
  polytope.addCut(normal, dot(normal, X) - leastGain);
  polytope.addCut(X, n - 3);
}

export function repeatLpPath(search: Search, uses: { cuts: boolean; repulsion: boolean }): void {
  const path = new LpPath(search);
  const { n, unit, leastCurvature, mostCurvature } = path.relaxation;
  const leastGain = hasIntegerCosts(search.problem) ? 1 / unit : LEAST_GAIN;
  const [anchor, answers] = [zeros(n * n), new Set<string>()];
  let mu = Math.min(MAX_MU, MU_SHARE * (mostCurvature - leastCurvature));
  for (let round = 0; round < MAX_ROUNDS && !search.incumbent.isOptimal; round++) {
    const { permutation } = path.follow(uses.repulsion && round > 0 ? { mu, anchor } : undefined);
    if (uses.repulsion && answers.has(permutation.join())) return;
    answers.add(permutation.join());
    if (uses.cuts) addCuts(path, permutation, leastGain);
    if (uses.cuts && !path.polytope.hasRoom()) return;
    scale(anchor, round / (round + 1), anchor);
    addPermutation(anchor, 1 / (round + 1), permutation);
    if (round > 0) mu /= 2;
  }
}
