import { describe, expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { withScope } from '../../lib/scope.js';
import { WeightedGraph } from '../../lib/separator.js';
import { readAdjacency } from '../../src/combinatorial/graph.js';
import { BilinearProgram, Point } from '../../src/combinatorial/separator/mountain-climbing.js';
import { solveLp, vertexSeparator } from '../../src/index.js';
import { dot, expectError, forSeeds, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const METHODS = ['annealing', 'blp', 'blp-fm'];

function randomGraph(random, vertices, density) {
  const edges = range(vertices).flatMap((i) => range(i).flatMap((j) => (random() < density ? [[i, j]] : [])));
  return { vertices, edges };
}

function grid(rows, cols) {
  const edges = range(rows * cols).flatMap((v) => [
    ...(v % cols > 0 ? [[v, v - 1]] : []),
    ...(v >= cols ? [[v, v - cols]] : []),
  ]);
  return { vertices: rows * cols, edges };
}

/** The cost of a partition, or Infinity if it is no separator within the limits. */
function costOf({ edges, vertexWeights, vertexCosts = vertexWeights, minShore, maxShore }, part) {
  const sums = [0, 0, 0];
  part.forEach((k, v) => (sums[k] += (k === 2 ? vertexCosts : vertexWeights)?.[v] ?? 1));
  const total = vertexWeights?.reduce((sum, weight) => sum + weight) ?? part.length;
  const fits = (k) =>
    (minShore === undefined ? part.includes(k) : sums[k] >= (minShore[k] ?? minShore) - 1e-9) &&
    sums[k] <= (maxShore?.[k] ?? maxShore ?? 0.6 * total) + 1e-9;
  return fits(0) && fits(1) && edges.every(([u, v]) => part[u] + part[v] !== 1) ? sums[2] : Infinity;
}

function exhaustive(problem) {
  const partOf = (code) => range(problem.vertices).map((v) => Math.floor(code / 3 ** v) % 3);
  return Math.min(...range(3 ** problem.vertices).map((code) => costOf(problem, partOf(code))));
}

function smallProblem(random) {
  const n = 2 + random.below(6);
  const amounts = () =>
    random.pick([
      undefined,
      range(n).map(() => 1 + random.below(4)),
      [...random.vector(n, 0.1, 2)],
      range(n).map((v) => v % 3),
    ]);
  const limits = random.pick([{}, {}, { minShore: 2 }, { minShore: [0, 1], maxShore: [2, 5] }]);
  return { ...randomGraph(random, n, random()), vertexWeights: amounts(), vertexCosts: amounts(), ...limits };
}

function solved(problem, options) {
  const result = vertexSeparator(problem, options);
  expect(result.status).toBe('feasible');
  expect(result.objective).toBeCloseTo(costOf(problem, result.part), 9);
  expect([...result.separator]).toEqual(range(problem.vertices).filter((v) => result.part[v] === 2));
  return result;
}

it('agrees with exhaustive search on small weighted graphs', () => {
  const gaps = [];
  for (const seed of range(150)) {
    const problem = smallProblem(seeded(seed));
    const least = exhaustive(problem);
    for (const method of METHODS) {
      const options = { method, parameters: { rounds: 8 } };
      if (least === Infinity) expect(vertexSeparator(problem, options).status).toMatch(/infeasible|stalled/);
      else if (solved(problem, options).objective > least + 1e-9) gaps.push(method);
    }
  }
  expect(gaps).not.toContain('annealing');
});

describe.each(METHODS)('%s', (method) => {
  it.each(['random', 'heavy-edge'])('finds a planted separator with %s matching', (matching) => {
    const random = seeded(1);
    const halves = [0, 150].flatMap((first) =>
      randomGraph(random, 150, 0.08).edges.map(([u, v]) => [u + first, v + first]),
    );
    const bridges = range(60).map((k) => [300 + (k % 3), random.below(300)]);
    const { separator } = solved(
      { vertices: 303, edges: [...halves, ...bridges] },
      { method, parameters: { matching, rounds: 4 } },
    );
    expect([...separator]).toEqual([300, 301, 302]);
  });

  it('is repeatable from its seed, and names itself', () => {
    const problem = randomGraph(seeded(2), 200, 0.03);
    const [first, again, other] = [5, 5, 6].map((seed) => solved(problem, { method, seed }));
    expect([first.method, first.part]).toEqual([method, again.part]);
    expect(first.part).not.toEqual(other.part);
  });

  it('separates a graph that lacks one edge only', () => {
    const { edges } = randomGraph(seeded(3), 90, 1);
    expect(solved({ vertices: 90, edges: edges.toSpliced(1234, 1) }, { method }).objective).toBe(88);
  });

  it('meets tight limits', () => {
    const { shoreWeights } = solved(
      { ...grid(20, 30), minShore: [95, 450], maxShore: [100, 490] },
      { method },
    );
    expect(shoreWeights[0]).toBeLessThanOrEqual(100);
  });
});

it('cuts a grid across its short side, and goes round dear vertices', () => {
  expect(solved(grid(20, 60)).objective).toBe(20);
  const vertexCosts = range(1200).map((v) => (v % 60 === 33 ? 0.5 : v % 7 === 0 ? 1e9 : 1));
  expect(solved({ ...grid(20, 60), vertexCosts }).objective).toBe(10);
});

it('deals out the pieces of a disconnected graph', () => {
  const edges = range(500).flatMap((v) => (v % 50 > 0 && v < 400 ? [[v, v - 1]] : []));
  expect(solved({ vertices: 500, edges })).toMatchObject({ objective: 0, global: true });
});

it('proves that there is no separator, where that is easy', () => {
  const problems = [randomGraph(seeded(0), 6, 1), { vertices: 0, edges: [] }, { ...grid(3, 3), minShore: 5 }];
  expect(problems.map((problem) => vertexSeparator(problem).status)).toEqual(Array(3).fill('infeasible'));
});

it('returns a valid separator at a limit, and never one worse than its warm start', () => {
  const problem = randomGraph(seeded(4), 300, 0.02);
  for (const [options, status] of [
    [{ timeLimit: 0 }, 'time-limit'],
    [{ maxIterations: 0 }, 'iteration-limit'],
    [{ onProgress: () => false }, 'stopped'],
  ]) {
    const result = vertexSeparator(problem, options);
    expect([result.status, result.objective]).toEqual([status, costOf(problem, result.part)]);
  }
  const long = solved(problem, { timeLimit: 1000, maxIterations: 6 });
  expect(long.iterations).toBe(6);
  expect(solved(problem, { method: 'blp', warmStart: long }).objective).toBeLessThanOrEqual(long.objective);
});

it.each([
  [{ vertexCosts: [1, -1, 1, 1] }, {}, /vertexCosts\[1\] must not be negative/],
  [{ vertexWeights: [1] }, {}, /length 4/],
  [{ maxShore: [1, 2, 3] }, {}, /maxShore must be/],
  [{ costs: [1, 1, 1, 1] }, {}, /Use vertexCosts/],
  [{}, { warmStart: { part: [0, 1, 2, 2] } }, /joins the two shores/],
])('refuses %j %j', (fields, options, message) =>
  expectError(() => vertexSeparator({ ...grid(2, 2), ...fields }, options), 'INVALID_INPUT', message),
);

describe('the bilinear program', () => {
  const withGraph = (random, work) =>
    withScope((scope) => {
      const {
        vertices: n,
        starts,
        neighbours,
      } = readAdjacency(randomGraph(random, 2 + random.below(30), 0.2));
      const amounts = () => new Float64Array(n).map(() => 1 + random.below(3));
      return work(WeightedGraph.create(scope, starts, neighbours, amounts(), amounts()), n);
    });

  it('has knapsack steps that agree with a linear program', () =>
    forSeeds(60, (random) =>
      withGraph(random, (graph, n) => {
        const [z, best, pressure] = [
          random.vector(n, 0, 1),
          new Float64Array(n),
          random.vector(n, 0, 3).map(Math.round),
        ];
        const [lower, upper] = random.vector(2, 0, n).sort();
        const gain = graph.bestShore(
          { costs: graph.costs, pressure, gamma: 1, lower, upper, tie: 0 },
          z,
          best,
          new Float64Array(1),
        );
        const c = graph.costs.map((cost, v) => cost - pressure[v]);
        const { objective } = solveLp({
          c,
          sense: 'maximize',
          A: [graph.weights],
          rowLower: lower,
          rowUpper: upper,
          lower: 0,
          upper: 1,
        });
        expect(dot(c, best)).toBeCloseTo(objective, 6);
        expect(gain).toBeCloseTo(objective - dot(c, z), 6);
        expect(Math.abs(dot(graph.weights, best) - (lower + upper) / 2)).toBeLessThan(
          (upper - lower) / 2 + 1e-9,
        );
      }),
    ));

  it('gains from each perturbation on some graphs, and loses on none', () => {
    const gains = range(60).map((seed) =>
      withGraph(seeded(seed), (graph, n) => {
        const [program, point] = [
          new BilinearProgram(graph, { lower: [1, 1], upper: [n, n] }, 1),
          new Point(n),
        ];
        program.makeFeasible(point);
        return ['climb', 'climbWithNudges', 'climbWithRelaxations'].map((step) => {
          const before = program.value(point);
          program[step](point);
          return program.value(point) - before;
        });
      }),
    );
    expect(Math.min(...gains.flat())).toBeGreaterThanOrEqual(0);
    expect([0, 1, 2].map((step) => gains.some((own) => own[step] > 0.01))).toEqual([true, true, true]);
  });
});

it('checks the graphs and partitions that reach the kernels', () => {
  const ones = Float64Array.of(1, 1);
  const create = (neighbours, weights) =>
    addon.createGraph(2, Int32Array.of(0, 1, 2), Int32Array.from(neighbours), ones, weights);
  expectError(() => create([1, 2], ones), 'INVALID_INPUT', /adjacency/);
  expectError(() => create([1, 0], Float64Array.of(1, NaN)), 'INVALID_INPUT', /out of range/);
  const graph = create([1, 0], ones);
  expectError(
    () => addon.refineSeparator(graph, Int8Array.of(0, -1), 0, 0, 1, 1, 1),
    'INVALID_INPUT',
    /0, 1 or 2/,
  );
  const nothing = new Float64Array(2).fill(NaN);
  expect(
    addon.bestShore(
      graph,
      nothing,
      nothing,
      nothing,
      NaN,
      NaN,
      NaN,
      NaN,
      nothing,
      nothing,
      new Float64Array(1),
    ),
  ).toBeNaN();
  addon.dispose(graph);
});
