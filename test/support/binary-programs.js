// Generated binary quadratic programs, for the tests and the benchmarks.
import { seeded } from './random.js';

function symmetric(n, entry) {
  const Q = Array.from({ length: n }, () => new Array(n).fill(0));
  for (let j = 0; j < n; j++) for (let i = 0; i <= j; i++) Q[i][j] = Q[j][i] = entry();
  return Q;
}

/** After Beasley, "Heuristic algorithms for the unconstrained binary quadratic programming problem". */
export function beasley(n, density = 0.1, seed = 1) {
  const random = seeded(seed);
  const between = (least, most) => least + random.below(most - least + 1);
  return { Q: symmetric(n, () => (random() < density ? 2 * between(-100, 100) : 0)) };
}

/** After Gallo, Hammer and Simeone, "Quadratic knapsack problems", with the capacity as an equality. */
export function quadraticKnapsack(n, density, seed = 1, conflictsPerItem = 0) {
  const random = seeded(seed);
  const between = (least, most) => least + random.below(most - least + 1);
  const Q = symmetric(n, () => (random() < density ? 2 * between(1, 100) : 0));
  const weights = Array.from({ length: n }, () => between(1, 50));
  const conflicts = Array.from({ length: conflictsPerItem * n }, () => {
    const i = between(0, n - 1);
    return [i, (i + between(1, n - 1)) % n];
  });
  const degrees = new Array(n).fill(0);
  for (const i of conflicts.flat()) degrees[i]++;
  const share = conflictsPerItem > 0 ? 1 / Math.max(...degrees) : 0.9;
  const capacity = Math.round(share * weights.reduce((sum, weight) => sum + weight));
  return { Q, sense: 'maximize', A: [weights], b: [capacity], conflicts };
}
