// The Halpern-Lions-Wittmann-Bauschke method: project onto each row and then the box in turn, and after the
// k-th projection move a share 1 / (k + 1) of the way back to the point. It converges like 1 / k.
import { zeros } from '../../lib/allocate.js';
import { transpose } from '../../lib/csc.js';
import { type Vector, clip, multiplyEach } from '../../lib/vector.js';
import { type Polyhedron, scalePolyhedron, unitRowScale } from './polyhedron.js';
import type { Task } from './program.js';

/** The referee is asked whenever the number of sweeps has grown by this factor. */
const OFFER_GROWTH = 1.2;

/** x = point + moves / k, where `moves` sums each projection's move times its k. So a step costs only its row. */
export function projectByHlwb(given: Polyhedron, point: Vector, { monitor, referee }: Task<unknown>): void {
  const rowScale = unitRowScale({ ...given, lower: zeros(point.length), upper: zeros(point.length).fill(1) });
  const { A, rowLower, rowUpper, lower, upper } = scalePolyhedron(given, rowScale);
  const { columnStarts: starts, rowIndices: columns, values } = transpose(A);
  const [moves, x, rowMoves] = [zeros(A.cols), zeros(A.cols), zeros(A.rows)];
  let k = 0;

  const sweep = (): number => {
    let largest = 0;
    for (let i = 0; i < A.rows; i++) {
      let activity = 0;
      k++;
      for (let p = starts[i]; p < starts[i + 1]; p++)
        activity += values[p] * (point[columns[p]] + moves[columns[p]] / k);
      const move = clip(activity, rowLower[i], rowUpper[i]) - activity;
      largest = Math.max(largest, Math.abs(move));
      rowMoves[i] += k * move;
      for (let p = starts[i]; move !== 0 && p < starts[i + 1]; p++) moves[columns[p]] += k * move * values[p];
    }
    k++;
    for (let j = 0; j < x.length; j++)
      moves[j] = k * ((x[j] = clip(point[j] + moves[j] / k, lower[j], upper[j])) - point[j]);
    return largest;
  };
  const rowDuals = (): Vector => multiplyEach(zeros(A.rows), rowMoves, rowScale, 1 / Math.max(k, 1));

  try {
    for (let sweeps = 1, error = Infinity, due = 1; ; sweeps++) {
      monitor.iterate('sweep', error);
      error = sweep();
      if (sweeps < due) continue;
      if (referee.offerPoint(x, rowDuals()) || referee.offerFarkasRay(rowDuals())) return;
      due = OFFER_GROWTH * sweeps;
    }
  } finally {
    referee.offerPoint(x, rowDuals());
  }
}
