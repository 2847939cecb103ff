import { describe, expect, it } from 'vitest';
import { SparseMatrix } from '../../lib/index.js';
import { project } from '../../src/index.js';
import { dot, expectClose, expectError, forSeeds, range } from '../support/helpers.js';
import { expectAnswer, plantedInfeasible, plantedOptimum } from '../support/planted.js';
import { plantedVertex } from '../support/generated.js';
import { seeded } from '../support/random.js';

const asProjection = ({ c, A, rowLower, rowUpper, lower, upper }) => ({
  point: c.map((value) => -value),
  A,
  rowLower,
  rowUpper,
  lower,
  upper,
});

const METHODS = [
  ['pproj', {}],
  ['pproj', { maxFactorSize: 0 }],
  ['dasa', {}],
  ['newton', {}],
  ['newton', { newton: 'inexact' }],
  ...['plain', 'preconditioned', 'hybrid'].map((dualCg) => ['dual-cg', { dualCg }]),
];

describe.each(METHODS)('%s with %j', (method, parameters) => {
  it('finds planted projections onto degenerate polyhedra', () =>
    forSeeds(200, (random) => {
      const planted = plantedOptimum(random, 'identity', 10);
      const { c } = planted.problem;
      const result = project(asProjection(planted.problem), { method, parameters });
      expectAnswer({ ...planted, objective: planted.objective + dot(c, c) / 2 }, result);
      expectClose(result.x, planted.x, 1e-5);
      expect([result.method, result.global]).toEqual([method, true]);
    }));

  it('proves a polyhedron empty', () =>
    forSeeds(100, (random) => {
      const planted = plantedInfeasible(random, 'identity');
      expectAnswer(planted, project(asProjection(planted.problem), { method, parameters }));
    }));
});

it('approaches the projection by HLWB', () => {
  const result = project(
    {
      point: [2, 1, -1],
      A: [
        [1, 1, 1],
        [1, -1, 0],
      ],
      rowUpper: [1, 0],
      lower: 0,
    },
    { method: 'hlwb', tolerance: 1e-4 },
  );
  expect(result.status).toBe('optimal');
  expectClose(result.x, [0.5, 0.5, 0], 1e-3);
});

it('reaches 1e-14 by Newton steps on a planted vertex', () => {
  const { problem, x } = plantedVertex(SparseMatrix, 100, 600, 0.05);
  const result = project(problem, { method: 'newton', tolerance: 1e-14 });
  expect(result.status).toBe('optimal');
  expectClose(result.x, x, 1e-12);
});

it('clips a box, and sends one row to the knapsack kernel', () => {
  expect(project({ point: [-2, 0.5, 7], lower: 0, upper: 1 })).toMatchObject({
    x: Float64Array.of(0, 0.5, 1),
    objective: 20,
  });
  const simplex = project({ point: [0.5, 1.5, -1], A: [[1, 1, 1]], rowLower: 1, rowUpper: 1, lower: 0 });
  expect(simplex).toMatchObject({
    method: 'knapsack',
    x: Float64Array.of(0, 1, 0),
    rowDuals: Float64Array.of(-0.5),
  });
  expectError(
    () => project({ point: [0], A: [[1], [1]] }, { method: 'knapsack' }),
    'INVALID_OPTION',
    /one row/,
  );
});

it('keeps a dense column out of the product', () => {
  // Each x[i] <= t. The nearest t to 0 is the mean of 0 and the points above it.
  const m = 3000;
  const A = SparseMatrix.fromTriplets(
    m,
    m + 1,
    [...range(m), ...range(m)],
    [...range(m), ...range(m).fill(m)],
    [...range(m).fill(1), ...range(m).fill(-1)],
  );
  const point = [...range(m).map((i) => (i < 9 ? 10 : -i)), 0];
  const result = project({ point, A, rowUpper: 0 }, { parameters: { maxFactorSize: 4 * m } });
  expectClose(result.x, [...point.slice(0, m).map((value) => Math.min(value, 9)), 9]);
});

it('solves many independent blocks, and restarts warm in a step or two', () => {
  const [blocks, size] = [30, 100];
  const n = blocks * size;
  const A = SparseMatrix.fromTriplets(
    blocks,
    n,
    range(n).map((j) => j % blocks),
    range(n),
    range(n).fill(1),
  );
  const problem = { point: seeded(1).vector(n), A, rowLower: 1, rowUpper: 1, lower: 0 };
  const result = project(problem);
  const own = (values) => values.filter((_, j) => j % blocks === 7);
  expectClose(own(result.x), project({ ...problem, point: own(problem.point), A: [range(size).fill(1)] }).x);
  expect(project(problem, { warmStart: result }).iterations).toBeLessThanOrEqual(2);
});

it('names the conflict, and crossed bounds', () => {
  const names = { rowNames: ['demand', 'spare'], columnNames: ['north', 'south'] };
  const result = project({
    point: [0, 0],
    A: [
      [1, 1],
      [1, -1],
    ],
    rowLower: [3, null],
    upper: 1,
    ...names,
  });
  expect(result.message).toBe(
    'No point satisfies row demand together with the bounds on north, south. Relax one of them.',
  );
  expect(project({ point: [0], lower: 2, upper: 1 })).toMatchObject({
    status: 'infeasible',
    message: expect.stringMatching(/x\[0\] cross/),
  });
});

it.each([1e-12, 1e12])('is not misled by coefficients of %d', (size) => {
  const result = project({
    point: [0, 0],
    A: [
      [size, size],
      [size, -size],
    ],
    rowLower: [2 * size, 0],
    rowUpper: [null, 0],
  });
  expect(result.status).toBe('optimal');
  expectClose(result.x, [1, 1]);
});

it('handles no variables, and empty rows', () => {
  expect(project({ point: [] })).toMatchObject({ status: 'optimal', objective: 0 });
  expect(project({ point: [1], A: [[0], [0]], rowUpper: 1 }).status).toBe('optimal');
  expect(project({ point: [1], A: [[0], [0]], rowLower: [0, 1] }).status).toBe('infeasible');
});
