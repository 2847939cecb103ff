import { zeros } from '../../../lib/allocate.js';
import { readSquare } from '../../../lib/dense-input.js';
import type { DenseMatrix } from '../../../lib/dense-matrix.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { withKernels } from '../../../lib/runtime.js';
import { type Vector, combine, indicesWhere, norm } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { monitored } from '../../core/monitor.js';
import { type Options, settingsReader } from '../../core/options.js';
import { type Outcome, verdict } from '../../core/result.js';
import { Layout } from '../../semidefinite/layout.js';
import { squareOf } from '../symmetric-input.js';
import { CorrelationJudge } from './judge.js';
import { type Start, correlationNewton } from './newton.js';
import { type Correlation, type CorrelationProblem, readCorrelation } from './problem.js';

export interface CorrelationResult extends Outcome {
  /** Whatever the status, it has the exact diagonal and clears the eigenvalue floor. */
  X: DenseMatrix;
  /** |X - matrix| in the Frobenius norm. The objective is half the weighted squares of the correlations' changes. */
  distance: number;
  /** The multiplier of the semidefinite constraint. */
  S: DenseMatrix;
  warnings: string[];
  /** If infeasible: a negative semidefinite Y with <Y, X - minEigenvalue I> >= 1 for every X within the bounds. */
  certificate?: { boundDuals: DenseMatrix };
}

export type CorrelationOptions = Options<
  'newton',
  object,
  { readonly X: MatrixLike; readonly S: MatrixLike }
>;

const readSettings = settingsReader(['newton'], 1e-8, {}, {});

const MAX_NAMED = 8;
/** Variables with less than this share of the largest weight in a certificate are not named. */
const NAMED_SHARE = 0.01;

function readStart(start: unknown, { n, weightUnit }: Correlation): Start {
  const given = start as Record<string, unknown>;
  const [X, S] = ['X', 'S'].map((name) => readSquare(given[name], `warmStart.${name}`, n).data.slice());
  const deviations = zeros(n).map((_, i) => Math.sqrt(X[i * (n + 1)]));
  const layout = new Layout([{ kind: 'symmetric', size: n }]);
  for (let k = 0; k < X.length; k++) {
    X[k] = Math.max(-1, Math.min(X[k] / (deviations[k % n] * deviations[Math.floor(k / n)]), 1)) || 0;
    S[k] /= weightUnit;
  }
  layout.symmetrize(X);
  layout.symmetrize(S);
  return { X, S };
}

function conflictMessage(n: number, ray: Vector): string {
  const weights = zeros(n).map((_, i) => -ray[i * (n + 1)]);
  const heaviest = weights.reduce((most, weight) => Math.max(most, weight));
  const variables = indicesWhere(n, (i) => weights[i] > NAMED_SHARE * heaviest);
  const more = variables.length > MAX_NAMED ? ` and ${variables.length - MAX_NAMED} more` : '';
  return (
    'No correlation matrix has these fixed entries, bounds and floor. ' +
    `The conflict lies mostly among the variables ${variables.slice(0, MAX_NAMED).join(', ')}${more}, counted from 0.`
  );
}

/** The covariances. Entries whose correlation is unchanged, and the variances, come back to the last digit. */
function restoreDeviations(X: Vector, { n, G, given }: Correlation, deviations: Vector): void {
  for (let j = 0; j < n; j++) {
    for (let i = 0, k = j * n; i < n; i++, k++) {
      const product = deviations[i] * deviations[j];
      X[k] = X[k] === G[k] && product > 0 ? (given[k] + given[j + i * n]) / 2 : X[k] * product;
    }
  }
}

/**
 * The nearest correlation matrix in the Frobenius norm: semidefinite, with a unit diagonal. See docs/nearest.md
 * for weights, fixed entries, bounds, an eigenvalue floor and covariances.
 *
 * @example
 * nearestCorrelation({ matrix: [[1, 1, 0], [1, 1, 1], [0, 1, 1]], minEigenvalue: 1e-6 }).distance; // 0.5278
 */
export function nearestCorrelation(
  problem: CorrelationProblem,
  options?: CorrelationOptions,
): CorrelationResult {
  const settings = readSettings(options);
  const { tolerance, warmStart, threads } = settings;
  return monitored(settings, (monitor) => {
    const checked = readCorrelation(problem);
    const { n, given, weightUnit, deviations, warnings } = checked;
    const start = warmStart && readStart(warmStart, checked);
    const judge = new CorrelationJudge(checked, tolerance);
    monitor.method = 'newton';
    monitor.run((scope) => {
      judge.offerInput();
      if (judge.error > tolerance) correlationNewton(scope, checked, judge, monitor, start);
    });
    if (!judge.best)
      withKernels(threads, Infinity, () => judge.offer(zeros(n * n), checked.floor, zeros(n * n)));

    const { best, ray } = judge;
    const [X, S] = [squareOf(n, best!.X), squareOf(n, best!.S, weightUnit)];
    if (deviations) restoreDeviations(X.data, checked, deviations);
    const change = best!.S;
    combine(change, 1, X.data, -1, given);
    const outcome = ray
      ? {
          status: 'infeasible' as const,
          message: conflictMessage(n, ray),
          certificate: { boundDuals: squareOf(n, ray) },
        }
      : verdict(judge.error, tolerance, monitor.limit);
    return summarized({
      ...outcome,
      objective: weightUnit * best!.objective,
      distance: norm(change),
      X,
      S,
      residuals: best!.residuals,
      global: outcome.status === 'optimal',
      warnings,
      ...monitor.summary(),
    });
  });
}
