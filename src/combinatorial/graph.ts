// Undirected graphs as users give them, and the one checked form that the solvers work on.
import { checkDimension, isList, readIndices } from '../../lib/check.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { requireSize } from '../../lib/limits.js';
import { type MatrixLike, readMatrix } from '../../lib/matrix-input.js';
import { requireMemory } from '../../lib/memory.js';

/**
 * An undirected graph on the vertices 0, 1, ... Edges are pairs, or one flat list of their ends. With `matrix`,
 * every nonzero off the diagonal is an edge. Loops, repeats and directions are ignored.
 *
 * @example
 * const triangle = { vertices: 3, edges: [[0, 1], [1, 2], [2, 0]] };
 */
export type Graph =
  | { readonly vertices: number; readonly edges: readonly ArrayLike<number>[] | ArrayLike<number> }
  | { readonly matrix: MatrixLike };

/** For `checkFields`: the fields of a `Graph`, and those that `readGraph` adds. */
// prettier-ignore
export const GRAPH_FIELDS = [
  'vertices', 'edges', 'matrix', 'name', 'format', 'labels', 'edgeWeights', 'vertexWeights', 'warnings',
];

/** The neighbours of v ascend, from `neighbours[starts[v]]` up to `starts[v + 1]`. Each edge is there twice. */
export interface Adjacency {
  readonly vertices: number;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** About what a multilevel search takes, which is the least that is done with a graph. */
const [BYTES_PER_VERTEX, BYTES_PER_EDGE] = [150, 60];

export function requireRoomForGraph(vertices: number, edges: number): void {
  requireMemory(
    BYTES_PER_VERTEX * vertices + BYTES_PER_EDGE * edges,
    `A graph of ${vertices} vertices and ${edges} edges`,
  );
}

/** `ends` holds the edges one after another, and is trusted to be in range. */
export function adjacencyOf(vertices: number, ends: Int32Array): Adjacency {
  requireRoomForGraph(vertices, ends.length / 2);
  const starts = new Int32Array(vertices + 1);
  for (let p = 0; p < ends.length; p++) if (ends[p] !== ends[p ^ 1]) starts[ends[p] + 1]++;
  for (let v = 0; v < vertices; v++) starts[v + 1] += starts[v];
  const unsorted = new Int32Array(starts[vertices]);
  const next = starts.slice();
  for (let p = 0; p < ends.length; p++) if (ends[p] !== ends[p ^ 1]) unsorted[next[ends[p]]++] = ends[p ^ 1];

  // Transposing sorts the lists, which brings repeats together.
  const sorted = new Int32Array(unsorted.length);
  next.set(starts);
  for (let v = 0; v < vertices; v++) {
    for (let p = starts[v]; p < starts[v + 1]; p++) {
      const u = unsorted[p];
      if (next[u] === starts[u] || sorted[next[u] - 1] !== v) sorted[next[u]++] = v;
    }
  }
  let count = 0;
  for (let v = 0; v < vertices; v++) {
    const first = starts[v];
    starts[v] = count;
    for (let p = first; p < next[v]; p++) sorted[count++] = sorted[p];
  }
  starts[vertices] = count;
  return { vertices, starts, neighbours: count < sorted.length ? sorted.slice(0, count) : sorted };
}

function endsOfPairs(pairs: ArrayLike<unknown>, vertices: number): Int32Array {
  const ends = new Int32Array(2 * requireSize(pairs.length, 'entries', 'The number of edges'));
  for (let k = 0; k < pairs.length; k++) {
    const pair = pairs[k];
    if (!isList(pair) || pair.length !== 2) {
      const found = isList(pair) ? `a list of ${pair.length}` : describe(pair);
      throw invalidInput(`edges[${k}] must be a pair of vertices, not ${found}.`);
    }
    for (let side = 0; side < 2; side++) {
      const v = pair[side];
      if (typeof v !== 'number' || (v | 0) !== v || v < 0 || v >= vertices) {
        throw invalidInput(
          `edges[${k}][${side}] must be an integer from 0 to ${vertices - 1}, not ${describe(v)}.`,
        );
      }
      ends[2 * k + side] = v;
    }
  }
  return ends;
}

function readEnds(edges: unknown, vertices: number): Int32Array {
  if (!isList(edges)) throw invalidInput(`edges must be an array of pairs, not ${describe(edges)}.`);
  if (typeof edges[0] !== 'number') return endsOfPairs(edges, vertices);
  if (edges.length % 2 !== 0)
    throw invalidInput(`A flat list of edges holds two ends for each, but its length is ${edges.length}.`);
  return readIndices(edges, 'edges', vertices);
}

function patternOf(matrix: unknown): Adjacency {
  const { rows, cols, columnStarts, rowIndices } = readMatrix(matrix, 'matrix');
  if (rows !== cols) throw invalidInput(`matrix must be square, but is ${rows} by ${cols}.`);
  const ends = new Int32Array(2 * columnStarts[cols]);
  for (let j = 0; j < cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      ends[2 * p] = rowIndices[p];
      ends[2 * p + 1] = j;
    }
  }
  return adjacencyOf(cols, ends);
}

/** Checks the graph among a problem's fields. */
export function readAdjacency({ vertices, edges, matrix }: Record<string, unknown>): Adjacency {
  if ((matrix === undefined) === (edges === undefined))
    throw invalidInput('A graph needs either vertices and edges, or a matrix.');
  if (matrix !== undefined) return patternOf(matrix);
  const n = checkDimension(vertices, 'vertices');
  return adjacencyOf(n, readEnds(edges, n));
}

export function edgeCount(graph: Adjacency): number {
  return graph.neighbours.length / 2;
}

export function complementOf(graph: Adjacency): Adjacency {
  const { vertices } = graph;
  const length = vertices * (vertices - 1) - graph.neighbours.length;
  requireRoomForGraph(vertices, length / 2);
  requireSize(length, 'entries', 'Twice the number of edges in the complement');
  const [starts, neighbours] = [new Int32Array(vertices + 1), new Int32Array(length)];
  for (let v = 0, at = 0; v < vertices; starts[++v] = at) {
    for (let u = 0, p = graph.starts[v]; u < vertices; u++) {
      if (p < graph.starts[v + 1] && graph.neighbours[p] === u) p++;
      else if (u !== v) neighbours[at++] = u;
    }
  }
  return { vertices, starts, neighbours };
}
