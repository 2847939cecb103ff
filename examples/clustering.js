// The relaxation of k-means by Peng and Wei. Where it is tight, X[i][j] is 1 / size within a cluster and 0 between.
import { solveSdp } from 'polycone';

const CENTERS = [
  [0, 0],
  [4, 1],
  [1, 5],
];
const points = CENTERS.flatMap(([x, y]) =>
  Array.from({ length: 12 }, (_, k) => [x + Math.cos(7 * k), y + Math.sin(3 * k)]),
);
const all = [...points.keys()];

const rowSum = (i) => ({ i: all.map(() => i), j: all, value: all.map((j) => (j === i ? 1 : 0.5)) });
const trace = { i: all, j: all, value: all.map(() => 1) };
const result = solveSdp({
  C: points.map(([x, y]) => points.map(([u, v]) => ((x - u) ** 2 + (y - v) ** 2) / 2)),
  A: [...all.map(rowSum), trace],
  b: [...all.map(() => 1), CENTERS.length],
  lower: 0,
});

const leaders = result.X[0].toArray().map((row) => row.findIndex((share) => share > 0.5 / points.length));
console.log(`${result.status}: no clustering has a sum of squares below ${result.objective.toFixed(3)}`);
for (const leader of new Set(leaders))
  console.log(`Cluster: ${all.filter((i) => leaders[i] === leader).join(' ')}`);
