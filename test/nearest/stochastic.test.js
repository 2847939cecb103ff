import { describe, expect, it } from 'vitest';
import { DenseMatrix, SparseMatrix } from '../../lib/index.js';
import { nearestDoublyStochastic, project } from '../../src/index.js';
import { birkhoffPolytope, denseOf } from '../support/assignment.js';
import { dot, expectClose, expectError, forSeeds, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const METHODS = ['newton-cg', 'vertex-newton', 'dual-bb'];
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** A matrix whose projection is known: X less multipliers on its support, and lower still elsewhere. */
function planted(random, rows, cols, isKept, size = 1) {
  const X = denseOf(rows, cols, (i, j) => (isKept(i, j) ? random.between(0.1, 1) : 0));
  const [u, v] = [random.vector(rows, -size, size), random.vector(cols, -size, size)];
  const matrix = denseOf(rows, cols, (i, j) => (X.data[i + j * rows] || -size * random()) - u[i] - v[j]);
  const entries = X.toArray();
  return {
    X,
    problem: {
      matrix,
      rowSums: entries.map(sum),
      columnSums: range(cols).map((j) => sum(entries.map((row) => row[j]))),
    },
  };
}

describe.each(METHODS)('%s', (method) => {
  it('finds planted answers of any shape and density, with empty rows and columns', () => {
    forSeeds(60, (random) => {
      const density = random.pick([0.05, 0.3, 0.9, 1]);
      const { X, problem } = planted(
        random,
        1 + random.below(40),
        1 + random.below(40),
        () => random() < density,
        random.pick([1, 30]),
      );
      const result = nearestDoublyStochastic(problem, { method, tolerance: 1e-11 });
      expect([result.status, result.method, result.global]).toEqual(['optimal', method, true]);
      expectClose(result.X.data, X.data, 1e-8);
    });
  });

  it('finds a planted answer that falls into many blocks', () => {
    const { X, problem } = planted(seeded(2), 90, 90, (i, j) => Math.floor(i / 3) === Math.floor(j / 3));
    expectClose(nearestDoublyStochastic(problem, { method, tolerance: 1e-12 }).X.data, X.data, 1e-10);
  });

  it('agrees with project on the same polytope', () => {
    const matrix = denseOf(25, 25, seeded(3).normal);
    const result = nearestDoublyStochastic({ matrix }, { method, tolerance: 1e-12 });
    const general = project({ point: matrix.data, ...birkhoffPolytope(25) }, { tolerance: 1e-12 });
    expectClose(result.X.data, general.x, 1e-10);
    expect(result.objective).toBeCloseTo(general.objective, 8);
    expect(result.distance ** 2 / 2).toBe(result.objective);
    const rebuilt = denseOf(25, 25, (i, j) =>
      Math.max(0, matrix.data[i + 25 * j] + result.rowDuals[i] + result.columnDuals[j]),
    );
    expectClose(rebuilt.data, result.X.data, 1e-13);
  });
});

it.each(METHODS.slice(0, 2))('%s reaches 1e-15 in as few steps as its paper', (method) => {
  const result = nearestDoublyStochastic(
    { matrix: denseOf(500, 500, seeded(1).normal) },
    { method, tolerance: 1e-15 },
  );
  expect(result.status).toBe('optimal');
  expect(result.iterations).toBeLessThanOrEqual(18);
  expectClose(result.X.toArray().map(sum), range(500).fill(1), 1e-14);
});

it.each([1e3, 1e12, 1e60])('gives the best assignment for entries of size %d', (size) => {
  // By the rearrangement inequality, that is the identity.
  const { X, status } = nearestDoublyStochastic({ matrix: denseOf(30, 30, (i, j) => size * i * j) });
  expect(status).toBe('optimal');
  expectClose(X.data, denseOf(30, 30, (i, j) => Number(i === j)).data, 1e-7);
});

it.each([1, 2, 20])(
  'keeps the digits of the small entries beside huge ones, in a band of half-width %d',
  (width) => {
    const random = seeded(width);
    const small = denseOf(40, 40, random.normal);
    const masked = (huge) =>
      denseOf(40, 40, (i, j) =>
        Math.abs(i - j) > width ? -huge : i + j === 0 ? huge : small.data[i + 40 * j],
      );
    const [plain, extreme] = [100, 1e30].map((huge) =>
      nearestDoublyStochastic({ matrix: masked(huge) }, { tolerance: 1e-10 }),
    );
    expect(extreme.status).toBe('optimal');
    expectClose(extreme.X.data, plain.X.data, 1e-8);
  },
);

it('measures its error against the sums, however small they are', () => {
  const { X } = nearestDoublyStochastic({
    matrix: [
      [1e-12, 0],
      [5e-13, 5e-13],
    ],
    rowSums: 1e-12,
  });
  expectClose(X.data, [7.5e-13, 2.5e-13, 2.5e-13, 7.5e-13], 1e-20);
});

it('answers alike on any number of threads, and leaves its input alone', () => {
  const matrix = denseOf(400, 400, (i, j) => Math.abs(Math.sin(i * j + i)) / 100);
  const before = matrix.data.slice();
  const [one, three] = [1, 3].map((threads) =>
    nearestDoublyStochastic({ matrix }, { threads, tolerance: 1e-15 }),
  );
  expectClose(three.X.data, one.X.data, 0);
  expectClose(matrix.data, before, 0);
});

it('takes empty, single, sparse and cloned matrices, and sums of zero', () => {
  const answer = (problem) => nearestDoublyStochastic(problem).X.toArray();
  expect(answer({ matrix: [] })).toEqual([]);
  expect(answer({ matrix: [[-5]] })).toEqual([[1]]);
  expectClose(answer({ matrix: SparseMatrix.fromTriplets(2, 2, [0], [1], [9]) }).flat(), [0, 1, 1, 0]);
  expect(answer({ matrix: structuredClone(new DenseMatrix(1, 2, [4, 1])), rowSums: 2 })).toEqual([[1, 1]]);
  expect(nearestDoublyStochastic({ matrix: [[3, 4]], columnSums: 0 })).toMatchObject({
    status: 'optimal',
    distance: 5,
  });
});

it('stops at limits, and goes on from a warm start', () => {
  const problem = { matrix: denseOf(60, 60, seeded(4).normal) };
  expect(nearestDoublyStochastic(problem, { timeLimit: 0 }).status).toBe('time-limit');
  expect(nearestDoublyStochastic(problem, { onProgress: () => false }).status).toBe('stopped');
  const whole = nearestDoublyStochastic(problem);
  const part = nearestDoublyStochastic(problem, { maxIterations: whole.iterations - 2 });
  expect([part.status, part.global]).toEqual(['iteration-limit', false]);
  expect(nearestDoublyStochastic(problem, { warmStart: part }).iterations).toBeLessThanOrEqual(3);
  expect(nearestDoublyStochastic(problem, { warmStart: whole }).iterations).toBe(0);
  const far = { rowDuals: range(60).fill(1e200), columnDuals: range(60).fill(-1e200) };
  expectClose(nearestDoublyStochastic(problem, { warmStart: far }).X.data, whole.X.data);
});

it('has a symmetric Jacobian that agrees with finite differences', () => {
  forSeeds(30, (random) => {
    const [n, size] = [2 + random.below(25), random.pick([0.02, 1, 5])];
    const [G, H, K] = [size, 1, 1].map((factor) => denseOf(n, n, () => factor * random.normal()));
    const at = (h) =>
      nearestDoublyStochastic(
        {
          matrix: new DenseMatrix(
            n,
            n,
            G.data.map((g, k) => g + h * H.data[k]),
          ),
        },
        { tolerance: 1e-14 },
      );
    const [ahead, behind, { jacobian }] = [at(1e-7).X.data, at(-1e-7).X.data, at(0)];
    expectClose(
      jacobian(H).data,
      ahead.map((x, k) => (x - behind[k]) / 2e-7),
      1e-5,
    );
    expect(dot(jacobian(H).data, K.data)).toBeCloseTo(dot(H.data, jacobian(K.toArray()).data), 8);
  });
});

it.each([
  [
    {
      matrix: [
        [1, NaN],
        [0, 1],
      ],
    },
    /matrix\[0\]\[1\] must be a finite number/,
  ],
  [{ matrix: [[1, 2], [3]] }, /matrix\[1\] has length 1/],
  [{ matrix: [[1, 2]] }, /must be square unless/],
  [{ matrix: [[1e200]] }, /the limit is/],
  [{ matrix: [[1, 2]], rowSums: 1, columnSums: [1, 1] }, /add up to 1 and columnSums to 2/],
  [{ matrix: [[1, 2]], columnSums: [2, -1] }, /columnSums\[1\] must be from 0/],
  [{ matrix: [[1]], rowSum: 2 }, /Use rowSums/],
  [{ matrix: [[1]], colSums: 2 }, /Use columnSums/],
])('refuses %j', (problem, pattern) =>
  expectError(() => nearestDoublyStochastic(problem), 'INVALID_INPUT', pattern),
);
