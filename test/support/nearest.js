// Projections with planted answers, and an independent test of definiteness.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { range } from './helpers.js';

export const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));

export function symmetric(n, entry) {
  const rows = square(n, () => 0);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) rows[i][j] = rows[j][i] = entry(i, j);
  return rows;
}

export const inner = (A, B) =>
  A.reduce((sum, row, i) => sum + row.reduce((part, entry, j) => part + entry * B[i][j], 0), 0);

export function farthest(A, B) {
  const [left, right] = [A, B].map((M) => (M instanceof DenseMatrix ? M.toArray() : M).flat());
  return left.reduce((most, entry, k) => Math.max(most, Math.abs(entry - right[k])), 0);
}

/** Whether the textbook Cholesky factorization of A - shift I runs through. */
export function isDefinite(A, shift = 0) {
  const L = A.map((row) => [...row]);
  for (let j = 0; j < A.length; j++) {
    for (let i = j; i < A.length; i++) {
      let rest = A[i][j] - (i === j ? shift : 0);
      for (let k = 0; k < j; k++) rest -= L[i][k] * L[j][k];
      if (i === j && !(rest > 0)) return false;
      L[i][j] = i === j ? Math.sqrt(rest) : rest / L[j][j];
    }
  }
  return true;
}

const gram = (vectors, n) => symmetric(n, (i, j) => vectors.reduce((sum, v) => sum + v[i] * v[j], 0));

/** Semidefinite X and S with X S = 0. The columns of X's factor are given. */
export function complementaryPair(columns, n, random) {
  const basis = [];
  const orthogonalized = (v) => {
    for (const q of [...basis, ...basis]) {
      const along = q.reduce((sum, entry, i) => sum + entry * v[i], 0);
      v = v.map((entry, i) => entry - along * q[i]);
    }
    const length = Math.hypot(...v);
    if (length > 1e-8) basis.push(v.map((entry) => entry / length));
  };
  columns.forEach(orthogonalized);
  const rank = basis.length;
  while (basis.length < n) orthogonalized(random.vector(n));
  return { X: gram(columns, n), S: gram(basis.slice(rank), n) };
}
