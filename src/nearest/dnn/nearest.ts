import { invalidInput } from '../../../lib/errors.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { withKernels } from '../../../lib/runtime.js';
import { summarized } from '../../core/display.js';
import { checkFields } from '../../core/fields.js';
import { monitored } from '../../core/monitor.js';
import { type Options, invalidOption, settingsReader } from '../../core/options.js';
import { imabcd } from '../least-squares/imabcd.js';
import { LeastSquaresJudge } from '../least-squares/judge.js';
import { ROW_FIELDS, type RowConstraints, readLeastSquares } from '../least-squares/program.js';
import { type LeastSquaresResult, type LeastSquaresStart, runLeastSquares } from '../least-squares/run.js';
import { LEAST_SQUARES_RULES, type LeastSquaresParameters } from '../least-squares/task.js';
import { alm, apg, auto } from './alm.js';
import { type Degeneracy, degeneracyOf } from './degeneracy.js';

export interface DoublyNonnegativeProblem extends RowConstraints {
  readonly matrix: MatrixLike;
}

export interface DoublyNonnegativeResult extends LeastSquaresResult {
  /** For a problem without rows that was solved. */
  degeneracy?: Degeneracy;
}

const METHODS = { alm, apg, imabcd };
type MethodName = keyof typeof METHODS;

export type DoublyNonnegativeOptions = Options<MethodName, LeastSquaresParameters, LeastSquaresStart>;

const readerFor = (tolerance: number) =>
  settingsReader(Object.keys(METHODS) as MethodName[], tolerance, LEAST_SQUARES_RULES, {});
/** With rows the method is of first order. */
const [readForCone, readForRows] = [readerFor(1e-8), readerFor(1e-6)];

/** In units of the tolerance: what counts as zero in the report on degeneracy. */
const NOISE = 10;

/**
 * The nearest matrix, in the Frobenius norm, that is semidefinite and has no negative entry, under any linear
 * constraints. See docs/nearest.md.
 *
 * @example
 * nearestDoublyNonnegative({ matrix: [[1, -1], [-1, 1]] }).X.toArray(); // [[1, 0], [0, 1]]
 */
export function nearestDoublyNonnegative(
  problem: DoublyNonnegativeProblem,
  options?: DoublyNonnegativeOptions,
): DoublyNonnegativeResult {
  const fields = checkFields(problem, ['matrix', ...ROW_FIELDS]);
  const foreign = ['lower', 'upper', 'rowTargets'].find((name) => fields[name] !== undefined);
  if (foreign) throw invalidInput(`This problem has no field ${foreign}. Use leastSquaresSdp with lower: 0.`);
  const settings = (fields.A === undefined ? readForCone : readForRows)(options);
  return monitored(settings, (monitor) => {
    const program = readLeastSquares({ ...fields, lower: 0 });
    const hasRows = program.A.rows > 0;
    const method = (monitor.method =
      settings.method !== 'auto' ? settings.method : hasRows ? 'imabcd' : 'apg');
    if (hasRows && method !== 'imabcd')
      throw invalidOption(`The method ${method} takes no linear constraints. Use 'imabcd'.`);

    const judge = new LeastSquaresJudge(program, settings.tolerance, true);
    const result: DoublyNonnegativeResult = runLeastSquares(
      judge,
      settings,
      monitor,
      settings.method === 'auto' && !hasRows ? auto : METHODS[method],
    );
    if (!hasRows && !monitor.limit) {
      const noise = NOISE * Math.max(judge.error, Number.EPSILON * program.n) * program.unit;
      result.degeneracy = withKernels(settings.threads, Infinity, () =>
        degeneracyOf(result.X, result.S, noise),
      );
    }
    return summarized(result);
  });
}
