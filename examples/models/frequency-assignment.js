// The relaxation of giving k frequencies to transmitters. An edge { i, j, weight } pays its weight if its ends share
// a frequency, and one marked `separate` must not share. The objective is minus the interference.
import { Model } from 'polycone';
import { SparseMatrix } from 'polycone/linalg';

function cost(n, k, edges) {
  const [offDiagonal, onDiagonal] = [-(k - 1) / (2 * k), -1 / (2 * k)];
  const rows = edges.flatMap(({ i, j }) => [i, j, i, j]);
  const cols = edges.flatMap(({ i, j }) => [j, i, i, j]);
  const values = edges.flatMap(({ weight }) =>
    [offDiagonal, offDiagonal, onDiagonal, onDiagonal].map((share) => share * weight),
  );
  return SparseMatrix.fromTriplets(n, n, rows, cols, values);
}

function withUnitDiagonal(n, k, edges) {
  const model = new Model('frequency assignment');
  const X = model.semidefinite('X', n);
  model.constrain(X.diagonal().equals(1));
  return [model.maximize(X.inner(cost(n, k, edges))), X];
}

/** With the edges as lists of entries. */
export function frequencyAssignment(n, k, edges) {
  const [model, X] = withUnitDiagonal(n, k, edges);
  const entries = (list) =>
    X.at(
      list.map(({ i }) => i),
      list.map(({ j }) => j),
    );
  model.constrain(entries(edges.filter(({ separate }) => separate)).equals(-1 / (k - 1)));
  model.constrain(entries(edges.filter(({ separate }) => !separate)).atLeast(-1 / (k - 1)));
  return model;
}

/** The same, with matrices of bounds. */
export function boundedFrequencyAssignment(n, k, edges) {
  const [model, X] = withUnitDiagonal(n, k, edges);
  const [lower, upper] = [-Infinity, Infinity].map((none) =>
    Array.from({ length: n }, () => Array(n).fill(none)),
  );
  for (const { i, j, separate } of edges)
    for (const side of separate ? [lower, upper] : [lower]) side[i][j] = side[j][i] = -1 / (k - 1);
  model.constrain(X.between(lower, upper));
  return model;
}
