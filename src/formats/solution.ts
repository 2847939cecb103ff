// Results as JSON and CSV. The formats are in docs/formats.md.
import { constants } from 'node:buffer';
import { times } from '../../lib/csc.js';
import { PolyconeError, invalidInput } from '../../lib/errors.js';
import { readMatrix } from '../../lib/matrix-input.js';
import type { Outcome, Result } from '../core/result.js';
import { isOperator } from '../polyhedron/operator.js';
import type { Constraints } from '../polyhedron/polyhedron.js';
import type { LinearProblem } from '../quadratic/problem.js';
import { writeToDescriptor } from './descriptor.js';
import { checkPath } from './input.js';
import { jsonPieces } from './json.js';
import { extensionOf, writeText } from './output.js';

export const FORMAT_VERSION = 1;

export type Names = Pick<Constraints, 'rowNames' | 'columnNames'>;

function checkOutcome(result: Outcome): void {
  if (typeof result?.status !== 'string')
    throw invalidInput('The result must be one that a solver returned.');
}

/** Whether the answer is a vector with its multipliers. */
export function isVectorResult(result: Outcome): result is Result {
  const { x, rowDuals, boundDuals } = result as Partial<Result>;
  return [x, rowDuals, boundDuals].every((part) => part instanceof Float64Array);
}

/** A result that was loaded has names of its own. */
function namesFor(result: Result & Names, names: Names): Required<Names> {
  const { rowNames = result.rowNames, columnNames = result.columnNames } = names;
  if (
    (columnNames ?? result.x).length !== result.x.length ||
    (rowNames ?? result.rowDuals).length !== result.rowDuals.length
  ) {
    throw invalidInput(
      'The names do not match the result: there must be one for each row and each variable.',
    );
  }
  return {
    columnNames: columnNames ?? Array.from(result.x, (_, j) => `x${j}`),
    rowNames: rowNames ?? Array.from(result.rowDuals, (_, i) => `r${i}`),
  };
}

/** A name that a spreadsheet would run as a formula gets an apostrophe. */
function cell(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A x, if the problem has its matrix. */
export function rowValues(
  { x, rowDuals }: Result,
  { A }: Pick<LinearProblem, 'A'>,
): Float64Array | undefined {
  const matrix = A === undefined || isOperator(A) ? undefined : readMatrix(A, 'A', x.length);
  if (matrix && (matrix.cols !== x.length || matrix.rows !== rowDuals.length))
    throw invalidInput('A does not match the result.');
  return matrix && times(matrix, Float64Array.from(x));
}

function* csvLines(result: Result, problem: Names & Pick<LinearProblem, 'A'>): Generator<string> {
  const { rowNames, columnNames } = namesFor(result, problem);
  const values = rowValues(result, problem);
  yield 'kind,name,value,dual\n';
  yield `format,polycone-solution,${FORMAT_VERSION},\n`;
  yield `objective,${result.status},${result.objective},\n`;
  for (let j = 0; j < columnNames.length; j++)
    yield `variable,${cell(columnNames[j])},${result.x[j]},${result.boundDuals[j]}\n`;
  for (let i = 0; i < rowNames.length; i++)
    yield `row,${cell(rowNames[i])},${values?.[i] ?? ''},${result.rowDuals[i]}\n`;
}

function resultPieces(result: Outcome, names?: Names): Generator<string> {
  checkOutcome(result);
  const { rowNames, columnNames } = names ?? {};
  const named =
    names && isVectorResult(result) ? namesFor(result, names) : rowNames && { rowNames, columnNames };
  return jsonPieces({ formatVersion: FORMAT_VERSION, ...result, ...named });
}

function* jsonLine(result: Outcome, names: Names): Generator<string> {
  yield* resultPieces(result, names);
  yield '\n';
}

/**
 * Any result as one line of JSON, with the names of a problem if it is given.
 *
 * @example
 * JSON.parse(solutionToJson(solveLp({ c: [1], lower: 2 }))).x; // [2]
 */
export function solutionToJson(result: Outcome, names?: Names): string {
  let text = '';
  for (const piece of resultPieces(result, names)) {
    if (text.length + piece.length > constants.MAX_STRING_LENGTH)
      throw new PolyconeError('TOO_LARGE', 'The result is too large for one string. Use writeSolution.');
    text += piece;
  }
  return text;
}

/**
 * Writes any result, of any size, by name: as CSV if the path ends in .csv, and as JSON otherwise. A number is an
 * open file descriptor, such as 1 for standard output.
 *
 * @example
 * const problem = readProblem('examples/portfolio.qps');
 * writeSolution('weights.csv', solve(problem), problem);
 */
export function writeSolution(
  path: string | number,
  result: Outcome,
  problem: Names & { A?: unknown } = {},
): void {
  checkOutcome(result);
  if (typeof path === 'number') return writeToDescriptor(path, jsonLine(result, problem));
  if (extensionOf(checkPath(path)) !== 'csv') return writeText(path, 'result', jsonLine(result, problem));
  if (!isVectorResult(result))
    throw invalidInput('CSV holds only an answer that is a vector. Write this one as JSON.');
  writeText(path, 'result', csvLines(result, problem as Names & Pick<LinearProblem, 'A'>));
}
