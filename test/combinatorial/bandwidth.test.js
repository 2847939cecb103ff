import { expect, it } from 'vitest';
import { reduceBandwidth } from '../../src/index.js';
import { hammingGraph, permutations, relabelled, subsetGraph } from '../support/assignment.js';
import { expectError, forSeeds, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const METHODS = ['annealing', 'lp', 'rcm'];
const widthOf = (edges, p) => Math.max(0, ...edges.map(([u, v]) => Math.abs(p[u] - p[v])));

function grid(rows, cols) {
  const right = range(rows * cols)
    .filter((v) => (v + 1) % cols > 0)
    .map((v) => [v, v + 1]);
  return relabelled(seeded(1), {
    vertices: rows * cols,
    edges: [...right, ...range((rows - 1) * cols).map((v) => [v, v + cols])],
  });
}

it.each(METHODS)('%s brackets the exhaustive answer on small graphs, connected or not', (method) => {
  forSeeds(25, (random) => {
    const [vertices, density] = [random.below(8), random.pick([0.2, 0.5, 0.9])];
    const edges = range(vertices).flatMap((u) =>
      range(u)
        .filter(() => random() < density)
        .map((v) => [u, v]),
    );
    const least = Math.min(...[...permutations(vertices)].map((p) => widthOf(edges, p)));
    const { objective, bound, permutation, order, initialBandwidth, status } = reduceBandwidth(
      { vertices, edges },
      { method },
    );
    expect([...order].map((v) => permutation[v])).toEqual(range(vertices));
    expect([objective, initialBandwidth]).toEqual([
      widthOf(edges, permutation),
      widthOf(edges, range(vertices)),
    ]);
    expect(bound).toBeLessThanOrEqual(least);
    expect(objective).toBeLessThanOrEqual(method === 'rcm' ? initialBandwidth : least);
    expect(status).toBe(objective === bound ? 'optimal' : 'feasible');
  });
});

it.each(METHODS)('%s finds the width of a grid, and proves that of a path', (method) => {
  expect(reduceBandwidth(grid(4, 9), { method }).objective).toBeLessThanOrEqual(method === 'rcm' ? 5 : 4);
  expect(reduceBandwidth(grid(1, 200), { method })).toMatchObject({
    objective: 1,
    status: 'optimal',
    global: true,
    method,
  });
});

it("reaches the paper's widths on Hamming's and Kneser's graphs", () => {
  expect(reduceBandwidth(relabelled(seeded(1), hammingGraph(3, 5)), { maxIterations: 15 }).objective).toBe(
    60,
  );
  expect(
    reduceBandwidth(relabelled(seeded(1), subsetGraph(10, 4, 0)), { maxIterations: 15 }).objective,
  ).toBeLessThanOrEqual(106);
});

it('takes the pattern of an unsymmetric matrix', () => {
  const { objective, initialBandwidth } = reduceBandwidth({
    matrix: [
      [1, 0, 7],
      [0, 1, 0],
      [0, 2, 1],
    ],
  });
  expect([initialBandwidth, objective]).toEqual([2, 1]);
});

it('is repeatable, stops at limits, and keeps a warm start', () => {
  const graph = relabelled(seeded(2), subsetGraph(9, 3, 0));
  const [first, again, other] = [1, 1, 2].map((seed) => reduceBandwidth(graph, { seed, maxIterations: 3 }));
  expect([first.status, again.permutation]).toEqual(['iteration-limit', first.permutation]);
  expect(other.permutation).not.toEqual(first.permutation);
  expect(reduceBandwidth(graph, { warmStart: first, timeLimit: 0 })).toMatchObject({
    status: 'time-limit',
    objective: first.objective,
  });
  expect(reduceBandwidth(graph, { timeLimit: 0.1 }).status).toBe('feasible');
});

it('refuses the dense method for a large graph', () => {
  expectError(() => reduceBandwidth(grid(50, 50), { method: 'lp' }), 'TOO_LARGE', /Use auto/);
});
