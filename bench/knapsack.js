// The Newton and heap knapsack solver against one that sorts.
import { solveKnapsack } from '../dist/lib/knapsack.js';
import { seeded } from '../test/support/random.js';
import { demand, ms, race, ratio, table } from './support/measure.js';
import { nativePeer } from './support/peers.js';

const sorting = nativePeer('sorting');
if (sorting) {
  const row = table('Knapsack', 'n', 'ours, ms', 'sorting, ms', 'times faster', 'ours, ns a variable');
  const random = seeded(1);
  for (const n of [1e5, 1e6, 1e7]) {
    const [d, y, a] = [random.vector(n, 1, 25), random.vector(n, -25, 25), random.vector(n, 1, 25)];
    const lower = random.vector(n, -15, 15);
    const upper = lower.map((value) => value + random.between(0, 15));
    const b = a.reduce((sum, value, i) => sum + value * (0.3 * lower[i] + 0.7 * upper[i]), 0);
    const [ours, theirs] = [new Float64Array(n), new Float64Array(n)];
    const solve = () =>
      solveKnapsack({ d, y, a, lower, upper, rowLower: b, rowUpper: b }, ours, new Float64Array(1));
    const times = race([solve, () => sorting.solve(theirs, d, y, a, lower, upper, b)], 0.1, 3);
    demand(
      ours.every((value, i) => Math.abs(value - theirs[i]) < 1e-6),
      `knapsack of size ${n}`,
    );
    row(n, ...times.map(ms), ratio(times[1] / times[0]), ((1e9 * times[0]) / n).toFixed(1));
  }
}
