// The doubly nonnegative relaxation of Povh and Rendl, "Copositive and semidefinite relaxations of the quadratic
// assignment problem". Index i n + p of Y stands for "i goes to p".
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { PolyconeError } from '../../../lib/errors.js';
import type { Monitor } from '../../core/monitor.js';
import type { SdpSettings } from '../../semidefinite/solve.js';
import { type BoundResult, type Relaxation, solveRelaxation } from './bound.js';
import { RowList } from './row-list.js';

/** Y has order n^2, and a solve holds about twenty such matrices: 2 GB at this n. */
const MAX_SIZE = 60;

/** A minimization, whose A and C are the user's times `sign`. */
type Data = Readonly<{ n: number; A: DenseMatrix; B: DenseMatrix; C: DenseMatrix; sign: number }>;

function liftedCost({ n, A, B, C, sign }: Data): DenseMatrix {
  const order = n * n;
  const cost = new DenseMatrix(order, order);
  for (let column = 0, at = 0; column < order; column++) {
    const [j, q] = [Math.floor(column / n), column % n];
    for (let i = 0; i < n; i++) {
      for (let p = 0; p < n; p++)
        cost.data[at++] =
          (sign * (A.data[i + j * n] * B.data[p + q * n] + A.data[j + i * n] * B.data[q + p * n])) / 2;
    }
    cost.data[column * (order + 1)] += sign * C.data[j + q * n];
  }
  return cost;
}

export function relaxAssignment(data: Data): Relaxation {
  const { n } = data;
  if (n > MAX_SIZE)
    throw new PolyconeError(
      'TOO_LARGE',
      `The semidefinite bound of size ${n} needs a matrix of order ${n * n}; the limit is size ${MAX_SIZE}.`,
    );
  const list = new RowList();
  for (let b = 0; b < n; b++) {
    for (let a = 0; a <= b; a++) {
      list.between(Number(a === b));
      for (let k = 0; k < n; k++) list.plus(1, k * n + a, k * n + b);
      // The last block's two rows follow from the others.
      if (a === n - 1) continue;
      list.between(Number(a === b));
      for (let k = 0; k < n; k++) list.plus(1, a * n + k, b * n + k);
      list.between(1);
      for (let p = 0; p < n; p++) for (let q = 0; q < n; q++) list.plus(1, a * n + p, b * n + q);
    }
  }
  return {
    problem: { C: liftedCost(data), ...list.rows, lower: 0, sense: data.sign > 0 ? 'minimize' : 'maximize' },
    trace: n,
  };
}

/** x[i n + p] is how far i goes to p. */
export function semidefiniteAssignmentBound(
  data: Data,
  settings: SdpSettings,
  monitor: Monitor,
): BoundResult {
  const result = solveRelaxation(relaxAssignment(data), settings, monitor);
  const { rows, data: Y } = result.X[0] as DenseMatrix;
  return { ...result, x: Float64Array.from({ length: rows }, (_, k) => Y[k * (rows + 1)]) };
}
