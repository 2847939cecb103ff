import { afterAll, expect, it } from 'vitest';
import { solveKnapsack } from '../../lib/knapsack.js';
import { kernelPaths, useKernelPath } from '../../lib/runtime.js';
import { dot, forSeeds } from '../support/helpers.js';

afterAll(() => useKernelPath(kernelPaths[0]));

function randomKnapsack(random) {
  const n = random.pick([1, 2, 3, 8, 400]);
  const entries = (make) => new Float64Array(n).map(make);
  const number = random.pick([() => random.below(7) - 3, () => random.between(-3, 3)]);
  const [flat, open] = [random.pick([0, 0, 0.3, 1]), random.pick([0, 0.3])];
  const [inside, a] = [entries(number), entries(number)];
  const beyond = (value, sign) => (random() < open ? sign * Infinity : value + sign * random.below(3));
  const b = dot(a, inside) + random.pick([0, 0, 0, 10 * n * number()]);
  return {
    d: random() < 0.2 ? undefined : entries(() => (random() < flat ? 0 : 1 + random.below(3))),
    y: entries(number),
    a,
    lower: inside.map((value) => beyond(value, -1)),
    upper: inside.map((value) => beyond(value, 1)),
    rowLower: beyond(b, -1),
    rowUpper: beyond(b, 1),
  };
}

/** Whether the linear items leave the dual no multiplier. Checking at their jumps and at 0 is enough. */
function hasNoDual({ d, y, a, lower, upper, rowLower, rowUpper }) {
  const fits = (t) =>
    !(t > 0 && rowLower === -Infinity) &&
    !(t < 0 && rowUpper === Infinity) &&
    y.every(
      (_, i) =>
        d[i] > 0 ||
        Math.abs(y[i] + t * a[i]) < 1e-12 ||
        Number.isFinite(y[i] + t * a[i] > 0 ? upper[i] : lower[i]),
    );
  return ![0, ...y.map((value, i) => -value / (a[i] || 1))].some(fits);
}

it.each(kernelPaths)('meets the optimality conditions, or rightly gives up, on the %s path', (path) => {
  useKernelPath(path);
  const seen = new Set();
  forSeeds(3000, (random) => {
    const p = randomKnapsack(random);
    const [x, multiplier] = [new Float64Array(p.y.length), Float64Array.of(random.pick([0, 5, -5]))];
    const outcome = solveKnapsack(p, x, multiplier);
    const [t] = multiplier;
    seen.add(outcome);
    if (outcome === 'unbounded') return expect(hasNoDual(p)).toBe(true);
    if (outcome === 'infeasible') {
      const most = p.a.reduce((sum, a, i) => sum + (a && t * a * (t * a > 0 ? p.upper[i] : p.lower[i])), 0);
      return expect(most).toBeLessThan(t * (t > 0 ? p.rowLower : p.rowUpper));
    }
    const fits = (value, pull, low, high) =>
      value >= low - 1e-8 &&
      value <= high + 1e-8 &&
      (pull < 1e-8 || value < low + 1e-8) &&
      (pull > -1e-8 || value > high - 1e-8);
    expect(fits(dot(p.a, x), t, p.rowLower, p.rowUpper)).toBe(true);
    expect(
      x.every((value, i) =>
        fits(value, (p.d?.[i] ?? 1) * value - p.y[i] - t * p.a[i], p.lower[i], p.upper[i]),
      ),
    ).toBe(true);
  });
  expect(seen.size).toBe(3);
});
