// Problems on which the first-order phases converge slowly.
import { expect, it } from 'vitest';
import { DenseMatrix } from '../../lib/index.js';
import { relaxAssignment } from '../../src/combinatorial/relaxations/assignment.js';
import { binaryQpBound, solveSdp } from '../../src/index.js';
import { range } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));
const dense = (n, entry) => new DenseMatrix(n, n, square(n, entry).flat());

function binaryProgram(n, seed) {
  const entries = seeded(seed).vector(n * n, -50, 50);
  return { Q: square(n, (i, j) => Math.round(entries[Math.min(i, j) * n + Math.max(i, j)])) };
}

it.each(['admm3c', 'sgs-admm', 'sdpnal'])('%s reaches the same bound sooner by extrapolation', (method) => {
  const counts = [0, 0];
  for (const seed of [1, 2, 3]) {
    const problem = binaryProgram(20, seed);
    const { objective } = binaryQpBound(problem, { method: 'interior-point' });
    [{ acceleration: 0 }, {}].forEach((parameters, k) => {
      const result = binaryQpBound(problem, { method, parameters });
      expect(result.status).toBe('optimal');
      expect(result.objective / objective).toBeCloseTo(1, 4);
      counts[k] += result.iterations;
    });
  }
  expect(counts[1]).toBeLessThan(0.8 * counts[0]);
});

it.each([3, 6])('qsdpnal closes the gap where Q has a large null space, with seed %i', (seed) => {
  const [n, random] = [5, seeded(seed)];
  const gram = (rank) => {
    const root = new DenseMatrix(n * n, rank, random.vector(n * n * rank));
    return root.multiply(new DenseMatrix(rank, n * n, root.toArray().flat()));
  };
  const { problem } = relaxAssignment({
    n,
    A: dense(n, (i, j) => Math.abs(i - j)),
    B: dense(n, (i, j) => (i === j ? 0 : (i * j + seed * (i + j)) % 7)),
    C: new DenseMatrix(n, n),
    sign: 1,
  });
  const result = solveSdp(
    { ...problem, Q: { kronecker: [gram(4), gram(2)] } },
    { method: 'qsdpnal', maxIterations: 4000, parameters: { phaseOneIterations: 5 } },
  );
  expect(result.status).toBe('optimal');
  expect(result.phases.newton).toBeGreaterThan(0);
});
