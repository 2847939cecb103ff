// The doubly nonnegative relaxation of a binary quadratic program, in Y = [1 x'; x X].
import { readVector } from '../../../lib/check.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { type MatrixLike, readSymmetricMatrix } from '../../../lib/matrix-input.js';
import { summarized } from '../../core/display.js';
import { checkFields, readNumber, readSense, readSwitch } from '../../core/fields.js';
import { Monitor } from '../../core/monitor.js';
import { type SdpOptions, readSdpSettings } from '../../semidefinite/solve.js';
import { type BoundResult, type Relaxation, solveRelaxation } from './bound.js';
import { RowList } from './row-list.js';

/** x'Qx / 2 + c'x + offset over x of zeros and ones. */
export interface BinaryQp {
  readonly Q: MatrixLike;
  readonly c?: ArrayLike<number>;
  readonly offset?: number;
  readonly sense?: 'minimize' | 'maximize';
  /** Adds three inequalities for each pair of variables: a tighter bound, at a higher cost. */
  readonly cuts?: boolean;
}

function addCuts(list: RowList, n: number): void {
  for (let j = 1; j <= n; j++) {
    for (let i = 1; i < j; i++) {
      list.between(0, Infinity).plus(1, 0, i).plus(-1, i, j);
      list.between(0, Infinity).plus(1, 0, j).plus(-1, i, j);
      list.between(-1, Infinity).plus(1, i, j).plus(-1, 0, i).plus(-1, 0, j);
    }
  }
}

function relax(fields: Record<string, unknown>): Relaxation {
  const { cols: n, columnStarts, rowIndices, values } = readSymmetricMatrix(fields.Q, 'Q');
  const C = new DenseMatrix(n + 1, n + 1);
  for (let j = 0, p = 0; j < n; j++)
    for (; p < columnStarts[j + 1]; p++) C.data[rowIndices[p] + 1 + (j + 1) * (n + 1)] = values[p] / 2;
  if (fields.c !== undefined)
    readVector(fields.c, 'c', n).forEach(
      (value, i) => (C.data[i + 1] = C.data[(i + 1) * (n + 1)] = value / 2),
    );
  const list = new RowList().between(1).plus(1, 0, 0);
  for (let i = 1; i <= n; i++) list.between(0).plus(1, i, i).plus(-1, 0, i);
  if (readSwitch(fields.cuts, 'cuts')) addCuts(list, n);
  const sense = readSense(fields.sense) > 0 ? 'minimize' : 'maximize';
  return {
    problem: { C, ...list.rows, lower: 0, offset: readNumber(fields.offset, 'offset', 0), sense },
    trace: n + 1,
  };
}

/**
 * A bound on the optimum of a binary quadratic program: from below, or from above to maximize.
 *
 * @example
 * binaryQpBound({ Q: [[0, 4], [4, 0]], c: [-1, -2] }).objective; // -2
 */
export function binaryQpBound(problem: BinaryQp, options?: SdpOptions): BoundResult {
  const settings = readSdpSettings(options);
  const monitor = new Monitor(settings);
  const fields = checkFields(problem, ['Q', 'c', 'offset', 'sense', 'cuts', 'name', 'warnings']);
  const result = solveRelaxation(relax(fields), settings, monitor);
  const { rows, data } = result.X[0] as DenseMatrix;
  return summarized({ ...result, x: data.slice(1, rows) });
}
