// Problems over doubly stochastic and permutation matrices, for tests and benchmarks. It loads no part of the package.

/** A matrix in the form that structured cloning leaves of a DenseMatrix, which the package reads. */
export function denseOf(rows, cols, entry) {
  const data = new Float64Array(rows * cols);
  for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) data[i + j * rows] = entry(i, j);
  const toArray = () =>
    Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => data[i + j * rows]));
  return { rows, cols, data, toArray };
}

/** The doubly stochastic matrices of order n, by columns, as a general polyhedron. */
export function birkhoffPolytope(n) {
  const A = {
    rows: 2 * n,
    cols: n * n,
    columnStarts: new Int32Array(n * n + 1).map((_, k) => 2 * k),
    rowIndices: new Int32Array(2 * n * n).map((_, p) => (p % 2 ? n + Math.floor(p / (2 * n)) : (p / 2) % n)),
    values: new Float64Array(2 * n * n).fill(1),
  };
  return { A, rowLower: 1, rowUpper: 1, lower: 0 };
}
