import { afterEach, describe, expect, it } from 'vitest';
import { SwapSearch, leastAssignmentCost } from '../../lib/permutations.js';
import { kernelPaths, useKernelPath } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import { CutPolytope } from '../../src/combinatorial/assignment/cut-polytope.js';
import { readAssignmentProblem } from '../../src/combinatorial/assignment/problem.js';
import { swapModelOf } from '../../src/combinatorial/assignment/swap-model.js';
import { assignmentBound, project, quadraticAssignment } from '../../src/index.js';
import {
  assignmentCost,
  bestCost,
  birkhoffPolytope,
  denseOf,
  nugent12,
  permutations,
  randomAssignment,
  randomPermutation,
} from '../support/assignment.js';
import { dot, expectClose, expectError, forSeeds, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const METHODS = ['hybrid', 'tabu', 'lp', 'lp-cp', 'lp-negprox', 'lp-cp-negprox'];
const square = (n, entry) => denseOf(n, n, entry).toArray();
const rounding = ({ A, B }) =>
  1e-9 * (1 + Math.max(...A.flat().map(Math.abs), ...B.flat().map(Math.abs)) ** 2);

/** The most that one swap saves. */
function bestSaving(problem, p) {
  const cost = assignmentCost(problem, p);
  const swapped = (i, j) => assignmentCost(problem, p.with(i, p[j]).with(j, p[i]));
  return Math.max(0, ...range(p.length).flatMap((i) => range(i).map((j) => cost - swapped(i, j))));
}

describe('the kernels', () => {
  afterEach(() => useKernelPath(kernelPaths[0]));

  it.each(kernelPaths)('keep exact costs through a walk and end where no swap helps, on %s', (path) => {
    useKernelPath(path);
    forSeeds(60, (random) => {
      const n = 1 + random.below(20);
      const problem = { ...randomAssignment(random, n), sense: 'minimize' };
      const walks = [0, 300].map((steps) => ({
        start: randomPermutation(random, n),
        steps,
        leastTenure: 2,
        mostTenure: random.pick([5, 500]),
        seed: 1,
      }));
      const found = withScope((scope) =>
        new SwapSearch(scope, swapModelOf(readAssignmentProblem(problem))).walk(walks),
      );
      expect(found.length).toBe(2);
      for (const { permutation, cost } of found) {
        expectClose([cost], [assignmentCost(problem, permutation)], rounding(problem));
        expect(bestSaving(problem, permutation)).toBeLessThanOrEqual(rounding(problem));
      }
    });
  });

  it('refuse a start that is no permutation', () => {
    const model = swapModelOf(readAssignmentProblem(randomAssignment(seeded(1), 3)));
    for (const start of [
      [0, 0, 1],
      [0, 1, 3],
      [-1, 0, 1],
    ]) {
      const walk = { start, steps: 1, leastTenure: 0, mostTenure: 0, seed: 0 };
      expectError(
        () => withScope((scope) => new SwapSearch(scope, model).walk([walk])),
        'INVALID_INPUT',
        /permutations/,
      );
    }
  });

  it('solve linear assignments', () => {
    forSeeds(60, (random) => {
      const n = 1 + random.below(6);
      const { data } = denseOf(n, n, () => random.below(12) - 4);
      const costs = [...permutations(n)].map((p) => p.reduce((sum, j, i) => sum + data[i + j * n], 0));
      expect(leastAssignmentCost(n, data)).toBe(Math.min(...costs));
    });
  });
});

it('projects onto the polytope with cuts as project does', () => {
  forSeeds(10, (random) => {
    const n = 6;
    const G = random.vector(n * n);
    const normals = range(3).map(() => G.map((value) => value + random.normal()));
    const limits = normals.map(
      (normal) =>
        dot(
          normal,
          G.map(() => 1 / n),
        ) + 1,
    );
    const X = new Float64Array(n * n);
    withScope((scope) => {
      const polytope = new CutPolytope(scope, n);
      normals.forEach((normal, k) => polytope.addCut(normal.slice(), limits[k]));
      polytope.project(X, G);
    });
    const sums = range(2 * n).map((k) =>
      range(n * n).map((at) => Number(at % n === k || n + Math.floor(at / n) === k)),
    );
    const ones = sums.map(() => 1);
    const cut = {
      A: [...sums, ...normals],
      rowLower: [...ones, null, null, null],
      rowUpper: [...ones, ...limits],
      lower: 0,
    };
    expectClose(X, project({ point: G, ...cut }).x, 2e-3);
    expect(project({ point: G, ...cut }).objective).toBeGreaterThan(
      project({ point: G, ...birkhoffPolytope(n) }).objective,
    );
  });
});

describe('quadraticAssignment', () => {
  it.each(METHODS)('%s gives a permutation that no swap improves, and its true cost', (method) => {
    forSeeds(12, (random) => {
      const problem = randomAssignment(random, 2 + random.below(8));
      const result = quadraticAssignment(problem, { method });
      const sign = problem.sense === 'maximize' ? -1 : 1;
      const negated = (M) => M?.map((row) => row.map((entry) => sign * entry));
      expect(result.method).toBe(method);
      expect([...result.permutation].sort()).toEqual(range(problem.A.length));
      expectClose([result.objective], [assignmentCost(problem, result.permutation)], rounding(problem));
      expect(
        bestSaving({ A: negated(problem.A), B: problem.B, C: negated(problem.C) }, result.permutation),
      ).toBeLessThanOrEqual(rounding(problem));
    });
  });

  it('agrees with exhaustive search, and claims an optimum only with a bound that meets it', () => {
    const statuses = new Set();
    forSeeds(40, (random) => {
      const problem = randomAssignment(random, 1 + random.below(6));
      const { objective, bound, status, global, residuals } = quadraticAssignment(problem, {
        bound: random.pick([true, 'qp', 'gilmore-lawler']),
      });
      expectClose([objective], [bestCost(problem)], rounding(problem));
      expect((problem.sense === 'maximize' ? -1 : 1) * (objective - bound)).toBeGreaterThanOrEqual(
        -rounding(problem),
      );
      expect(global).toBe(status === 'optimal');
      expect(global ? residuals.gap <= 1e-6 : residuals.gap > 0).toBe(true);
      statuses.add(status);
    });
    expect([...statuses].sort()).toEqual(['feasible', 'optimal']);
  });

  it.each(METHODS)("%s finds the optimum of Nugent's problem", (method) => {
    expect(quadraticAssignment(nugent12(), { method })).toMatchObject({
      objective: 578,
      status: 'feasible',
      global: false,
    });
  });

  it.each(['lp', 'auto'])('%s matches a graph with a renumbered copy, and proves it', (method) => {
    const [n, random] = [60, seeded(5)];
    const [coins, p] = [square(n, random), randomPermutation(random, n)];
    const B = square(n, (i, j) => Number(i !== j && coins[i][j] + coins[j][i] < 0.6));
    const result = quadraticAssignment(
      { A: square(n, (i, j) => B[p[i]][p[j]]), B, sense: 'maximize' },
      { method },
    );
    expect([result.status, ...result.permutation]).toEqual(['optimal', ...p]);
  });

  it('leaves the stationary center of a problem with much symmetry', () => {
    // The shortest tour of points on a circle goes round it.
    const [n, p] = [16, randomPermutation(seeded(6), 16)];
    const steps = (i, j) => Math.min(Math.abs(i - j), n - Math.abs(i - j));
    const problem = {
      A: square(n, (i, j) => Number(steps(p[i], p[j]) === 1)),
      B: square(n, (i, j) => steps(i, j) ** 2),
    };
    expect(quadraticAssignment(problem, { method: 'lp' }).objective).toBe(2 * n);
  });

  const random = seeded(7);
  const hard = { A: square(40, () => random.below(100)), B: square(40, () => random.below(100)) };

  it('is repeatable from its seed on any number of threads', () => {
    const run = (seed, threads) =>
      quadraticAssignment(hard, { method: 'tabu', maxIterations: 1, seed, threads }).permutation;
    expect(run(1, 3)).toEqual(run(1, 1));
    expect(run(2, 1)).not.toEqual(run(1, 1));
  });

  it('returns a valid answer at every limit, and never loses a warm start', () => {
    const timed = quadraticAssignment(hard, { timeLimit: 0.2 });
    const cut = [{ timeLimit: 0 }, { maxIterations: 3 }, { onProgress: () => false }].map((options) =>
      quadraticAssignment(hard, options),
    );
    expect(cut.map(({ status }) => status)).toEqual(['time-limit', 'iteration-limit', 'stopped']);
    expect(timed.status).toBe('feasible');
    for (const result of [timed, ...cut])
      expect(result.objective).toBe(assignmentCost(hard, result.permutation));
    expect(quadraticAssignment(hard, { warmStart: timed, maxIterations: 1 }).objective).toBeLessThanOrEqual(
      timed.objective,
    );
  });

  it('takes empty, zero and extreme matrices', () => {
    expect(quadraticAssignment({ A: [], B: [] }, { bound: true })).toMatchObject({
      status: 'optimal',
      objective: 0,
    });
    expect(quadraticAssignment({ A: square(3, () => 0), B: square(3, () => 0) }).status).toBe('optimal');
    for (const [a, b] of [
      [1e60, 1e60],
      [1e-150, 1e-150],
      [1e-60, 1e60],
    ]) {
      const { A, B } = nugent12();
      const { permutation } = quadraticAssignment({
        A: square(12, (i, j) => a * A[i][j]),
        B: square(12, (i, j) => b * B[i][j]),
      });
      expect(assignmentCost({ A, B }, permutation)).toBe(578);
    }
  });

  it.each([
    [{ A: [[1, 2]], B: [[1]] }, {}, /A must be square/],
    [{ A: [[1]], B: square(2, () => 0) }, {}, /B must be 1 by 1/],
    [{ A: [[1]], B: [[Infinity]] }, {}, /B\[0\]\[0\] must be a finite/],
    [{ A: [[1]], B: [[1]], sense: 'max' }, {}, /sense must be/],
    [{ A: [[1]], B: [[1]], c: [[1]] }, {}, /Use C/],
    [nugent12(), { warmStart: { permutation: range(12).fill(3) } }, /holds 3 twice/],
  ])('refuses bad input %#', (problem, options, pattern) =>
    expectError(() => quadraticAssignment(problem, options), 'INVALID_INPUT', pattern),
  );
});

describe('assignmentBound', () => {
  it.each(['projected-qp', 'qp', 'gilmore-lawler', 'sdpnal-plus', 'auto'])(
    '%s never passes the optimum, however early it stops',
    (method) => {
      forSeeds(method.includes('qp') ? 40 : 15, (random) => {
        const problem = randomAssignment(random, 1 + random.below(6));
        const maxIterations = random.pick([0, 2, undefined]);
        const { objective, status } = assignmentBound(problem, { method, maxIterations });
        expect(
          (problem.sense === 'maximize' ? -1 : 1) * (bestCost(problem) - objective),
        ).toBeGreaterThanOrEqual(0);
        if (maxIterations === undefined) expect(status).toBe('optimal');
      });
    },
  );

  it("has the published bounds of Nugent's problem", () => {
    expect(assignmentBound(nugent12(), { method: 'gilmore-lawler' })).toMatchObject({
      objective: 493,
      method: 'gilmore-lawler',
    });
    // It lies between the projected eigenvalue bound, 472, and the optimum.
    const { objective, relaxedObjective, x } = assignmentBound(nugent12(), { method: 'projected-qp' });
    expect(objective).toBeGreaterThan(472);
    expect(objective).toBe(Math.ceil(relaxedObjective));
    expect(x.subarray(0, 12).reduce((a, b) => a + b)).toBeCloseTo(1, 10);
  });

  it.each(['projected-qp', 'qp'])('%s is exact where B is a renumbered -A', (method) => {
    const [random, p] = [seeded(8), randomPermutation(seeded(9), 9)];
    const half = square(9, () => random.below(9));
    const A = square(9, (i, j) => half[i][j] + half[j][i]);
    const { objective } = assignmentBound({ A, B: square(9, (i, j) => -A[p[i]][p[j]]) }, { method });
    expect(objective).toBe(-dot(A.flat(), A.flat()));
  });
});
