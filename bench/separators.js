// Vertex separators against METIS, on one thread. Both keep each shore within 0.6 of the vertices.
import { readAdjacency } from '../dist/src/combinatorial/graph.js';
import { readGraph, vertexSeparator } from '../dist/src/index.js';
import { dataSet } from './support/data.js';
import { demand, geometricMean, ms, ratio, table } from './support/measure.js';
import { nativePeer } from './support/peers.js';

const SEEDS = [1, 2, 3];
const METIS_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const METHODS = ['auto', 'blp', 'blp-fm'];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The size of a separator, or undefined if it is not a valid one. */
function sizeOf({ vertices, edges }, part) {
  const counts = [0, 1, 2].map((k) => part.filter((own) => own === k).length);
  const isBalanced = counts.slice(0, 2).every((count) => count >= 1 && count <= 0.6 * vertices);
  return isBalanced && edges.every((v, p) => part[v] + part[edges[p ^ 1]] !== 1) ? counts[2] : undefined;
}

/** The mean size and processor time over the seeds whose separator is valid. */
function sample(graph, seeds, separate) {
  const runs = seeds.map((seed) => {
    const started = process.cpuUsage();
    const part = separate(seed);
    const { user, system } = process.cpuUsage(started);
    return { seconds: (user + system) / 1e6, size: sizeOf(graph, part) };
  });
  const valid = runs.filter(({ size }) => size !== undefined);
  return {
    size: mean(valid.map(({ size }) => size)),
    seconds: mean(runs.map(({ seconds }) => seconds)),
    isValid: valid.length === runs.length,
  };
}

const metis = nativePeer('metis');
const columns = METHODS.flatMap((method) => [method, 'time over METIS']);
const row = table('Vertex separators', 'graph', 'vertices', 'METIS', 'METIS, ms', ...columns);
const rows = [];
for (const { name, path } of metis ? dataSet('graphs') : []) {
  const graph = readGraph(path);
  const { starts, neighbours } = readAdjacency(graph);
  const peer = sample(graph, METIS_SEEDS, (seed) => {
    const part = new Int32Array(graph.vertices);
    metis.separate(starts, neighbours, part, seed);
    return part;
  });
  const ours = METHODS.map((method) =>
    sample(
      graph,
      method === 'auto' ? SEEDS : [1],
      (seed) => vertexSeparator(graph, { method, seed, threads: 1 }).part,
    ),
  );
  demand(
    ours.every(({ isValid }) => isValid),
    name,
  );
  rows.push(ours.map(({ size, seconds }) => ({ size: size / peer.size, time: seconds / peer.seconds })));
  row(
    name,
    graph.vertices,
    peer.size.toFixed(1),
    ms(peer.seconds),
    ...ours.flatMap(({ size, seconds }) => [size.toFixed(0), (seconds / peer.seconds).toFixed(0)]),
  );
}

const summary = table('Over METIS', 'method', 'mean size', 'time, geometric mean', 'time, most');
METHODS.forEach((method, k) => {
  const times = rows.map((own) => own[k].time);
  if (rows.length > 0)
    summary(
      method,
      ratio(mean(rows.map((own) => own[k].size))),
      geometricMean(times).toFixed(1),
      Math.max(...times).toFixed(1),
    );
});
