import { describe, expect, it } from 'vitest';
import { cycleOf, cycleProblem } from '../../examples/hamiltonian-cycle.js';
import { SparseMatrix } from '../../lib/index.js';
import { minimize, solveQp } from '../../src/index.js';
import { hamiltonianCubic } from '../support/cubic-graphs.js';
import { diagonal, expectClose, expectError, forSeeds, largest, range } from '../support/helpers.js';
import { withHessian } from '../support/hessians.js';
import { seeded } from '../support/random.js';
import { APPLICATIONS } from '../support/suite/applications.js';
import { GRIDS } from '../support/suite/grids.js';
import { HOCK_SCHITTKOWSKI } from '../support/suite/hock-schittkowski.js';
import { UNCONSTRAINED } from '../support/suite/unconstrained.js';
import { compile, each } from '../support/symbolic.js';

const METHODS = ['npasa', 'npasa-cg'];
const problemOf = (definition) => withHessian(compile(definition), SparseMatrix);
const withProducts = ({ hessian, ...problem }) => ({
  ...problem,
  hessianProduct: (x, v) => hessian(x).multiply(v),
});
const SUITE = Object.entries({ ...HOCK_SCHITTKOWSKI, ...UNCONSTRAINED }).map(([name, definition]) => [
  name,
  problemOf(definition),
]);

describe.each(METHODS)('%s', (method) => {
  it.each(SUITE)('reaches the known optimum of %s', (_, problem) => {
    // At a singular minimum, the default tolerance on the gradient leaves the value less exact than this asks.
    const { status, objective } = minimize(problem, { method, tolerance: 1e-7 });
    expect(status).toBe('optimal');
    expect(
      Math.min(...problem.optima.map((value) => Math.abs(objective - value) / (1 + Math.abs(value)))),
    ).toBeLessThan(1e-6);
  });

  it.each([
    ['free', { formula: 'x1^2 + (x2^2 - 1)^2', x0: [0, 0] }, 0],
    ['that Newton steps lead to', { formula: 'x1^2 + (x2^2 - 1)^2', x0: [3, 0] }, 0],
    ['in tiny units', { formula: '0.000000001 (x1^2 + (x2^2 - 1)^2)', x0: [0, 0] }, 0],
    [
      'on a row',
      {
        formula: 'x1 * x2 + x3^2',
        x0: [0, 0, 0],
        A: [[1, 1, 1]],
        rowLower: 0,
        rowUpper: 0,
        lower: -1,
        upper: 1,
      },
      -1,
    ],
    ['at a corner', { formula: 'x3 - x1 * x2', x0: [0, 0, 0], lower: 0, upper: 1 }, -1],
    [
      'behind a row with no multiplier',
      { formula: '(x1 - x2)^2 - (x1 + x2)^2', x0: [0, 0], A: [[1, 1]], rowLower: 0, rowUpper: 2 },
      -4,
    ],
  ])('leaves a saddle point %s', (_, definition, least) => {
    for (const problem of [problemOf(definition), withProducts(problemOf(definition))]) {
      const { status, objective, phases } = minimize(problem, { method });
      expect([status, phases['saddle-escape'] > 0]).toEqual(['optimal', true]);
      expect(objective).toBeCloseTo(least, 10);
    }
  });

  it('stays where the negative curvature leads out of the polyhedron', () => {
    const problem = problemOf({ formula: 'x1 * x2 + x3 - x3^2', x0: [0, 0, 0], lower: 0, upper: 0.5 });
    expect(minimize(problem, { method })).toMatchObject({ status: 'optimal', iterations: 0 });
  });

  it('finds that a saddle has no bottom', () =>
    expect(minimize(problemOf({ formula: 'x1^2 - x2^2', x0: [1, 0] }), { method }).status).toBe('unbounded'));

  it('never evaluates outside the bounds, and takes a Hessian that is infinite on one', () => {
    const inside = (x) => (expect(Math.min(...x)).toBeGreaterThanOrEqual(0), x);
    const { status, x } = minimize(
      {
        objective: (x) => inside(x)[0] ** 1.5 + x[0] + Math.cosh(x[1] - 2),
        gradient: (x) => [1.5 * Math.sqrt(inside(x)[0]) + 1, Math.sinh(x[1] - 2)],
        hessianProduct: (x, v) => [(0.75 / Math.sqrt(inside(x)[0])) * v[0], Math.cosh(x[1] - 2) * v[1]],
        x0: [3, 7],
        lower: 0,
      },
      { method },
    );
    expect(status).toBe('optimal');
    expectClose(x, [0, 2], 1e-6);
  });

  it.each([0, NaN, -1, 1e6])(
    'never claims a wrong answer when the Hessian is off by the factor %d',
    (factor) => {
      const problem = compile({ formula: 'exp(x1) - 2 x1 + (x2 - x1)^2', x0: [2, -1] });
      const { status, x } = minimize(
        { ...problem, hessianProduct: (_, v) => v.map((entry) => factor * entry) },
        { method, maxIterations: 500 },
      );
      const gradient = new Float64Array(2);
      problem.gradient(x, gradient);
      expect(status === 'optimal').toBe(largest(gradient) <= 1e-6);
    },
  );
});

it('converges quadratically on a nondegenerate face', () => {
  const n = 40;
  const sums = [
    { formula: 'exp(x1 - c1) + (x1 - x2)^4', elements: [...each(n - 1, (k) => [[k, k + 1], [Math.sin(k)]])] },
  ];
  const problem = problemOf({ sums, x0: Array(n).fill(0), A: [Array(n).fill(1)], rowLower: 10, upper: 0.5 });
  const errors = [];
  const result = minimize(problem, { tolerance: 1e-13, onProgress: ({ error }) => void errors.push(error) });
  expect([result.method, result.status, result.boundDuals.some((dual) => dual < -0.01)]).toEqual([
    'npasa',
    'optimal',
    true,
  ]);
  const tail = [...errors.filter((error) => error < 1e-2), result.residuals.dual];
  expect(tail.length).toBeGreaterThanOrEqual(3);
  tail.slice(1).forEach((error, k) => expect(error).toBeLessThan(Math.max(10 * tail[k] ** 2, 1e-13)));
});

it('takes fewer values than PASA on most of the suite', () => {
  const calls = (problem, method) => minimize(problem, { method }).evaluations.objective;
  const wins = SUITE.filter(([, problem]) => calls(problem, 'npasa') < calls(problem, 'pasa'));
  expect(wins.length / SUITE.length).toBeGreaterThanOrEqual(0.7);
});

it.each([
  ['torsion', () => GRIDS.torsion(50)],
  ['surface', () => GRIDS.surface(50)],
  ['entropy', () => APPLICATIONS.entropy(20, SparseMatrix)],
  ['traffic', () => APPLICATIONS.traffic(8, SparseMatrix)],
])('agrees with PASA on the %s problem, with a factor and without', (_, define) => {
  const problem = problemOf(define());
  const { objective } = minimize(problem, { method: 'pasa' });
  for (const options of [{}, { method: 'npasa-cg' }]) {
    const result = minimize(problem, options);
    expect(result.status).toBe('optimal');
    expect(result.objective / objective).toBeCloseTo(1, 5);
  }
});

it('finds Hamiltonian cycles more often than PASA', () => {
  const random = seeded(1);
  const found = { npasa: 0, pasa: 0 };
  for (const k of range(60)) {
    const n = 10 + 2 * (k % 3);
    const problem = cycleProblem(n, hamiltonianCubic(n, random));
    const x0 = k % 2 ? random.vector(3 * n, 0, 1) : problem.x0;
    for (const method of Object.keys(found)) {
      const { x, objective } = minimize({ ...problem, x0 }, { method });
      expect(cycleOf(n, problem.arcs, x) !== undefined).toBe(Math.abs(objective + n) < 1e-6);
      found[method] += Number(Math.abs(objective + n) < 1e-6);
    }
  }
  expect(found.npasa).toBeGreaterThan(Math.max(found.pasa, 40));
});

it('counts Hessians, and names what is wrong with one', () => {
  const problem = {
    objective: ([x, y]) => x ** 2 + y ** 2,
    gradient: (x) => x.map((v) => 2 * v),
    x0: [1, 2],
  };
  expect(minimize({ ...problem, hessian: () => diagonal([2, 2]) }).evaluations).toEqual({
    objective: 2,
    gradient: 2,
    hessian: 2,
  });
  expectError(() => minimize(problem, { method: 'npasa' }), 'INVALID_OPTION', /needs a hessian/);
  expectError(
    () => minimize({ ...problem, hessian: () => [[2]] }),
    'INVALID_INPUT',
    /1 by 1, but there are 2/,
  );
  expectError(
    () =>
      minimize({
        ...problem,
        hessian: () => [
          [2, 1],
          [0, 2],
        ],
      }),
    'INVALID_INPUT',
    /one triangle/,
  );
  expectError(() => minimize({ ...problem, hessianProduct: () => [1] }), 'INVALID_INPUT', /length/);
});

describe('the QP method', () => {
  const fromZero = (n) => ({ method: 'npasa', warmStart: { x: Array(n).fill(0) } });

  it('leaves a saddle, or proves that it has no bottom', () => {
    const problem = { Q: diagonal([2, -2]), c: [0, 0] };
    expect(solveQp({ ...problem, lower: -3, upper: 3 }, fromZero(2))).toMatchObject({
      status: 'optimal',
      objective: -9,
      global: false,
    });
    expect(solveQp(problem, fromZero(2)).status).toBe('unbounded');
  });

  it('ends a concave program at a vertex', () =>
    forSeeds(20, (random) => {
      const n = 2 + random.below(8);
      const problem = {
        Q: diagonal([...random.vector(n, -3, -1)]),
        c: Array(n).fill(0),
        A: [random.vector(n)],
        rowLower: 0,
        rowUpper: 0,
        lower: -1,
        upper: 1,
      };
      const { status, x } = solveQp(problem, fromZero(n));
      expect([status, x.filter((entry) => Math.abs(entry) < 1 - 1e-9).length <= 1]).toEqual([
        'optimal',
        true,
      ]);
    }));
});
