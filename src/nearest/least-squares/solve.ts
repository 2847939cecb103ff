import { summarized } from '../../core/display.js';
import { checkFields } from '../../core/fields.js';
import { monitored } from '../../core/monitor.js';
import { type Options, invalidOption, settingsReader } from '../../core/options.js';
import { abcd } from './abcd.js';
import { imabcd } from './imabcd.js';
import { LeastSquaresJudge } from './judge.js';
import {
  type LeastSquaresProblem,
  type LeastSquaresProgram,
  ROW_FIELDS,
  readLeastSquares,
} from './program.js';
import { type LeastSquaresResult, type LeastSquaresStart, runLeastSquares } from './run.js';
import { LEAST_SQUARES_RULES, type LeastSquaresParameters, type Task } from './task.js';

const METHODS = {
  abcd: (task: Task) => abcd(task, ['abcd-1', 'abcd-2']),
  'abcd-1': (task: Task) => abcd(task, ['abcd-1']),
  'abcd-2': (task: Task) => abcd(task, ['abcd-2']),
  imabcd,
};
type MethodName = keyof typeof METHODS;

export type LeastSquaresOptions = Options<MethodName, LeastSquaresParameters, LeastSquaresStart>;

const readSettings = settingsReader(Object.keys(METHODS) as MethodName[], 1e-6, LEAST_SQUARES_RULES, {});

function chooseMethod(
  wanted: MethodName | 'auto',
  { inequalities, targets, box }: LeastSquaresProgram,
): MethodName {
  const hasPlainInequalities = inequalities.length > 0 && !targets;
  // Without entry bounds, Newton's method has no other block to wait for.
  if (wanted === 'auto') return hasPlainInequalities ? 'imabcd' : box ? 'abcd' : 'abcd-2';
  if (wanted === 'imabcd' && targets)
    throw invalidOption("The method imabcd takes no rowTargets. Use 'abcd'.");
  if (wanted !== 'imabcd' && hasPlainInequalities)
    throw invalidOption(
      `The method ${wanted} needs rowTargets for the inequalities. Without them, use 'imabcd'.`,
    );
  return wanted;
}

/**
 * The semidefinite matrix that is nearest to a given one, in the Frobenius norm, under equalities, inequalities
 * and entry bounds. See docs/nearest.md.
 *
 * @example
 * leastSquaresSdp({ matrix: [[2, 0], [0, -1]], A: [[[1, 0], [0, 1]]], b: [1] }).X.toArray(); // [[1, 0], [0, 0]]
 */
export function leastSquaresSdp(
  problem: LeastSquaresProblem,
  options?: LeastSquaresOptions,
): LeastSquaresResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const program = readLeastSquares(
      checkFields(problem, ['matrix', 'rowTargets', 'lower', 'upper', ...ROW_FIELDS]),
    );
    const method = (monitor.method = chooseMethod(settings.method, program));
    const judge = new LeastSquaresJudge(program, settings.tolerance, false);
    return summarized(runLeastSquares(judge, settings, monitor, METHODS[method]));
  });
}
