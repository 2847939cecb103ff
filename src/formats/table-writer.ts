import { readSquare } from '../../lib/dense-input.js';
import { type DenseMatrix, isSymmetric } from '../../lib/dense-matrix.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import { checkPath } from './input.js';
import { extensionOf, writeText } from './output.js';
import { cellText } from './table-numbers.js';
import { type Table, type TableLayout, guarded } from './table.js';

const PLAIN: TableLayout = {
  delimiter: ',',
  decimal: '.',
  percent: false,
  shape: 'full',
  above: [],
  below: [],
};
/** Without it, Excel reads UTF-8 in a legacy code page. */
const BYTE_ORDER_MARK = '\ufeff';

function* marketLines(matrix: DenseMatrix): Generator<string> {
  const { rows: n, data } = matrix;
  const isHalf = isSymmetric(matrix);
  yield `%%MatrixMarket matrix array real ${isHalf ? 'symmetric' : 'general'}\n${n} ${n}\n`;
  for (let j = 0; j < n; j++) yield `${data.subarray(j * n + (isHalf ? j : 0), (j + 1) * n).join('\n')}\n`;
}

function delimiterFor(extension: string, { delimiter, decimal }: TableLayout): string {
  if (extension === 'tsv') return '\t';
  if (extension !== 'csv' || delimiter === ',' || delimiter === ';') return delimiter;
  return decimal === ',' ? ';' : ',';
}

function* delimitedLines(
  { matrix, rowLabels, columnLabels }: Table,
  layout: TableLayout,
  delimiter: string,
): Generator<string> {
  const { rows: n, data } = matrix;
  const { decimal, percent, above, below, corner } = layout;
  const shape = isSymmetric(matrix) ? layout.shape : 'full';
  const order = layout.columnOrder ?? [...Array(n).keys()];
  const quoted = (cell: string): string =>
    cell.includes(delimiter) || /["\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const label = (text: string): string => quoted(guarded(text));
  const line = (cells: string[]): string => `${cells.join(delimiter)}\n`;
  const note = (cells: readonly string[]): string => line(cells.map(delimiter === ' ' ? guarded : label));
  const blank = delimiter === ' ' ? '.' : '';

  if ([above, below, rowLabels, columnLabels, corner].flat(2).some((text) => /\P{ASCII}/u.test(text ?? '')))
    yield BYTE_ORDER_MARK;
  yield* above.map(note);
  if (columnLabels) {
    const lead = rowLabels && (corner !== undefined || delimiter !== ' ') ? [corner ?? ''] : [];
    yield line([...lead, ...order.map((j) => columnLabels[j])].map(label));
  }
  for (let i = 0; i < n; i++) {
    const cells = rowLabels ? [label(rowLabels[i])] : [];
    for (let j = shape === 'upper-flush' ? i : 0; j < (shape === 'lower' ? i + 1 : n); j++) {
      const text = shape === 'upper' && j < i ? blank : cellText(data[i + order[j] * n], decimal, percent);
      cells.push(decimal === delimiter ? quoted(text) : text);
    }
    yield line(cells);
  }
  yield* below.map(note);
}

function checkLabels(labels: unknown, field: string, n: number): void {
  if (
    labels === undefined ||
    (Array.isArray(labels) && labels.length === n && labels.every((label) => typeof label === 'string'))
  )
    return;
  throw invalidInput(`${field} must be a list of ${n} strings, not ${describe(labels)}.`);
}

/**
 * Writes a square matrix with its labels, in the layout that `readTable` found. The extensions .csv, .tsv and
 * .mtx choose the format, and a further .gz compresses it. Every digit is kept.
 *
 * @example
 * const table = readTable('examples/correlations.csv');
 * writeTable('valid.csv', { ...table, matrix: nearestCorrelation(table).X });
 */
export function writeTable(path: string, table: Omit<Table, 'matrix'> & { matrix: MatrixLike }): void {
  const extension = extensionOf(checkPath(path));
  const matrix = readSquare(table?.matrix, 'matrix');
  const layout = { ...PLAIN, ...table.layout };
  checkLabels(table.rowLabels, 'rowLabels', matrix.rows);
  checkLabels(table.columnLabels, 'columnLabels', matrix.rows);
  if (layout.columnOrder && layout.columnOrder.length !== matrix.rows)
    throw invalidInput(
      `The layout is that of a matrix of order ${layout.columnOrder.length}, not ${matrix.rows}.`,
    );
  writeText(
    path,
    'table',
    extension === 'mtx'
      ? marketLines(matrix)
      : delimitedLines({ ...table, matrix }, layout, delimiterFor(extension, layout)),
  );
}
