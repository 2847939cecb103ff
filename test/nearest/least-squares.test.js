import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { leastSquaresSdp, nearestCorrelation, nearestDoublyNonnegative } from '../../src/index.js';
import { expectError, forSeeds, range } from '../support/helpers.js';
import { complementaryPair, farthest, inner, isDefinite, square, symmetric } from '../support/nearest.js';
import { seeded } from '../support/random.js';

const IDENTITY = (n) => square(n, (i, j) => Number(i === j));
const hankel = (n) => symmetric(n, (i, j) => (i + j < n ? -(i + j + 1) : i + j + 2 - n));

/** Chooses a doubly nonnegative answer and all its multipliers, and derives the input from them. */
function planted(random, { equalities = 0, inequalities = 0, hasTargets = false, hasBox = true }) {
  const n = 5 + random.below(8);
  const columns = range(Math.ceil(0.7 * n)).map(() =>
    random.vector(n, -1, 1).map((entry) => Math.max(entry, 0)),
  );
  const { X, S } = complementaryPair(columns, n, random);
  const Z = symmetric(n, (i, j) => (hasBox && X[i][j] === 0 ? random() : 0));
  const rows = range(equalities + inequalities).map((k) => {
    const size = 10 ** random.between(-1, 1);
    const A = symmetric(n, (i, j) => (random() < 0.3 || i + j === 0 ? size * random.normal() : 0));
    const [value, push] = [inner(A, X), random() / size];
    const side = k < equalities ? 'both' : random.pick(['lower', 'upper', 'none']);
    const [lower, upper] = [
      side === 'both' || side === 'lower' ? value : value - 1,
      side === 'both' || side === 'upper' ? value : Infinity,
    ];
    const pull = hasTargets && side !== 'both' ? random.normal() / size : 0;
    return {
      A,
      lower,
      upper,
      target: value + pull,
      y: pull + { both: push, lower: push, upper: -push, none: 0 }[side],
    };
  });
  const matrix = symmetric(n, (i, j) =>
    rows.reduce((rest, { A, y }) => rest - y * A[i][j], X[i][j] - S[i][j] - Z[i][j]),
  );
  const list = (field) => rows.map((row) => row[field]);
  const constraints = { A: list('A'), rowLower: list('lower'), rowUpper: list('upper') };
  return {
    X,
    problem: {
      matrix,
      ...(rows.length > 0 && constraints),
      ...(hasTargets && { rowTargets: list('target') }),
    },
  };
}

function expectPlanted(result, { X, problem }, accuracy) {
  expect(result.status).toBe('optimal');
  expect(farthest(result.X, X)).toBeLessThan(accuracy);
  const [S, Z] = [result.S.toArray(), result.boundDuals.toArray()];
  const sum = symmetric(X.length, (i, j) =>
    (problem.A ?? []).reduce(
      (all, A, k) => all + result.rowDuals[k] * A[i][j],
      problem.matrix[i][j] + S[i][j] + Z[i][j],
    ),
  );
  expect(farthest(sum, X)).toBeLessThan(accuracy);
}

function asOperator(list) {
  const flat = list.map((A) => A.flat());
  return {
    rows: list.length,
    apply: ([X], out) =>
      flat.forEach((A, k) => (out[k] = A.reduce((sum, entry, at) => sum + entry * X[at], 0))),
    adjoint: (y, [out]) => flat.forEach((A, k) => A.forEach((entry, at) => (out[at] += y[k] * entry))),
  };
}

describe('leastSquaresSdp', () => {
  it.each([
    ['abcd-1', { equalities: 3, inequalities: 4, hasTargets: true }],
    ['abcd-2', { equalities: 3, inequalities: 4, hasTargets: true }],
    ['abcd', { equalities: 4 }],
    ['imabcd', { equalities: 3, inequalities: 5 }],
    ['auto', { inequalities: 5, hasBox: false }],
    ['auto', { equalities: 5, hasBox: false }],
    ['auto', {}],
  ])('finds a planted answer by %s: %j', (method, kind) =>
    forSeeds(8, (random) => {
      const instance = planted(random, kind);
      const problem = { ...instance.problem, ...(kind.hasBox !== false && { lower: 0 }) };
      if (problem.A && random() < 0.3) problem.A = asOperator(problem.A);
      expectPlanted(leastSquaresSdp(problem, { method, tolerance: 1e-8 }), instance, 1e-4);
    }),
  );

  it('agrees with nearestCorrelation, also with a row repeated', () => {
    const random = seeded(1);
    const matrix = symmetric(20, (i, j) => (i === j ? 1 : random.between(-1, 1)));
    const diagonal = [...range(20), 0];
    const A = { row: range(21), i: diagonal, j: diagonal, value: diagonal.map(() => 1) };
    const expected = nearestCorrelation({ matrix, lower: -0.3 }).X;
    for (const method of ['abcd-1', 'abcd-2', 'imabcd']) {
      const { X, phases } = leastSquaresSdp(
        { matrix, A, b: A.value, lower: -0.3 },
        { method, tolerance: 1e-9 },
      );
      expect(farthest(X, expected)).toBeLessThan(1e-6);
      expect(Object.keys(phases)).toEqual([method]);
    }
  });

  it('moves on to Newton steps where the sweep is slow', () => {
    const random = seeded(2);
    const matrix = symmetric(12, () => 1e4 * random.normal());
    const A = { row: range(12), i: range(12), j: range(12), value: range(12).map(() => 1) };
    const { status, phases } = leastSquaresSdp({ matrix, A, b: A.value }, { method: 'abcd' });
    expect([status, ...Object.keys(phases)]).toEqual(['optimal', 'abcd-1', 'abcd-2']);
  });

  it.each([1e-9, 1e9])('is as exact at a scale of %d', (size) => {
    const { X, status } = leastSquaresSdp({
      matrix: [
        [3 * size, 0],
        [0, size],
      ],
      A: [
        [
          [1e-7, 0],
          [0, 1e-7],
        ],
      ],
      b: [3e-7 * size],
    });
    expect(status).toBe('optimal');
    expect(
      farthest(X, [
        [2.5 * size, 0],
        [0, 0.5 * size],
      ]),
    ).toBeLessThan(1e-5 * size);
  });

  it.each(['abcd-1', 'abcd-2', 'imabcd'])('proves infeasibility by %s', (method) => {
    const A = [
      IDENTITY(2),
      [
        [0, 1],
        [1, 0],
      ],
    ];
    const { status, certificate } = leastSquaresSdp(
      { matrix: IDENTITY(2), A, b: [1, 3], lower: -5 },
      { method },
    );
    expect(status).toBe('infeasible');
    const [y, Z] = [certificate.rowDuals, certificate.boundDuals.toArray()];
    expect(
      y[0] +
        3 * y[1] -
        5 *
          inner(
            Z,
            square(2, () => 1),
          ),
    ).toBeCloseTo(1, 9);
    expect(
      isDefinite(
        square(2, (i, j) => -y[0] * A[0][i][j] - y[1] * A[1][i][j] - Z[i][j]),
        -1e-7,
      ),
    ).toBe(true);
  });

  it('starts warm, and keeps the best point at a limit', () => {
    const problem = { ...planted(seeded(3), { equalities: 3, inequalities: 4 }).problem, lower: 0 };
    const cold = leastSquaresSdp(problem);
    expect(leastSquaresSdp(problem, { warmStart: cold }).iterations).toBeLessThan(cold.iterations / 4);
    expect(leastSquaresSdp(problem, { maxIterations: 3 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 3,
      global: false,
    });
    expect(leastSquaresSdp(problem, { timeLimit: 0 }).status).toBe('time-limit');
  });

  it('refuses what a method cannot take, and crossed bounds', () => {
    const problem = { matrix: IDENTITY(2), A: [IDENTITY(2)], rowUpper: 1 };
    expectError(() => leastSquaresSdp(problem, { method: 'abcd' }), 'INVALID_OPTION', /rowTargets/);
    expectError(
      () => leastSquaresSdp({ ...problem, rowTargets: 0 }, { method: 'imabcd' }),
      'INVALID_OPTION',
      /rowTargets/,
    );
    expectError(() => leastSquaresSdp({ ...problem, rowLower: 2 }), 'INVALID_INPUT', /Row 0/);
    expectError(() => leastSquaresSdp({ ...problem, lower: 1, upper: 0 }), 'INVALID_INPUT', /Entry \(0, 0\)/);
    expectError(() => nearestDoublyNonnegative(problem, { method: 'alm' }), 'INVALID_OPTION', /imabcd/);
    expectError(() => nearestDoublyNonnegative({ ...problem, upper: 1 }), 'INVALID_INPUT', /leastSquaresSdp/);
  });
});

describe('nearestDoublyNonnegative', () => {
  it.each(['auto', 'alm', 'apg', 'imabcd'])('finds a planted answer to 1e-12 by %s', (method) =>
    forSeeds(8, (random) => {
      const instance = planted(random, {});
      const result = nearestDoublyNonnegative(instance.problem, {
        method,
        tolerance: 1e-12,
        parameters: { warmIterations: 2 },
      });
      expectPlanted(result, instance, 1e-8);
      expect(result.X.data.every((entry) => entry >= 0)).toBe(true);
    }),
  );

  it.each([false, true])('takes linear constraints, with split: %s', (split) =>
    forSeeds(8, (random) => {
      const instance = planted(random, { equalities: 2, inequalities: 8 });
      expectPlanted(
        nearestDoublyNonnegative(instance.problem, { tolerance: 1e-8, parameters: { split } }),
        instance,
        1e-4,
      );
    }),
  );

  it.each(['diagonal', 'spectral'])(
    'finishes a degenerate Hankel matrix by Newton steps: %s',
    (preconditioner) => {
      const [matrix, tolerance] = [hankel(30), 1e-12];
      const { X, status, phases, degeneracy } = nearestDoublyNonnegative(
        { matrix },
        { method: 'alm', tolerance, parameters: { preconditioner, warmIterations: 20 } },
      );
      expect(status).toBe('optimal');
      expect(phases.newton).toBeGreaterThan(0);
      expect(degeneracy.rank).toBeLessThan(15);
      expect(farthest(X, nearestDoublyNonnegative({ matrix }, { method: 'apg', tolerance }).X)).toBeLessThan(
        1e-4,
      );
    },
  );

  it('reports degeneracy', () => {
    expect(
      nearestDoublyNonnegative({
        matrix: [
          [2, 1],
          [1, 2],
        ],
      }).degeneracy,
    ).toMatchObject({ rank: 2, positiveEntries: 3, degenerate: false });
    const corner = nearestDoublyNonnegative({
      matrix: square(4, (i, j) => (i + j === 0 ? 1 : -1 - Number(i === j))),
    });
    expect(corner.degeneracy).toMatchObject({ rank: 1, positiveEntries: 1, degenerate: true });
  });

  it.each([0, 1e-90, 1e90])('scales with an input of size %d', (size) => {
    const { X, status } = nearestDoublyNonnegative({
      matrix: [
        [size, -size],
        [-size, size],
      ],
    });
    expect(status).toBe('optimal');
    expect(
      farthest(X, [
        [size, 0],
        [0, size],
      ]),
    ).toBeLessThanOrEqual(1e-7 * size);
  });

  it('bounds a binary program in the example', () => {
    const output = execFileSync(process.execPath, ['examples/lagrangian-dnn.js'], { encoding: 'utf8' });
    const [bound, optimum] = output.match(/-[\d.]+/g).map(Number);
    expect(bound).toBeLessThanOrEqual(optimum);
    expect(bound).toBeGreaterThan(optimum - 1);
  });

  it('knows when a constraint needs a negative entry', () => {
    // Here the distance between the two sets is not attained.
    expect(
      nearestDoublyNonnegative({
        matrix: IDENTITY(2),
        A: [
          [
            [0, 1],
            [1, 1],
          ],
        ],
        b: [-1],
      }).status,
    ).toBe('infeasible');
    expect(
      nearestDoublyNonnegative({
        matrix: IDENTITY(2),
        A: [
          [
            [0, 1],
            [1, 0],
          ],
        ],
        rowUpper: -1,
      }).status,
    ).toBe('infeasible');
  });
});
