// Symmetric matrices with known eigenpairs, flat and by columns.
import { DenseMatrix } from '../../lib/dense-matrix.js';

export function transpose(rows, cols, a) {
  return new Float64Array(rows * cols).map((_, at) => a[(at % cols) * rows + Math.floor(at / cols)]);
}

export function product(m, k, n, a, b) {
  return new DenseMatrix(m, k, a).multiply(new DenseMatrix(k, n, b)).data;
}

export function randomSymmetric(n, random) {
  const a = new Float64Array(n * n);
  for (let j = 0; j < n; j++) for (let i = j; i < n; i++) a[j * n + i] = a[i * n + j] = random.between(-1, 1);
  return a;
}

/** A product of random reflections. */
export function randomOrthogonal(n, random, reflections = Math.min(n, 12)) {
  const q = new Float64Array(n * n);
  for (let j = 0; j < n; j++) q[j * n + j] = 1;
  for (let r = 0; r < reflections; r++) {
    const v = random.vector(n);
    const square = v.reduce((sum, entry) => sum + entry * entry, 0);
    for (let j = 0; j < n; j++) {
      let along = 0;
      for (let i = 0; i < n; i++) along += v[i] * q[j * n + i];
      for (let i = 0; i < n; i++) q[j * n + i] -= (2 * along * v[i]) / square;
    }
  }
  return q;
}

/** Q diag(values) Q', exactly symmetric. */
export function withSpectrum(q, values) {
  const n = values.length;
  const scaled = q.map((entry, at) => entry * values[Math.floor(at / n)]);
  const a = product(n, n, n, scaled, transpose(n, n, q));
  for (let j = 0; j < n; j++) for (let i = 0; i < j; i++) a[j * n + i] = a[i * n + j];
  return a;
}

export function distance(x, y) {
  let most = x.length === y.length ? 0 : Infinity;
  for (let i = 0; i < x.length; i++) most = Math.max(most, Math.abs(x[i] - y[i]));
  return most;
}
