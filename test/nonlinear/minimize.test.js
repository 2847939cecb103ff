import { describe, expect, it } from 'vitest';
import { minimize } from '../../src/index.js';
import { dot, expectClose, expectError, forSeeds, range, times } from '../support/helpers.js';
import { expectAnswer, plantedInfeasible, plantedOptimum } from '../support/planted.js';

const rosenbrock = {
  objective: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)],
  x0: [-1.2, 1],
};

function asNonlinear({ c, Q, ...polyhedron }) {
  return {
    ...polyhedron,
    x0: c.map(() => 0),
    objective: (x) => dot(c, x) + dot(times(Q, x), x) / 2,
    gradient: (x) => times(Q, x).map((value, j) => value + c[j]),
  };
}

it('finds planted minima and multipliers on degenerate polyhedra', () =>
  forSeeds(400, (random) => {
    const planted = plantedOptimum(random, random.pick(['diagonal', 'convex']));
    expectAnswer(planted, minimize(asNonlinear(planted.problem)), 1e-5);
  }));

it('proves a polyhedron empty without evaluating anything', () =>
  forSeeds(100, (random) => {
    const planted = plantedInfeasible(random, 'diagonal');
    const result = minimize(asNonlinear(planted.problem));
    expectAnswer(planted, result);
    expect(result.evaluations.objective).toBe(0);
  }));

it('reduces to the method that the constraints call for', () => {
  const problems = [rosenbrock, { ...rosenbrock, lower: -5 }, { ...rosenbrock, A: [[1, 1]], rowUpper: 5 }];
  expect(problems.map((problem) => minimize(problem).method)).toEqual(['cg-descent', 'asa', 'pasa']);
  expect(Object.keys(minimize(rosenbrock, { method: 'pasa' }).phases)).toEqual(['conjugate-gradient']);
  expectError(() => minimize(problems[1], { method: 'cg-descent' }), 'INVALID_OPTION', /bounds/);
  expectError(() => minimize(problems[2], { method: 'asa' }), 'INVALID_OPTION', /rows/);
});

it('never evaluates outside the bounds, even by finite differences', () =>
  forSeeds(100, (random) => {
    const lower = random.vector(4);
    const upper = lower.map((value) => value + random.pick([0, 1e-9, 1e-5, 1, Infinity]));
    const target = random.vector(4, -2, 2);
    const objective = (x) => {
      expect(x.every((value, j) => value >= lower[j] && value <= upper[j])).toBe(true);
      return x.reduce((sum, value, j) => sum + Math.cosh(value - target[j]), 0);
    };
    const rows = random() < 0.5 ? { A: [[1, 1, 1, 1]], rowUpper: 100 } : {};
    const { x } = minimize({ objective, x0: random.vector(4, -5, 5), lower, upper, ...rows });
    expectClose(
      x,
      target.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j])),
      1e-5,
    );
  }));

describe('awkward objectives', () => {
  it('shortens a step that meets NaN', () => {
    const result = minimize({
      objective: ([x]) => 100 * x - Math.log(x),
      gradient: ([x]) => [100 - 1 / x],
      x0: [50],
    });
    expectClose(result.x, [0.01], 1e-8);
  });

  it('starts from a boundary where the gradient is infinite', () => {
    const objective = (x) => x.reduce((sum, p) => sum + (p > 0 ? p * Math.log(p) : 0), 0);
    const problem = { objective, gradient: (x) => x.map((p) => Math.log(p) + 1), x0: [1, 0, 0, 0], lower: 0 };
    expectClose(
      minimize({ ...problem, A: [[1, 1, 1, 1]], rowLower: 1, rowUpper: 1 }).x,
      [0.25, 0.25, 0.25, 0.25],
      1e-6,
    );
  });

  it.each([1e-12, 1e6])('does not hand back the start of an objective scaled by %d', (size) => {
    const scaled = {
      objective: (x) => size * rosenbrock.objective(x),
      gradient: (x) => rosenbrock.gradient(x).map((value) => size * value),
    };
    expectClose(minimize({ ...rosenbrock, ...scaled }).x, [1, 1], 1e-3);
  });

  it('does not call a point optimal when rounding hides the slope', () =>
    expect(minimize({ objective: ([x]) => 1e18 + (x - 3) ** 2, x0: [0] }).status).toBe('stalled'));

  it('does not call a point optimal under a wrong gradient', () =>
    expect(minimize({ objective: ([x]) => x * x, gradient: ([x]) => [-2 * x], x0: [1] })).toMatchObject({
      status: 'stalled',
      message: expect.stringMatching(/checkGradient/),
    }));

  it.each([{}, { lower: 0 }, { A: [[1, -1]], rowUpper: 1, lower: 0 }])(
    'reports an objective that falls for ever, with %j',
    (constraints) => {
      const result = minimize({
        objective: ([x, y]) => -x - y,
        gradient: () => [-1, -1],
        x0: [0, 0],
        ...constraints,
      });
      expect(result.status).toBe('unbounded');
      expect(dot(result.certificate.direction, [1, 1])).toBeGreaterThan(0);
    },
  );

  it('refuses an objective that is undefined at the start', () => {
    expectError(() => minimize({ objective: ([x]) => Math.log(x), x0: [-1] }), 'INVALID_INPUT', /NaN/);
    expectError(() => minimize({ objective: async () => 1, x0: [0] }), 'INVALID_INPUT', /promise/);
  });
});

describe('callbacks', () => {
  it('names the worst component of a wrong gradient, and passes a right one', () => {
    const gradient = (x) => rosenbrock.gradient(x).map((value, j) => value * (1 + j / 50));
    expectError(
      () => minimize({ ...rosenbrock, gradient }, { checkGradient: true }),
      'INVALID_INPUT',
      /component 1/,
    );
    expect(minimize(rosenbrock, { checkGradient: true }).status).toBe('optimal');
  });

  it('counts the calls of a joint function', () => {
    let calls = 0;
    const objectiveAndGradient = (x, out) => (
      calls++,
      out.set(rosenbrock.gradient(x)),
      rosenbrock.objective(x)
    );
    const result = minimize({ objectiveAndGradient, x0: rosenbrock.x0 });
    expect([result.status, result.evaluations]).toEqual(['optimal', { objective: calls, gradient: calls }]);
  });

  it('lets exceptions through, and survives a callback that spoils x or solves another problem', () => {
    const failure = new Error('mine');
    expect(() =>
      minimize({
        objective: () => {
          throw failure;
        },
        x0: [0],
        A: [[1]],
        rowUpper: 1,
      }),
    ).toThrow(failure);
    const objective = (x) => {
      const value =
        rosenbrock.objective(x) +
        minimize({ objective: ([t]) => t * t, x0: [0] }, { timeLimit: 5 }).objective;
      x.fill(NaN);
      return value;
    };
    expectClose(minimize({ ...rosenbrock, objective }).x, [1, 1], 1e-5);
  });

  it('takes far fewer steps with a preconditioner', () => {
    const weights = range(500).map((j) => 1.02 ** j);
    const problem = {
      objective: (x) => x.reduce((sum, value, j) => sum + (weights[j] * (value - (j % 3)) ** 2) / 2, 0),
      gradient: (x) => x.map((value, j) => weights[j] * (value - (j % 3))),
      x0: weights.map(() => 0.5),
      upper: 1.5,
    };
    const preconditioned = minimize({
      ...problem,
      preconditioner: (r) => r.map((value, j) => value / weights[j]),
    });
    expectClose(
      preconditioned.x,
      range(500).map((j) => Math.min(j % 3, 1.5)),
      1e-6,
    );
    expect(preconditioned.iterations).toBeLessThan(minimize(problem).iterations / 3);
  });
});

it('returns the best point so far at a limit, and goes on from it', () => {
  const early = minimize(rosenbrock, { maxIterations: 10 });
  expect([early.status, early.iterations]).toEqual(['iteration-limit', 10]);
  expect(early.objective).toBe(rosenbrock.objective(early.x));
  expect(early.objective).toBeLessThan(rosenbrock.objective(rosenbrock.x0));
  const finished = minimize(rosenbrock, { warmStart: early });
  expect(minimize(rosenbrock, { warmStart: finished }).iterations).toBeLessThanOrEqual(2);
  expect(minimize(rosenbrock, { timeLimit: 0 })).toMatchObject({
    status: 'time-limit',
    x: Float64Array.from(rosenbrock.x0),
  });
});
