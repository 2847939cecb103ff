// One solve of a least squares problem, from the warm start to the result.
import { detached, zeros } from '../../../lib/allocate.js';
import { readVector } from '../../../lib/check.js';
import { readSquare } from '../../../lib/dense-input.js';
import type { DenseMatrix } from '../../../lib/dense-matrix.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { withKernels } from '../../../lib/runtime.js';
import { type Vector, combine, divideEach, multiplyEach, norm } from '../../../lib/vector.js';
import type { Monitor } from '../../core/monitor.js';
import type { Settings } from '../../core/options.js';
import { type Outcome, verdict } from '../../core/result.js';
import { squareOf } from '../symmetric-input.js';
import type { Iterate, LeastSquaresJudge } from './judge.js';
import type { LeastSquaresProgram } from './program.js';
import type { LeastSquaresParameters, Task } from './task.js';

/** The signs are such that X - matrix = A'(rowDuals) + S + boundDuals. */
export interface LeastSquaresResult extends Outcome {
  X: DenseMatrix;
  /** |X - matrix| in the Frobenius norm. The objective is half its square, plus the term of any `rowTargets`. */
  distance: number;
  rowDuals: Float64Array;
  S: DenseMatrix;
  boundDuals: DenseMatrix;
  warnings: string[];
  /** If infeasible: a Farkas ray, as `solveSdp` gives one. */
  certificate?: { rowDuals: Float64Array; boundDuals: DenseMatrix };
}

export interface LeastSquaresStart {
  readonly rowDuals: ArrayLike<number>;
  readonly S: MatrixLike;
  readonly boundDuals: MatrixLike;
}

function startingPoint({ n, A, box, layout, rowNorms }: LeastSquaresProgram, warmStart?: object): Iterate {
  const point = { X: zeros(n * n), y: zeros(A.rows), S: zeros(n * n), Z: zeros(n * n) };
  if (!warmStart) return point;
  const { rowDuals, S, boundDuals } = warmStart as Partial<LeastSquaresStart>;
  multiplyEach(point.y, readVector(rowDuals, 'warmStart.rowDuals', A.rows), rowNorms);
  point.S.set(readSquare(S, 'warmStart.S', n).data);
  if (box) point.Z.set(readSquare(boundDuals, 'warmStart.boundDuals', n).data);
  for (const part of [point.S, point.Z]) layout.symmetrize(part);
  return point;
}

export function runLeastSquares(
  judge: LeastSquaresJudge,
  settings: Settings<string, LeastSquaresParameters>,
  monitor: Monitor,
  method: (task: Task) => void,
): LeastSquaresResult {
  const { program } = judge;
  const { n, given, rowNorms, warnings } = program;
  const point = startingPoint(program, settings.warmStart);
  // X = 0 is the answer of last resort, and the true one for a zero input.
  const isSettled = judge.offer(startingPoint(program), 0);
  if (!isSettled)
    monitor.run((scope) =>
      method({ scope, program, judge, monitor, point, parameters: settings.parameters }),
    );
  if (judge.error > settings.tolerance) withKernels(settings.threads, Infinity, () => judge.verify());

  const { X, y, S, Z, objective, residuals } = judge.best!;
  const userDuals = (duals: Vector): Vector => detached(divideEach(duals, duals, rowNorms));
  const outcome = judge.ray
    ? {
        status: 'infeasible' as const,
        message:
          'No semidefinite matrix satisfies the rows and the entry bounds. certificate holds the proof.',
        certificate: { rowDuals: userDuals(judge.ray.y), boundDuals: squareOf(n, judge.ray.Z) },
      }
    : verdict(judge.error, settings.tolerance, monitor.limit);
  const change = zeros(n * n);
  combine(change, 1, X, -1, given);
  return {
    ...outcome,
    objective,
    distance: norm(change),
    X: squareOf(n, X),
    rowDuals: userDuals(y),
    S: squareOf(n, S),
    boundDuals: squareOf(n, Z),
    residuals,
    global: outcome.status === 'optimal',
    warnings,
    ...monitor.summary(),
  };
}
