// A lower bound on the interference among transmitters that share k frequencies, after Eisenblatter. X[i][j] stands
// for 1 if i and j have the same frequency, and for -1 / (k - 1) if not.
import { solveSdp } from 'polycone';

const k = 3;
const sites = Array.from({ length: 16 }, (_, i) => [i % 4, Math.floor(i / 4)]);
const distance = (i, j) => Math.hypot(sites[i][0] - sites[j][0], sites[i][1] - sites[j][1]);
const matrix = (entry) => sites.map((_, i) => sites.map((_, j) => entry(i, j)));
const apart = -1 / (k - 1);

const interference = matrix((i, j) => (i !== j && distance(i, j) < 2.5 ? distance(i, j) ** -2 : 0));
const mustDiffer = (i, j) => distance(i, j) === 1;
const result = solveSdp({
  C: matrix((i, j) => (interference[i][j] * (k - 1)) / (2 * k)),
  offset: interference.flat().reduce((sum, value) => sum + value) / (2 * k),
  A: sites.map((_, i) => ({ i: [i], j: [i], value: [1] })),
  b: sites.map(() => 1),
  lower: matrix((i, j) => (interference[i][j] > 0 ? apart : -Infinity)),
  upper: matrix((i, j) => (mustDiffer(i, j) ? apart : Infinity)),
});
console.log(`${result.status}: every plan has an interference of at least ${result.objective.toFixed(3)}`);
