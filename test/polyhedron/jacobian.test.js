import { expect, it } from 'vitest';
import { project } from '../../src/index.js';
import { dot, expectClose, expectError, forSeeds, range, times } from '../support/helpers.js';

const simplex = { A: [[1, 1, 1]], rowLower: 1, rowUpper: 1, lower: 0 };

it('centers a direction over the support of a point of the simplex', () => {
  const result = project({ point: [0.9, 0.6, -0.2], ...simplex });
  result.x.fill(7);
  expectClose(result.jacobian([1, 0, 5]), [0.5, -0.5, 0], 1e-14);
  expect(Object.keys(result)).not.toContain('jacobian');
  expect(structuredClone(result).status).toBe('optimal');
});

it('needs no rows', () => {
  expectClose(project({ point: [2, 0.5], lower: 0, upper: 1 }).jacobian([3, 4]), [0, 4], 0);
});

it.each([1.5e8, 0])('agrees with finite differences, with maxFactorSize %d', (maxFactorSize) => {
  forSeeds(40, (random) => {
    const [m, n] = [1 + random.below(8), 2 + random.below(12)];
    const A = range(m).map(() => random.vector(n).map((value) => value * 10 ** random.below(3)));
    A.push(A[0].map((value) => 2 * value));
    const inside = times(A, random.vector(n, 0, 1));
    const room = () => inside.map((_, i) => (i % m === 0 ? 0 : random.pick([0.3, 2, Infinity])));
    const [below, above] = [room(), room()];
    const polyhedron = {
      A,
      rowLower: inside.map((b, i) => b - below[i]),
      rowUpper: inside.map((b, i) => b + above[i]),
      lower: 0,
      upper: 1,
    };
    const [point, u, v] = [random.vector(n, -0.5, 1.5), random.vector(n), random.vector(n)];
    const moved = (h) =>
      project({ ...polyhedron, point: point.map((value, j) => value + h * u[j]) }, { tolerance: 1e-12 }).x;
    const [ahead, behind] = [moved(1e-6), moved(-1e-6)];
    const [Ju, Jv] = project({ ...polyhedron, point }, { parameters: { maxFactorSize } }).jacobian([u, v]);
    expectClose(
      Ju,
      ahead.map((value, j) => (value - behind[j]) / 2e-6),
      1e-5,
    );
    expect(dot(Ju, v)).toBeCloseTo(dot(u, Jv), 10);
  });
});

it('refuses a bad direction, and an empty polyhedron', () => {
  expectError(
    () => project({ point: [1, 2, 3], ...simplex }).jacobian([1]),
    'INVALID_INPUT',
    /direction has length 1/,
  );
  expectError(
    () => project({ point: [1, 2, 3], ...simplex, upper: 0.1 }).jacobian([1, 1, 1]),
    'INVALID_INPUT',
    /empty/,
  );
});
