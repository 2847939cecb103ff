import { expect, it } from 'vitest';
import { minimize, project, solve } from '../../src/index.js';
import { dot, forSeeds, range } from '../support/helpers.js';

const EXTREMES = [0, 0, 1, -1, 2, 1e-300, -1e300, 1e150, -1e-150, 5e-324, Number.MAX_VALUE, 1e19];

function extremeProblem(random) {
  const [m, n] = [random.below(4), 1 + random.below(4)];
  const numbers = (count) => range(count).map(() => random.pick(EXTREMES));
  const sides = (count, sign) =>
    numbers(count).map((value) => (random() < 0.4 ? null : sign * Math.abs(value)));
  const entries = numbers(n * n);
  const Q = range(n).map((i) => range(n).map((j) => entries[Math.min(i, j) * n + Math.max(i, j)]));
  const polyhedron = {
    A: range(m).map(() => numbers(n)),
    rowLower: sides(m, random.pick([1, -1])),
    rowUpper: sides(m, 1),
    lower: sides(n, -1),
    upper: sides(n, 1),
  };
  return { c: numbers(n), Q, polyhedron };
}

it.each([
  ...['auto', 'pasa', 'lp-dasa', 'snipal', 'stepping-stone'].map((method) => [
    `${method} on LPs`,
    ({ c, polyhedron }, options) => solve({ c, ...polyhedron }, { method, ...options }),
  ]),
  ...['auto', 'interior-point', 'snipal'].map((method) => [
    `${method} on QPs`,
    ({ c, Q, polyhedron }, options) => solve({ c, Q, ...polyhedron }, { method, ...options }),
  ]),
  ...['auto', 'dual-cg', 'newton', 'hlwb'].map((method) => [
    `${method} projections`,
    ({ c, polyhedron }, options) => project({ point: c, ...polyhedron }, { method, ...options }),
  ]),
  [
    'minimize',
    ({ c, polyhedron }, options) =>
      minimize(
        { objective: (x) => Math.atan(dot(c, x) || 0), gradient: () => c, x0: c, ...polyhedron },
        options,
      ),
  ],
])('%s end on numbers at the edge of the range, and call nothing infinite optimal', (_, run) =>
  forSeeds(150, (random) => {
    const { status, objective, x, rowDuals } = run(extremeProblem(random), { maxIterations: 500 });
    expect(status !== 'optimal' || [objective, ...x, ...rowDuals].every(Number.isFinite)).toBe(true);
  }),
);
