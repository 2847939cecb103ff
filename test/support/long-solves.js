// Problems that take long, for tests of stopping.
import { seeded } from './random.js';

/** A QP whose random sparse Q fills in completely, so that the time goes into one ordering and factorization. */
export function fillingQp(SparseMatrix, n) {
  const random = seeded(1);
  const [rows, cols, values] = [[], [], []];
  for (let k = 0; k < 12 * n; k++) {
    const [i, j] = [k % n, Math.floor(random() * n)];
    rows.push(i, j, i, j);
    cols.push(j, i, i, j);
    values.push(-1, -1, 1.1, 1.1);
  }
  const c = Float64Array.from({ length: n }, () => random() - 0.5);
  return { Q: SparseMatrix.fromTriplets(n, n, rows, cols, values), c, lower: 0, upper: 1 };
}

/** Almost parallel rows, which the cyclic method `hlwb` sweeps over without end. */
export const endlessProjection = {
  problem: {
    point: [9, 9],
    A: [
      [1, 1],
      [1, 1.001],
    ],
    rowLower: [1, 2],
    rowUpper: [1, 2],
  },
  options: { method: 'hlwb', tolerance: 1e-15, maxIterations: 1e15, timeLimit: 60 },
};
