import { expect, it } from 'vitest';
import { nearestDoublyStochastic, solveBirkhoffQp, solveQp } from '../../src/index.js';
import { birkhoffPolytope, denseOf, randomPermutation } from '../support/assignment.js';
import { dot, expectClose, expectError, forSeeds, range, times, transposed } from '../support/helpers.js';
import { seeded } from '../support/random.js';

/** A semidefinite matrix of this rank that acts on the entries of an n by n one, and the map that it is. */
function gram(random, n, rank, size = 1) {
  const factor = transposed(
    range(rank).map(() => random.vector(n * n)),
    n * n,
  );
  const rows = factor.map((u) => factor.map((v) => size * dot(u, v)));
  return { rows, Q: (X, out) => out.data.set(times(rows, X.data)) };
}

it('is the projection where Q is the identity', () => {
  const G = denseOf(30, 30, seeded(1).normal);
  const result = solveBirkhoffQp(
    { Q: (X) => X, C: { ...G, data: G.data.map((g) => -g) }, offset: dot(G.data, G.data) / 2 },
    { tolerance: 1e-12 },
  );
  const nearest = nearestDoublyStochastic({ matrix: G }, { tolerance: 1e-13 });
  expect([result.status, result.method, result.global]).toEqual(['optimal', 'alm', true]);
  expectClose([result.objective, ...result.X.data], [nearest.objective, ...nearest.X.data]);
});

it('agrees with solveQp for Q of any rank, and bounds the optimum when it is cut short', () => {
  forSeeds(30, (random) => {
    const n = 1 + random.below(6);
    const [{ rows, Q }, C] = [gram(random, n, random.pick([0, 2, n * n])), denseOf(n, n, random.normal)];
    const { objective } = solveQp({ Q: rows, c: C.data, ...birkhoffPolytope(n) }, { tolerance: 1e-10 });
    const [whole, part] = [{}, { maxIterations: 1 }].map((options) => solveBirkhoffQp({ Q, C }, options));
    expect(whole.status).toBe('optimal');
    expectClose([whole.objective, whole.bound], [objective, objective], 1e-7 * (1 + Math.abs(objective)));
    expect(part.bound).toBeLessThanOrEqual(objective + 1e-9);
    expect(part.objective).toBeGreaterThanOrEqual(objective - 1e-9);
  });
});

it.each([1e-9, 1, 1e9])('finds a planted answer for data of size %d', (size) => {
  const [n, random] = [7, seeded(2)];
  const { rows, Q } = gram(random, n, 2 * n * n, size);
  const [p, q] = range(2).map(() => randomPermutation(random, n));
  const X = denseOf(n, n, (i, j) => 0.3 * (p[i] === j) + 0.7 * (q[i] === j));
  const [QX, u] = [times(rows, X.data), random.vector(2 * n)];
  const C = denseOf(
    n,
    n,
    (i, j) => size * (u[i] + u[n + j] + (X.data[i + j * n] > 0 ? 0 : random())) - QX[i + j * n],
  );
  const result = solveBirkhoffQp({ Q, C });
  expect(result.status).toBe('optimal');
  expectClose(result.X.data, X.data, 1e-6);
  expect(solveBirkhoffQp({ Q, C }, { warmStart: result }).iterations).toBe(0);
});

it('takes an empty problem', () => {
  expect(solveBirkhoffQp({ Q: (X) => X, C: [] })).toMatchObject({ status: 'optimal', objective: 0 });
});

it.each([
  [[[1]], /Q must be a function/],
  [(X, out) => out.data.set(X.data.map((x, k) => (k === 2 ? -x : x))), /positive semidefinite/],
  [(X, out) => out.data.set(X.data.map((x) => -x)), /positive semidefinite/],
  [(X, out) => out.data.set(X.data.map((x) => x + X.data[0])), /linear and symmetric/],
  [(X, out) => out.data.fill(NaN), /Q\(X\)\[0\]\[0\] must be a finite/],
  [() => [[1]], /Q\(X\) must be 2 by 2/],
])('refuses a bad Q, %#', (Q, pattern) => {
  expectError(
    () =>
      solveBirkhoffQp({
        Q,
        C: [
          [1, 2],
          [3, 5],
        ],
      }),
    'INVALID_INPUT',
    pattern,
  );
});
