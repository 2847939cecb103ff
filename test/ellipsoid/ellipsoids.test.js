import { expect, it } from 'vitest';
import { withStopFlag } from '../../lib/runtime.js';
import { bisect } from '../../src/ellipsoid/ellipsoid-regions.js';
import { minimizeOverEllipsoids } from '../../src/index.js';
import { convexProblem, nonconvexProblem, rotation, withSpectrum } from '../support/ellipsoids.js';
import { diagonal, dot, expectClose, expectError, forSeeds, range, times } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const valueAt = ({ Q, c }, x) => dot(x, times(Q, x)) / 2 + dot(c, x);

function level({ center, A, radius = 1 }, x) {
  const d = x.map((value, i) => value - center[i]);
  return dot(d, times(A, d)) / radius ** 2;
}

/** Concave enough, and with enough ellipsoids, that the root's bound is often not the optimum. They all hold 0. */
function crowded(random, n) {
  const ellipsoid = () => ({
    center: random.vector(n, -0.2, 0.2),
    A: withSpectrum(rotation(random, n), random.vector(n, 0.3, 3)),
  });
  return {
    Q: withSpectrum(rotation(random, n), random.vector(n, -1, 0.2)),
    c: random.vector(n, -0.1, 0.1),
    ellipsoids: range(n + 1).map(ellipsoid),
  };
}

/** The least value along rays from 0, each solved exactly: first many, then ever closer around the best. */
function exhaustive(problem, random) {
  const alongRay = (d) => {
    const reaches = problem.ellipsoids.map(({ center, A }) => {
      const [a, b, c] = [dot(d, times(A, d)), dot(center, times(A, d)), dot(center, times(A, center)) - 1];
      return (b + Math.sqrt(b * b - a * c)) / a;
    });
    const [reach, curvature, slope] = [Math.min(...reaches), dot(d, times(problem.Q, d)), dot(problem.c, d)];
    const steps = [reach, Math.max(0, Math.min(reach, -slope / curvature))];
    return Math.min(...steps.map((t) => t * slope + (t * t * curvature) / 2));
  };
  let [best, least] = [problem.c.map(() => 0), Infinity];
  for (let k = 0; k < 2400; k++) {
    const d = best.map((entry) =>
      k < 1200 ? random.normal() : entry + 0.995 ** (k - 900) * random.normal(),
    );
    const value = alongRay(d);
    if (value < least) [best, least] = [d.map((entry) => entry / Math.hypot(...d)), value];
  }
  return least;
}

it.each([1, 2, 3])('agrees with exhaustive search in %d dimensions', (n) => {
  let [cuts, gain] = [0, 0];
  forSeeds(8, (random) => {
    const problem = crowded(random, n);
    const least = exhaustive(problem, random);
    // Halves of ellipsoids overlap, so ebl finds the optimum long before it can prove it.
    const [dual, ebl, root] = [{}, ...[40, 5].map((maxIterations) => ({ method: 'ebl', maxIterations }))].map(
      (options) => minimizeOverEllipsoids(problem, options),
    );
    expect(dual.status).toBe('optimal');
    for (const { objective, bound, x } of [dual, ebl]) {
      expect(bound).toBeLessThanOrEqual(least + 1e-12);
      expectClose([objective, valueAt(problem, x)], [least, least], 1e-4);
      expect(Math.max(...problem.ellipsoids.map((e) => level(e, x)))).toBeLessThanOrEqual(1 + 1e-12);
    }
    gain += ebl.bound - root.bound;
    cuts += dual.phases.bisection ?? 0;
  });
  if (n > 1) expect([cuts > 0, gain > 0]).toEqual([true, true]);
});

it.each([0.3, 0])(
  'finds a planted trust-region answer whose multiplier is %d above the hard case',
  (margin) => {
    forSeeds(15, (random) => {
      // x is a global minimizer on the boundary if Q + lambda A is semidefinite and has the residual of x at 0.
      const n = 2 + random.below(15);
      const [A, center, d] = [
        withSpectrum(rotation(random, n), random.vector(n, 0.2, 5)),
        random.vector(n),
        random.vector(n),
      ];
      const H = withSpectrum(rotation(random, n), random.vector(n, 0.1, 2).fill(margin, 0, 1));
      const Q = H.map((row, i) => row.map((entry, j) => entry - 3 * A[i][j]));
      const x = center.map((entry, i) => entry + d[i]);
      const [Qx, Ad] = [times(Q, x), times(A, d)];
      const problem = {
        Q,
        c: x.map((_, i) => -Qx[i] - 3 * Ad[i]),
        ellipsoids: [{ A, center, radius: Math.sqrt(dot(d, Ad)) }],
      };
      const result = minimizeOverEllipsoids(problem, { tolerance: 1e-9 });
      expect([result.status, result.global, result.phases.bisection]).toEqual(['optimal', true, undefined]);
      expectClose(
        [result.objective, result.bound],
        range(2).fill(valueAt(problem, x)),
        1e-9 * (1 + Math.abs(result.objective)),
      );
      if (margin > 0) expectClose(result.x, x, 1e-3);
    });
  },
);

it('maximizes a quadratic form, whose center is stationary', () => {
  const result = minimizeOverEllipsoids({
    Q: diagonal([2, 8, -4]),
    offset: 1,
    sense: 'maximize',
    ellipsoids: [{ radius: 3 }],
  });
  expectClose([result.objective, Math.abs(result.x[1])], [37, 3], 1e-4);
  expect(result.bound).toBeGreaterThanOrEqual(37);
});

it("closes the paper's problems to 1%, around the same optimum by either method", () => {
  forSeeds(4, (random) => {
    const problem = nonconvexProblem(random, 30);
    const [exact, paper] = [{}, { method: 'ebl', tolerance: 0.01 }].map((options) =>
      minimizeOverEllipsoids(problem, options),
    );
    expect([exact.status, paper.status, paper.method]).toEqual(['optimal', 'optimal', 'ebl']);
    expect(paper.bound).toBeLessThanOrEqual(exact.objective);
    expect(paper.objective).toBeGreaterThanOrEqual(exact.bound);
  });
});

it('covers each half of an ellipsoid by its child', () => {
  const random = seeded(1);
  const parent = {
    center: Float64Array.of(1, 2, 3),
    axes: { data: diagonal([1, 1, 1]).flat() },
    squares: Float64Array.of(1, 9, 4),
  };
  for (let k = 0; k < 200; k++) {
    const d = random.vector(3);
    const x = d.map(
      (entry, i) => parent.center[i] + (entry / Math.hypot(...d)) * Math.sqrt(parent.squares[i]),
    );
    const { center, squares } = bisect(parent)[Number(d[1] > 0)];
    expect(level({ center, A: diagonal(squares.map((square) => 1 / square)) }, x)).toBeLessThanOrEqual(
      1 + 1e-12,
    );
  }
});

it('baa agrees with the dual on definite, singular and linear objectives', () => {
  forSeeds(20, (random) => {
    const { Q, c, ellipsoids } = convexProblem(
      random,
      2 + random.below(20),
      1 + random.below(8),
      random() < 0.5,
    );
    const problem = { Q: random.pick([Q, Q, undefined]), c: c.map((entry) => 300 * entry), ellipsoids };
    const [balls, dual] = ['baa', 'dual'].map((method) =>
      minimizeOverEllipsoids(problem, { method, tolerance: 1e-8 }),
    );
    expect([balls.status, balls.method, dual.status]).toEqual(['optimal', 'baa', 'optimal']);
    expectClose([balls.objective], [dual.objective], 2e-8 * Math.abs(dual.objective));
  });
});

const discs = (...centers) => centers.map((center) => ({ center }));

it('finds the tip of a lens, at any scale', () => {
  for (const size of [1e-20, 1, 1e20]) {
    const ellipsoids = discs([-0.6 * size, 0], [0.6 * size, 0]).map((disc) => ({ ...disc, radius: size }));
    const { x, status } = minimizeOverEllipsoids({ c: [0, 1], ellipsoids }, { tolerance: 1e-10 });
    expect(status).toBe('optimal');
    expectClose(x, [0, -0.8 * size], 1e-8 * size);
  }
});

it('proves three discs disjoint that meet in pairs', () => {
  const centers = range(3).map((k) => [
    1.1 * Math.cos((2 * Math.PI * k) / 3),
    1.1 * Math.sin((2 * Math.PI * k) / 3),
  ]);
  const { status, certificate, message, global } = minimizeOverEllipsoids({
    c: [1, 0],
    ellipsoids: discs(...centers),
  });
  expect([status, global, message]).toEqual(['infeasible', false, expect.stringMatching(/0, 1, 2/)]);
  const weights = certificate.rowDuals;
  const mean = range(2).map(
    (i) =>
      dot(
        weights,
        centers.map((center) => center[i]),
      ) / dot(weights, [1, 1, 1]),
  );
  expect(
    dot(
      weights,
      centers.map((center) => level({ center, A: diagonal([1, 1]) }, mean) - 1),
    ),
  ).toBeGreaterThan(0);
});

it('finds the one point of discs that touch', () => {
  const { x, status, bound } = minimizeOverEllipsoids({ c: [1, 1], ellipsoids: discs([0, 0], [2, 0]) });
  expect(status).not.toBe('infeasible');
  expectClose(x, [1, 0], 1e-4);
  expect(bound).toBeLessThanOrEqual(1);
});

it('returns a point and a valid bound at a limit, and keeps a warm start', () => {
  const problem = crowded(seeded(3), 6);
  const exact = minimizeOverEllipsoids(problem);
  const cut = minimizeOverEllipsoids(problem, { method: 'ebl', maxIterations: 20 });
  expect([cut.status, cut.global]).toEqual(['iteration-limit', false]);
  expect(cut.bound).toBeLessThan(exact.objective);
  expect([cut.bound > -Infinity, cut.residuals.primal < 1e-12]).toEqual([true, true]);
  expect(minimizeOverEllipsoids(problem, { onProgress: () => false }).status).toBe('stopped');
  const resumed = minimizeOverEllipsoids(problem, { warmStart: exact, timeLimit: 0 });
  expect(resumed.status).toBe('time-limit');
  expect(resumed.objective).toBeCloseTo(exact.objective, 12);
});

it('stops during its set-up, with a point and no claim', () => {
  const problem = { ...nonconvexProblem(seeded(1), 150), sense: 'maximize' };
  const flag = new Int32Array(new SharedArrayBuffer(4)).fill(1);
  const result = withStopFlag(flag, () => minimizeOverEllipsoids(problem));
  expect(result).toMatchObject({ status: 'stopped', bound: Infinity, global: false, iterations: 0 });
  expectClose(result.x, problem.ellipsoids[0].center, 0);
  expect(result.objective / valueAt(problem, result.x)).toBeCloseTo(1, 10);
});

it.each([
  [{ c: [1], ellipsoids: [] }, /at least one ellipsoid/],
  [{ ellipsoids: [{}] }, /needs Q or c/],
  [{ c: [1], ellipsoids: [{ centre: [0] }] }, /no field centre/],
  [{ c: [1], ellipsoids: [{ radius: 0 }] }, /radius must be from/],
  [{ c: [1, 1], ellipsoids: [{}, { A: diagonal([1, 0]) }] }, /ellipsoids\[1\].A must be positive definite/],
  [{ c: [1, 1], ellipsoids: [{ A: [[1]] }] }, /must be 2 by 2/],
  [
    {
      Q: [
        [1, 2],
        [0, 1],
      ],
      ellipsoids: [{}],
    },
    /only one triangle/,
  ],
  [{ c: [1], lower: 0, ellipsoids: [{}] }, /no field lower/],
])('refuses %j', (problem, pattern) =>
  expectError(() => minimizeOverEllipsoids(problem), 'INVALID_INPUT', pattern),
);

it('does not run baa on a nonconvex problem', () => {
  expectError(
    () => minimizeOverEllipsoids({ Q: [[-1]], ellipsoids: [{}] }, { method: 'baa' }),
    'INVALID_OPTION',
    /convex/,
  );
});
