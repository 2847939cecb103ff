import { describe, expect, it } from 'vitest';
import { SparseMatrix } from '../../lib/index.js';
import { Solver, solve, solveLp, solveQp } from '../../src/index.js';
import { clustering, covering, network, randomLp, transportation } from '../support/generated.js';
import {
  diagonal,
  dot,
  expectClose,
  expectError,
  forSeeds,
  range,
  times,
  transposed,
} from '../support/helpers.js';
import { expectAnswer, plantedInfeasible, plantedOptimum } from '../support/planted.js';
import { seeded } from '../support/random.js';

// The Wyndor Glass example of Hillier and Lieberman.
const glass = {
  c: [3, 5],
  sense: 'maximize',
  A: [
    [1, 0],
    [0, 2],
    [3, 2],
  ],
  rowUpper: [4, 12, 18],
  lower: 0,
};

describe('answers', () => {
  it('are exact where the numbers are short, with shadow prices in the sense given', () => {
    const result = solveLp({ ...glass, offset: 4 });
    expect(result).toMatchObject({ status: 'optimal', objective: 40, global: true });
    expect([[...result.x], [...result.rowDuals]]).toEqual([
      [2, 6],
      [0, 1.5, 1],
    ]);
  });

  it.each(['pasa', 'lp-dasa', 'snipal', 'stepping-stone', 'interior-point'])('agree under %s', (method) => {
    const result = solveLp(glass, { method });
    expect(result.method).toBe(method);
    expectClose([...result.x, ...result.rowDuals], [2, 6, 0, 1.5, 1], 1e-6);
  });

  it("end on Beale's cycling example", () => {
    const A = [
      [0.25, -60, -0.04, 9],
      [0.5, -90, -0.02, 3],
      [0, 0, 1, 0],
    ];
    expect(solveLp({ c: [-0.75, 150, -0.02, 6], A, rowUpper: [0, 0, 1], lower: 0 }).objective).toBeCloseTo(
      -0.05,
      12,
    );
  });

  it('assume no bounds, and handle no constraints and no variables', () => {
    expect(solveLp({ c: [1, 0] })).toMatchObject({
      status: 'unbounded',
      certificate: { direction: Float64Array.of(-1, 0) },
    });
    expect([
      ...solveQp({
        Q: [
          [2, 1],
          [1, 2],
        ],
        c: [-3, -3],
      }).x,
    ]).toEqual([1, 1]);
    expect(solveLp({ c: [], offset: 2 })).toMatchObject({ status: 'optimal', objective: 2 });
  });

  it('tell infeasible from unbounded where the objective could fall for ever', () =>
    expect(
      solveLp({
        c: [-1, 0, 0],
        A: [
          [0, 1, 1],
          [0, 1, 1],
        ],
        rowLower: [2, null],
        rowUpper: [null, 1],
      }).status,
    ).toBe('infeasible'));

  it.each([1e-10, 1e10])('are right with a coefficient or cost of %d', (size) => {
    const far = solveLp({
      c: [1, 1],
      A: [
        [size, size],
        [1, -1],
      ],
      rowLower: [2, 0],
      rowUpper: [null, 0],
      lower: 0,
    });
    expect(far.status).toBe('optimal');
    expect(far.x[0] * size).toBeCloseTo(1, 7);
    expectClose(solveLp({ ...glass, c: [3 * size, 5 * size] }).x, [2, 6]);
  });

  it('do not change their inputs or share memory with anything', () => {
    const problem = { ...glass, c: Float64Array.of(3, 5) };
    const before = structuredClone(problem);
    const result = solveLp(problem);
    expect(problem).toEqual(before);
    for (const vector of [result.x, result.rowDuals, result.boundDuals])
      expect(vector.buffer.byteLength).toBe(vector.byteLength);
  });
});

describe('a nonconvex Q', () => {
  it.each(['auto', 'pasa', 'npasa', 'interior-point', 'snipal'])(
    'is solved locally by %s, off the saddle',
    (method) => {
      const result = solveQp(
        {
          Q: [
            [-2, 0],
            [0, 2],
          ],
          c: [0, 0],
          lower: -1,
          upper: 1,
        },
        { method },
      );
      expect(result).toMatchObject({ status: 'optimal', global: false });
      expect(result.objective).toBeCloseTo(-1, 6);
    },
  );

  it('can be unbounded through its curvature', () =>
    expect(
      solveQp({
        Q: [
          [0, -1],
          [-1, 0],
        ],
        c: [1, 1],
        lower: 2,
      }).status,
    ).toBe('unbounded'));

  it('is convex when it is concave and maximized', () =>
    expect(solveQp({ Q: [[-2]], c: [2], sense: 'maximize' })).toMatchObject({ objective: 1, global: true }));
});

it('needs far fewer steps with the incomplete Cholesky preconditioner', () => {
  const n = 400;
  const Q = range(n).map((i) => range(n).map((j) => [2, -1][Math.abs(i - j)] ?? 0));
  const problem = { Q, c: range(n).map((j) => Math.sin(j / 40) / n), lower: -0.5, upper: 10 };
  const [plain, preconditioned] = ['none', 'incomplete-cholesky'].map((preconditioner) =>
    solveQp(problem, { method: 'pasa', parameters: { preconditioner } }),
  );
  expect([plain.status, preconditioned.status]).toEqual(['optimal', 'optimal']);
  expect(preconditioned.objective).toBeCloseTo(solveQp(problem, { method: 'interior-point' }).objective, 7);
  expect(preconditioned.iterations).toBeLessThan(plain.iterations / 3);
});

describe("the papers' generated problems", () => {
  it.each([
    ['random', randomLp(SparseMatrix, 60, 2000, 0.05)],
    ['transportation', transportation(SparseMatrix, 30, 40)],
    ['covering', covering(SparseMatrix, 80, 1500, 0.03)],
    ['clustering', clustering(SparseMatrix, 14)],
  ])('SNIPAL agrees with the interior point method on %s LPs', (_, problem) => {
    const [snipal, interior] = ['snipal', 'interior-point'].map((method) => solveLp(problem, { method }));
    expect(snipal.status).toBe('optimal');
    expect(snipal.objective / interior.objective).toBeCloseTo(1, 6);
  });

  it('the hybrid needs far fewer steps than plain CG on an ill-conditioned network', () => {
    const [plain, hybrid] = ['plain', 'hybrid'].map((dualCg) =>
      solveQp(network(SparseMatrix, 100, 600, 1e-3), {
        method: 'dual-cg',
        tolerance: 1e-6,
        parameters: { dualCg },
      }),
    );
    expect(hybrid.objective / plain.objective).toBeCloseTo(1, 5);
    expect(hybrid.iterations).toBeLessThan(plain.iterations / 3);
  });
});

it('moves on to an iterative method when the factor would not fit', () => {
  const problem = covering(SparseMatrix, 80, 1500, 0.03);
  const result = solveLp(problem, { parameters: { maxFactorSize: 100 } });
  expect([result.status, result.method]).toEqual(['optimal', 'snipal']);
  expect(result.objective).toBeCloseTo(solveLp(problem).objective, 6);
});

it('takes A as an operator', () =>
  forSeeds(60, (random) => {
    const planted = plantedOptimum(random, random.pick(['linear', 'diagonal']));
    const { A, c } = planted.problem;
    const operator = {
      rows: A.length,
      cols: c.length,
      multiply: (x) => times(A, x),
      multiplyTransposed: (y, out) => out.set(times(transposed(A, c.length), y)),
    };
    const result = solve({ ...planted.problem, A: operator });
    expectAnswer(planted, result);
    expect(result.method).toBe('snipal');
  }));

it('finds conflicts from which nothing can be left out', () =>
  forSeeds(120, (random) => {
    const { problem } = plantedInfeasible(random, 'linear');
    const { conflict } = solveLp(problem, { findConflict: true }).certificate;
    const statusWith = (members) => {
      const kept = (field, kind, side) =>
        problem[field].map((value, index) =>
          members.some((m) => m.kind === kind && m.side === side && m.index === index) ? value : null,
        );
      const bounds = { lower: kept('lower', 'bound', 'lower'), upper: kept('upper', 'bound', 'upper') };
      return solveLp({
        c: problem.c.map(() => 0),
        A: problem.A,
        rowLower: kept('rowLower', 'row', 'lower'),
        rowUpper: kept('rowUpper', 'row', 'upper'),
        ...bounds,
      }).status;
    };
    expect(statusWith(conflict)).toBe('infeasible');
    for (const member of conflict)
      expect(statusWith(conflict.filter((other) => other !== member))).toBe('optimal');
  }));

describe('Solver', () => {
  it.each(['linear', 'convex', 'diagonal'])(
    'agrees with fresh solves along a sequence of %s programs',
    (kind) =>
      forSeeds(60, (random) => {
        let { problem } = plantedOptimum(random, kind, random.pick([8, 60]));
        const solver = new Solver(problem);
        for (const round of range(5)) {
          const moved = (sides, sign) => sides.map((side) => side + sign * random.pick([0, 0, 0, 1, -0.25]));
          const changes =
            round % 2
              ? { c: problem.c.map((cost) => cost * random.between(0.9, 1.1)) }
              : { upper: moved(problem.upper, 1), rowLower: moved(problem.rowLower, -1) };
          problem = { ...problem, ...changes };
          const [warm, cold] = [solver.solve(changes), solve(problem)];
          expect(warm.status).toBe(cold.status);
          if (cold.status === 'optimal') expectAnswer({ problem, ...cold }, warm);
        }
        solver.dispose();
      }),
  );

  it('needs only a few steps after a small change', () => {
    const random = seeded(1);
    const factors = range(100).map(() => random.vector(5));
    const Q = factors.map((u, i) => factors.map((v, j) => dot(u, v) + Number(i === j)));
    const c = random.vector(100);
    const solver = new Solver({
      Q,
      c,
      A: [range(100).fill(1), random.vector(100)],
      rowLower: [1, 0],
      rowUpper: [1, null],
      lower: 0,
    });
    solver.solve();
    const warm = solver.solve({ c: c.map((cost) => cost * random.between(0.99, 1.01)) });
    solver.dispose();
    expect(warm).toMatchObject({ status: 'optimal', method: 'active-set' });
    expect(warm.iterations).toBeLessThanOrEqual(3);
  });

  it('stays as it was after a refused change', () => {
    const solver = new Solver(glass);
    expectError(() => solver.solve({ c: [1, 1], upper: [1] }), 'INVALID_INPUT', /upper has length 1/);
    expectError(() => solver.solve({ A: [[1, 1]] }), 'INVALID_INPUT', /cannot change A/);
    expect(solver.solve().objective).toBe(36);
    solver.dispose();
    expectError(() => solver.solve(), 'DISPOSED', /disposed/);
  });
});

it('names what is wrong with a problem or with the choice of method', () => {
  expectError(
    () =>
      solveQp({
        Q: [
          [2, 1],
          [0, 2],
        ],
        c: [0, 0],
      }),
    'INVALID_INPUT',
    /one triangle.*mirror/,
  );
  expectError(() => solveQp({ Q: diagonal([1]), c: [0, 0] }), 'INVALID_INPUT', /1 by 1.*length 2/);
  expectError(() => solveQp({ c: [1] }), 'INVALID_INPUT', /needs a Q/);
  expectError(() => solveLp({ c: [1], Q: [[1]] }), 'INVALID_INPUT', /solveQp/);
  expectError(() => solveLp({ c: [1], sense: 'max' }), 'INVALID_INPUT', /sense/);
  expectError(
    () => solveQp({ Q: [[1]], c: [1] }, { method: 'lp-dasa' }),
    'INVALID_OPTION',
    /linear objective/,
  );
  expectError(() => solveLp({ c: [1] }, { method: 'pproj' }), 'INVALID_OPTION', /diagonal Q/);
});
