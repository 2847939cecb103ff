import { describe, expect, it } from 'vitest';
import { nearestCorrelation } from '../../src/index.js';
import { expectError, forSeeds, range } from '../support/helpers.js';
import { complementaryPair, farthest, inner, isDefinite, square, symmetric } from '../support/nearest.js';
import { seeded } from '../support/random.js';

const HIGHAM = [
  [1, 1, 0],
  [1, 1, 1],
  [0, 1, 1],
];
const uniform = (n, random, size = 1) => symmetric(n, (i, j) => (i === j ? 1 : size * random.between(-1, 1)));

function expectValid(X, floor = 0) {
  const rows = X.toArray();
  expect(rows.every((row, i) => row[i] === 1 && row.every((entry, j) => entry === rows[j][i]))).toBe(true);
  expect(isDefinite(rows, floor - 1e-13)).toBe(true);
  if (floor > 0) expect(isDefinite(rows)).toBe(true);
}

/** Chooses the answer and its multipliers, and derives the input from the conditions of optimality. */
function planted(random, { isWeighted, isFixed, isBounded, floor = 0 }) {
  const n = 6 + random.below(20);
  const rank = Math.ceil(0.7 * n);
  const loadings = range(n)
    .map(() => random.vector(rank))
    .map((v) => v.map((entry) => (entry * Math.sqrt(1 - floor)) / Math.hypot(...v)));
  const pair = complementaryPair(
    range(rank).map((k) => loadings.map((v) => v[k])),
    n,
    random,
  );
  const X = symmetric(n, (i, j) => (i === j ? 1 : pair.X[i][j]));
  const weights = symmetric(n, () => (isWeighted ? 10 ** random.between(-0.7, 1) : 1));
  const kinds = symmetric(n, (i, j) =>
    i === j || random() > 0.15
      ? 'free'
      : random.pick([isFixed && 'fixed', isBounded && 'lower', isBounded && 'upper']),
  );
  const push = (kind) => (kind === 'lower' ? random() : kind === 'upper' ? -random() : 0);
  const matrix = symmetric(n, (i, j) =>
    i === j || kinds[i][j] === 'fixed'
      ? X[i][j]
      : X[i][j] - (pair.S[i][j] + push(kinds[i][j])) / weights[i][j] ** 2,
  );
  const bound = (side, none) => square(n, (i, j) => (kinds[i][j] === side ? X[i][j] : none));
  const problem = {
    matrix,
    minEigenvalue: floor,
    ...(isWeighted && { weights }),
    ...(isFixed && { fixed: square(n, (i, j) => i > j && kinds[i][j] === 'fixed') }),
    ...(isBounded && { lower: bound('lower', -Infinity), upper: bound('upper', 1) }),
  };
  return { problem, X };
}

describe('nearestCorrelation', () => {
  it("finds the answer of Higham's example", () => {
    const { X, distance, status, method, warnings } = nearestCorrelation({ matrix: HIGHAM });
    expect([status, method, warnings]).toEqual(['optimal', 'newton', []]);
    expect(
      farthest(X, [
        [1, 0.7607, 0.1573],
        [0.7607, 1, 0.7607],
        [0.1573, 0.7607, 1],
      ]),
    ).toBeLessThan(1e-4);
    expect(distance).toBeCloseTo(0.5277904636, 8);
  });

  it.each([
    ['plain', {}],
    ['with a floor', { floor: 0.05 }],
    ['weighted', { isWeighted: true }],
    ['with fixed entries', { isFixed: true }],
    ['with bounds', { isBounded: true }],
    ['with everything', { isWeighted: true, isFixed: true, isBounded: true, floor: 0.01 }],
  ])('finds a planted answer: %s', (_, kind) =>
    forSeeds(12, (random) => {
      const { problem, X } = planted(random, kind);
      const before = structuredClone(problem);
      const result = nearestCorrelation(problem, { tolerance: 1e-9 });
      expect(result.status).toBe('optimal');
      expect(farthest(result.X, X)).toBeLessThan(1e-5);
      expectValid(result.X, kind.floor);
      expect(problem).toEqual(before);
    }),
  );

  it('keeps a fixed block to the last digit', () => {
    const matrix = uniform(30, seeded(1));
    for (const i of range(5)) for (const j of range(5)) matrix[i][j] = i === j ? 1 : 0.3;
    const { X, residuals } = nearestCorrelation({ matrix, fixed: square(30, (i, j) => i < 5 && j < 5) });
    expect(X.toArray()[2].slice(0, 5)).toEqual([0.3, 0.3, 1, 0.3, 0.3]);
    expect(residuals.primal).toBe(0);
    expectValid(X);
  });

  it('completes the entries that have no weight', () => {
    const weights = square(3, (i, j) => Number(i + j !== 2));
    const { X, objective, status } = nearestCorrelation({
      matrix: [
        [1, 0.9, -1],
        [0.9, 1, 0.9],
        [-1, 0.9, 1],
      ],
      weights,
    });
    expect(status).toBe('optimal');
    expect(objective).toBeLessThan(1e-14);
    expectValid(X);
  });

  it.each([1e-300, 1e-10, 0.99])(
    'lets Cholesky succeed with a floor of %d, whatever the status',
    (minEigenvalue) => {
      const matrix = uniform(40, seeded(2));
      for (const options of [{}, { maxIterations: 1 }, { timeLimit: 0 }]) {
        const { X, status } = nearestCorrelation({ matrix, minEigenvalue }, options);
        expect(status).toBe(
          'timeLimit' in options ? 'time-limit' : 'maxIterations' in options ? 'iteration-limit' : 'optimal',
        );
        expectValid(X, minEigenvalue);
      }
    },
  );

  it.each([1e3, 1e8])('copes with entries of size %d', (size) => {
    const signs = [1, -1, 1, 1, -1, -1, 1];
    const { X, status } = nearestCorrelation({ matrix: symmetric(7, (i, j) => size * signs[i] * signs[j]) });
    expect(status).toBe('optimal');
    expect(
      farthest(
        X,
        symmetric(7, (i, j) => signs[i] * signs[j]),
      ),
    ).toBeLessThan(1e-7);
    expect(nearestCorrelation({ matrix: uniform(25, seeded(size), size) }).status).toBe('optimal');
  });

  it('settles heavy weights that conflict', () => {
    const matrix = symmetric(8, (i, j) => (i === j ? 1 : i < 3 ? -0.9 : 0.2));
    const { X, status } = nearestCorrelation({
      matrix,
      weights: square(8, (i, j) => (i < 3 && j < 3 ? 1e3 : 1)),
    });
    expect(status).toBe('optimal');
    expect(X.toArray()[0][1]).toBeCloseTo(-0.5, 6);
  });

  it('returns a valid matrix as it is, even a singular one', () => {
    for (const matrix of [
      [[1]],
      square(4, () => 1),
      [
        [1, 0.3],
        [0.3, 1],
      ],
    ])
      expect(nearestCorrelation({ matrix })).toMatchObject({ status: 'optimal', distance: 0, iterations: 0 });
  });

  it('keeps the variances of a covariance matrix, in any units', () => {
    const deviations = [1e-4, 3, 7e5];
    const matrix = square(3, (i, j) => HIGHAM[i][j] * (deviations[i] * deviations[j]));
    const { X, warnings } = nearestCorrelation({ matrix, covariance: true });
    const rows = X.toArray();
    expect(range(3).map((i) => rows[i][i])).toEqual(range(3).map((i) => matrix[i][i]));
    expect(
      farthest(
        square(3, (i, j) => rows[i][j] / (deviations[i] * deviations[j])),
        nearestCorrelation({ matrix: HIGHAM }).X,
      ),
    ).toBeLessThan(1e-9);
    expect(warnings).toEqual([]);
    expect(nearestCorrelation({ matrix }).warnings[0]).toMatch(/set covariance/);
  });

  it('symmetrizes with a warning', () => {
    const { X, warnings, distance } = nearestCorrelation({
      matrix: [
        [1, 0.2],
        [0.4, 1],
      ],
    });
    expect(X.toArray()[0][1]).toBeCloseTo(0.3, 15);
    expect(distance).toBeCloseTo(Math.SQRT2 / 10, 15);
    expect(warnings[0]).toMatch(/matrix\[1\]\[0\] is 0.4 and matrix\[0\]\[1\] is 0.2/);
  });

  it('proves that fixed entries conflict', () => {
    const matrix = symmetric(6, (i, j) => (i === j ? 1 : i < 3 ? -0.51 : 0.1));
    const { status, message, certificate, X } = nearestCorrelation({
      matrix,
      fixed: square(6, (i, j) => i < 3 && j < 3),
    });
    expect(status).toBe('infeasible');
    expect(message).toMatch(/variables 0, 1, 2,? counted/);
    const Y = certificate.boundDuals.toArray();
    expect(
      isDefinite(
        Y.map((row) => row.map((entry) => -entry)),
        -1e-9,
      ),
    ).toBe(true);
    const worst = square(6, (i, j) => (i === j || (i < 3 && j < 3) ? matrix[i][j] : -Math.sign(Y[i][j])));
    expect(inner(Y, worst)).toBeCloseTo(1, 9);
    expectValid(X);
  });

  it('starts warm', () => {
    const { problem } = planted(seeded(3), { isWeighted: true, isBounded: true });
    for (const given of [problem, { matrix: problem.matrix }]) {
      const cold = nearestCorrelation(given);
      const warm = nearestCorrelation(given, { warmStart: cold });
      expect(warm.status).toBe('optimal');
      expect(warm.iterations).toBeLessThan(cold.iterations / 2);
    }
  });

  it.each([
    [{ matrix: [[1, 2]] }, /square/],
    [{ matrix: [] }, /no rows/],
    [
      {
        matrix: [
          [1, NaN],
          [0, 1],
        ],
      },
      /matrix\[0\]\[1\]/,
    ],
    [{ minEigenvalue: 1 }, /below 1/],
    [{ floor: 0.1 }, /Use minEigenvalue/],
    [{ weight: HIGHAM }, /Use weights/],
    [{ weights: square(3, () => -1) }, /negative/],
    [{ weights: square(3, (i) => i) }, /symmetric/],
    [{ fixed: square(3, () => 2) }, /true, false/],
    [{ fixed: HIGHAM, upper: 0.5 }, /fixed at 1/],
    [{ lower: 0.6, upper: 0.5 }, /at least 0.6/],
    [{ matrix: [[-1]], covariance: true }, /variance/],
  ])('refuses %j', (fields, pattern) =>
    expectError(() => nearestCorrelation({ matrix: HIGHAM, ...fields }), 'INVALID_INPUT', pattern),
  );
});
