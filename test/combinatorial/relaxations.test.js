import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Monitor } from '../../src/core/monitor.js';
import { binaryQpBound, lovaszTheta } from '../../src/index.js';
import { beasley, quadraticKnapsack } from '../support/binary-programs.js';
import { seeded } from '../support/random.js';

const range = (n) => Array.from({ length: n }, (_, i) => i);
const pairs = (n) => range(n).flatMap((j) => range(j).map((i) => [i, j]));
const dot = (a, x) => a.reduce((sum, entry, i) => sum + entry * x[i], 0);
const distance = (a, b) => Math.abs(a - b) / (1 + Math.abs(b));
const valueAt = ({ Q, c = [] }, x) =>
  dot(
    Q.map((row) => dot(row, x)),
    x,
  ) /
    2 +
  dot(c, x);
const isFeasible = ({ A = [], b, conflicts = [] }, x) =>
  A.every((row, k) => Math.abs(dot(row, x) - b[k]) < 1e-6) && conflicts.every(([i, j]) => x[i] * x[j] === 0);
const corners = (n) => range(2 ** n).map((bits) => range(n).map((i) => (bits >> i) & 1));
const rnnal = { method: 'rnnal' };

describe.each(['auto', 'rnnal'])('%s', (method) => {
  it('finds theta of odd cycles and lone vertices', () => {
    for (const n of [5, 51]) {
      const result = lovaszTheta(
        { vertices: n + 2, edges: range(n).map((i) => [i, (i + 1) % n]) },
        { method },
      );
      const theta = 2 + n / (1 + 1 / Math.cos(Math.PI / n));
      expect(result.status).toBe('optimal');
      expect(result.objective).toBeGreaterThanOrEqual(theta);
      expect(distance(result.objective, theta)).toBeLessThan(1.2e-5);
    }
  });

  it("separates theta from theta-plus on Schrijver's graph", () => {
    const edges = pairs(64).filter(([i, j]) => (i ^ j).toString(2).replaceAll('0', '').length <= 3);
    expect(lovaszTheta({ vertices: 64, edges }, { method }).objective).toBeCloseTo(16 / 3, 3);
    expect(lovaszTheta({ vertices: 64, edges, plus: true }, { method }).objective).toBeCloseTo(4, 3);
  });

  it('brackets the optimum of small programs, at a limit too', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [random, n] = [seeded(seed), 7];
        const planted = range(n).map(() => random.below(2));
        const A = range(random.below(3)).map(() => range(n).map(() => random.below(4)));
        const problem = {
          ...beasley(n, 0.8, seed),
          c: Array.from(random.vector(n, -50, 50)),
          ...(A.length > 0 && { A, b: A.map((row) => dot(row, planted)) }),
          conflicts: pairs(n).filter(([i, j]) => random() < 0.1 && planted[i] * planted[j] === 0),
        };
        const least = Math.min(
          ...corners(n)
            .filter((x) => isFeasible(problem, x))
            .map((x) => valueAt(problem, x)),
        );
        const [early, full] = [3, 3000].map((maxIterations) =>
          binaryQpBound(problem, { method, maxIterations }),
        );
        for (const { objective, rounded } of [early, full]) {
          expect(objective).toBeLessThanOrEqual(least + 1e-9);
          if (!rounded) continue;
          expect(isFeasible(problem, rounded.x)).toBe(true);
          expect(rounded.objective).toBeCloseTo(valueAt(problem, rounded.x), 9);
        }
        if (method === 'rnnal') expect(full.status).toBe('optimal');
        if (full.status === 'optimal')
          expect(distance(full.objective, full.relaxedObjective)).toBeLessThan(1.1e-5);
      }),
      { seed: 1, numRuns: method === 'rnnal' ? 25 : 6 },
    );
  });

  it('bounds continuous variables through the equalities', () => {
    // The least of -|x|^2 with x0 + x1 = 1000 is at a vertex. In the second program only both rows together limit x.
    const Q = [
      [-2, 0],
      [0, -2],
    ];
    const simplex = binaryQpBound({ Q, A: [[1, 1]], b: [1000], binary: [] }, { method });
    const crossing = binaryQpBound(
      {
        Q,
        A: [
          [1, -1],
          [2, -1],
        ],
        b: [0, 3],
        binary: [],
      },
      { method },
    );
    for (const [result, least] of [
      [simplex, -1e6],
      [crossing, -18],
    ]) {
      expect(result.status).toBe('optimal');
      expect(result.objective).toBeLessThanOrEqual(least);
      expect(distance(result.objective, least)).toBeLessThan(2e-5);
    }
    expect(crossing.x[0]).toBeCloseTo(3, 3);
    expect(crossing.rounded.objective).toBeCloseTo(-18, 6);
  });

  it('claims no bound where nothing limits a continuous variable', () => {
    const result = binaryQpBound({ Q: [[2]], c: [-2], binary: [] }, { method });
    expect(result.objective).toBeLessThanOrEqual(-1);
    expect(result.relaxedObjective).toBeCloseTo(-1, 4);
    expect(result.status === 'optimal').toBe(Number.isFinite(result.objective));
  });
});

it('agrees with the other methods on weighted graphs, and starts from their answers', () => {
  for (const plus of [false, true]) {
    const random = seeded(5);
    const weights = range(20).map((i) => (i === 3 ? 0 : random.between(1, 4)));
    const problem = { vertices: 20, edges: pairs(20).filter(() => random() < 0.4), weights, plus };
    const [ours, other] = [lovaszTheta(problem, rnnal), lovaszTheta(problem)];
    expect(ours.status).toBe('optimal');
    expect(distance(ours.objective, other.objective)).toBeLessThan(2e-5);
    expect(isFeasible({ conflicts: problem.edges }, ours.rounded.x)).toBe(true);
    expect(ours.rounded.objective).toBeGreaterThan(0.8 * ours.objective);
    expect(lovaszTheta(problem, { ...rnnal, warmStart: other }).iterations).toBeLessThan(ours.iterations);
  }
});

it('takes the low-rank route for a knapsack, and finds the bound of sdpnal-plus', () => {
  const problem = quadraticKnapsack(40, 0.5);
  const [ours, other] = [binaryQpBound(problem), binaryQpBound(problem, { method: 'sdpnal-plus' })];
  expect([ours.status, ours.method]).toEqual(['optimal', 'rnnal']);
  expect(distance(ours.objective, other.objective)).toBeLessThan(2e-5);
  expect(binaryQpBound(problem, { warmStart: ours }).iterations).toBeLessThan(ours.iterations);
});

it('solves a program whose only feasible point is singular', () => {
  const { status, objective } = binaryQpBound(
    {
      Q: [
        [0, 2],
        [2, 0],
      ],
      A: [[1, 1]],
      b: [2],
    },
    rnnal,
  );
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(2, 4);
});

it('moves to the slack form where no factor meets the equalities, and claims nothing', () => {
  const { status, phases } = binaryQpBound({ ...beasley(4, 1), A: [[1, 1, 1, 1]], b: [5] }, rnnal);
  expect([status, Object.keys(phases)]).toEqual(['stalled', ['slack-form']]);
});

it('hands an infeasible program on to a method that proves it', () => {
  const result = binaryQpBound({ ...beasley(30), A: [range(30).fill(1)], b: [31] });
  expect([result.status, result.objective, result.rounded]).toEqual(['infeasible', Infinity, undefined]);
});

it('tightens a bound by cuts, which rnnal refuses', () => {
  const problem = { Q: range(3).map((i) => range(3).map((j) => (i === j ? -2 : 1))) };
  expect(binaryQpBound({ ...problem, cuts: true }).objective).toBeGreaterThan(
    binaryQpBound(problem).objective - 1e-4,
  );
  expect(() => binaryQpBound({ ...problem, cuts: true }, rnnal)).toThrow(/it has cuts/);
});

it.each([
  [{ A: [[1, 1]] }, /both A and b/],
  [{ A: [[1]], b: [1] }, /A has 1 columns/],
  [{ binary: [2] }, /binary\[0\]/],
  [{ conflicts: [[0, 2]] }, /conflicts\[0\]\[1\]/],
  [{ conflicts: [[1, 1]] }, /with itself/],
])('refuses %j', (fields, message) => {
  expect(() => binaryQpBound({ ...beasley(2), ...fields })).toThrow(message);
});

it('keeps the bound valid when no time is left for its eigenvalue', () => {
  const pentagon = { vertices: 5, edges: [0, 1, 2, 3, 4].map((v) => [v, (v + 1) % 5]) };
  const boundAfter = (maxIterations) => lovaszTheta(pentagon, { method: 'admm3c', maxIterations }).objective;
  const sharp = [0, 1, 3, 6].map(boundAfter);
  const spy = vi.spyOn(Monitor.prototype, 'wrapUp').mockReturnValue(undefined);
  const crude = [0, 1, 3, 6].map(boundAfter);
  spy.mockRestore();
  crude.forEach((bound, k) => expect(bound).toBeGreaterThanOrEqual(Math.max(Math.sqrt(5), sharp[k] - 1e-12)));
  expect(crude[3]).toBeGreaterThan(sharp[3]);
});
