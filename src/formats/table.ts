// A square matrix as people save it, with all that is needed to write another one in the same shape.
import type { DenseMatrix } from '../../lib/dense-matrix.js';

export type DecimalMark = '.' | ',';

/** How a table was written. */
export interface TableLayout {
  /** A space stands for any run of white space. */
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  readonly percent: boolean;
  /** `upper-flush` is an upper triangle whose rows all start in the first column. */
  readonly shape: 'full' | 'lower' | 'upper' | 'upper-flush';
  /** The rows of text above and below the matrix. */
  readonly above: readonly (readonly string[])[];
  readonly below: readonly (readonly string[])[];
  /** The cell above the row labels, if the header has one. */
  readonly corner?: string;
  /** For each column of the file its column in `matrix`, if they were reordered to match the rows. */
  readonly columnOrder?: readonly number[];
}

export interface Table {
  matrix: DenseMatrix;
  rowLabels?: readonly string[];
  columnLabels?: readonly string[];
  /** Missing for a Matrix Market file. */
  layout?: TableLayout;
  warnings?: readonly string[];
}

/** Labels that a spreadsheet would run as a formula, or turn into another number or a date. */
const ALTERED = [
  /^\s*[=+\-@]|^[\t\r]/,
  /^(0\d+|\d{16,}|\d+(\.\d+)?e[+-]?\d+)$/i,
  /^\d{1,2}[-/]\d{1,4}$/,
  /^(jan|feb|mar(ch)?|apr|may|jun|jul|aug|sept?|oct|nov|dec)-?\d{1,2}$/i,
];

/** An apostrophe keeps such a label text. */
export function guarded(label: string): string {
  return ALTERED.some((pattern) => pattern.test(label)) ? `'${label}` : label;
}

export function unguarded(cell: string): string {
  return cell[0] === "'" && guarded(cell.slice(1)) === cell ? cell.slice(1) : cell;
}
