import { expect, it } from 'vitest';
import { complementOf, readAdjacency } from '../../src/combinatorial/graph.js';
import { expectError, forSeeds, range } from '../support/helpers.js';

/** Each edge once, as its ends i < j, in ascending order. */
const edgesOf = ({ vertices, starts, neighbours }) =>
  [...Array(vertices).keys()].flatMap((v) =>
    [...neighbours.subarray(starts[v], starts[v + 1])].flatMap((w) => (w < v ? [] : [v, w])),
  );

it('reads pairs, flat lists and matrices alike, and forms the complement', () =>
  forSeeds(50, (random) => {
    const vertices = 1 + random.below(8);
    const edges = range(random.below(20)).map(() => [random.below(vertices), random.below(vertices)]);
    const matrix = range(vertices).map((i) =>
      range(vertices).map((j) => Number(edges.some(([u, v]) => u === i && v === j))),
    );
    const where = (isJoined) =>
      range(vertices).flatMap((i) =>
        range(vertices).flatMap((j) => (i < j && matrix[i][j] + matrix[j][i] > 0 === isJoined ? [i, j] : [])),
      );
    for (const graph of [
      { vertices, edges },
      { vertices, edges: new Uint8Array(edges.flat()) },
      { matrix },
    ]) {
      expect(edgesOf(readAdjacency(graph))).toEqual(where(true));
      expect(edgesOf(complementOf(readAdjacency(graph)))).toEqual(where(false));
    }
  }));

it.each([
  [{}, /either vertices and edges, or a matrix/],
  [{ edges: [] }, /vertices must be/],
  [{ vertices: 2, edges: [[1, 2]] }, /edges\[0\]\[1\] must be an integer from 0 to 1/],
  [{ vertices: 2, edges: [[0, 1, 5]] }, /must be a pair/],
  [{ vertices: 2, edges: [0, 1, 1] }, /its length is 3/],
  [{ matrix: [[1, 2]] }, /square/],
])('refuses %j', (graph, message) => expectError(() => readAdjacency(graph), 'INVALID_INPUT', message));
