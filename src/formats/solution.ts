// Results as JSON and CSV. The formats are in docs/formats.md.
import { times } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import { readMatrix } from '../../lib/matrix-input.js';
import type { Result } from '../core/result.js';
import { isOperator } from '../polyhedron/operator.js';
import type { Constraints } from '../polyhedron/polyhedron.js';
import type { LinearProblem } from '../quadratic/problem.js';
import { checkPath } from './bytes.js';
import { extensionOf, writeText } from './output.js';

const FORMAT_VERSION = 1;

export type Names = Pick<Constraints, 'rowNames' | 'columnNames'>;

function namesFor(result: Result, { rowNames, columnNames }: Names): Required<Names> {
  if (!(result?.x instanceof Float64Array))
    throw invalidInput('The result must be one that a solver returned.');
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

/** JSON has no infinities and no NaN, so they become strings. */
function plain(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

/** A name that a spreadsheet would run as a formula gets an apostrophe. */
function cell(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A x, if the problem has its matrix. */
function rowValues({ x, rowDuals }: Result, { A }: Pick<LinearProblem, 'A'>): Float64Array | undefined {
  const matrix = A === undefined || isOperator(A) ? undefined : readMatrix(A, 'A', x.length);
  if (matrix && (matrix.cols !== x.length || matrix.rows !== rowDuals.length))
    throw invalidInput('A does not match the result.');
  return matrix && times(matrix, x);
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

/**
 * A result as one line of JSON, with the names of a problem if it is given.
 *
 * @example
 * JSON.parse(solutionToJson(solveLp({ c: [1], lower: 2 }))).x; // [2]
 */
export function solutionToJson(result: Result, names?: Names): string {
  return JSON.stringify(
    { formatVersion: FORMAT_VERSION, ...result, ...(names && namesFor(result, names)) },
    plain,
  );
}

/**
 * Writes a result by name: as CSV if the path ends in .csv, and as JSON otherwise.
 *
 * @example
 * const problem = readProblem('examples/portfolio.qps');
 * writeSolution('weights.csv', solve(problem), problem);
 */
export function writeSolution(
  path: string,
  result: Result,
  problem: Names & Pick<LinearProblem, 'A'> = {},
): void {
  const isCsv = extensionOf(checkPath(path)) === 'csv';
  writeText(path, isCsv ? csvLines(result, problem) : [solutionToJson(result, problem), '\n']);
}
