// Reads every form of matrix that the public functions accept.
import { integers } from './allocate.js';
import { checkDimension, checkList, isList, notFinite } from './check.js';
import { type Csc, Triplets, allocateCsc, diagonalOf, trimmed } from './csc.js';
import { DenseMatrix } from './dense-matrix.js';
import { PolyconeError, describe, invalidInput } from './errors.js';
import { requireSize } from './limits.js';
import { SparseMatrix } from './sparse-matrix.js';

/** An array of rows, one of this package's matrices, or a matrix of ml-matrix or mathjs. */
export type MatrixLike =
  | readonly ArrayLike<number>[]
  | SparseMatrix
  | DenseMatrix
  | { to2DArray(): number[][] }
  | { toArray(): unknown };

/** Entries that differ from their mirror image by less than this share are taken as rounding. */
const SYMMETRY_TOLERANCE = 1e-10;

function fromEntries(
  rows: number,
  cols: number,
  field: string,
  entry: (i: number, j: number) => unknown,
): Csc {
  const a = allocateCsc(rows, cols, rows * cols);
  for (let j = 0, at = 0; j < cols; a.columnStarts[++j] = at) {
    for (let i = 0; i < rows; i++) {
      const value = entry(i, j);
      if (typeof value !== 'number' || value - value !== 0) throw notFinite(`${field}[${i}][${j}]`, value);
      if (value === 0) continue;
      a.rowIndices[at] = i;
      a.values[at++] = value;
    }
  }
  return trimmed(a);
}

function fromRows(list: ArrayLike<unknown>, field: string, colsIfEmpty: number): Csc {
  if (list.length > 0 && !isList(list[0])) {
    throw invalidInput(
      `${field} must be an array of rows, such as [[1, 2]], but ${field}[0] is ${describe(list[0])}.`,
    );
  }
  const rows = list as ArrayLike<ArrayLike<unknown>>;
  const cols = checkDimension(rows.length > 0 ? rows[0].length : colsIfEmpty, `The length of ${field}[0]`);
  for (let i = 1; i < rows.length; i++) {
    if (!isList(rows[i]) || rows[i].length !== cols) checkList(rows[i], `${field}[${i}]`, cols);
  }
  checkDimension(rows.length, `The length of ${field}`);
  requireSize(rows.length * cols, 'entries', `The number of entries of ${field}`);
  return fromEntries(rows.length, cols, field, (i, j) => rows[i][j]);
}

/** Whether the arrays of a SparseMatrix, which its owner can reach, are still as they were made. */
function isIntact({ rows, cols, columnStarts, rowIndices, values }: SparseMatrix): boolean {
  if (columnStarts?.[0] !== 0 || columnStarts[cols] !== values.length) return false;
  for (let j = 0; j < cols; j++) {
    const end = columnStarts[j + 1];
    if (!(columnStarts[j] <= end && end <= values.length)) return false;
    for (let p = columnStarts[j], last = -1; p < end; last = rowIndices[p++]) {
      if (!(rowIndices[p] > last && rowIndices[p] < rows) || values[p] - values[p] !== 0) return false;
    }
  }
  return true;
}

/** Checks and copies compressed columns, as mathjs keeps them, or a SparseMatrix after structured cloning. */
function fromCompressed(field: string, ...parts: unknown[]): Csc {
  try {
    return SparseMatrix.fromCsc(...(parts as Parameters<typeof SparseMatrix.fromCsc>));
  } catch (error) {
    throw error instanceof PolyconeError
      ? new PolyconeError(error.code, `In ${field}, ${error.message}`)
      : error;
  }
}

function fromObject(value: Record<string, unknown>, field: string, colsIfEmpty: number): Csc | undefined {
  if (value instanceof SparseMatrix && isIntact(value)) return value;
  if ('columnStarts' in value) {
    return fromCompressed(field, value.rows, value.cols, value.columnStarts, value.rowIndices, value.values);
  }
  if (value instanceof DenseMatrix) {
    return fromEntries(value.rows, value.cols, field, (i, j) => value.data[i + j * value.rows]);
  }
  if (value.isSparseMatrix && Array.isArray(value._size)) {
    return fromCompressed(field, value._size[0], value._size[1], value._ptr, value._index, value._values);
  }
  const convert = value.to2DArray ?? value.toArray;
  const rows: unknown = typeof convert === 'function' ? convert.call(value) : undefined;
  return isList(rows) ? fromRows(rows, field, colsIfEmpty) : undefined;
}

/** The result may share its arrays with the input, and must not be changed. */
export function readMatrix(value: unknown, field: string, colsIfEmpty = 0): Csc {
  if (isList(value)) return fromRows(value, field, colsIfEmpty);
  const isObject = typeof value === 'object' && value !== null;
  const a = isObject ? fromObject(value as Record<string, unknown>, field, colsIfEmpty) : undefined;
  if (!a) throw invalidInput(`${field} must be an array of rows or a matrix object, not ${describe(value)}.`);
  return {
    rows: a.rows,
    cols: a.cols,
    columnStarts: a.columnStarts,
    rowIndices: a.rowIndices,
    values: a.values,
  };
}

/** For each entry, the place of its mirror image; or nothing if one has none. */
function mirrorPlaces({ cols, columnStarts, rowIndices }: Csc): Int32Array | undefined {
  const [next, places] = [columnStarts.slice(), integers(rowIndices.length)];
  for (let j = 0; j < cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const i = rowIndices[p];
      const mirror = (places[p] = next[i]++);
      if (mirror >= columnStarts[i + 1] || rowIndices[mirror] !== j) return undefined;
    }
  }
  return places;
}

function isMirrored(values: Float64Array, mirrors: Int32Array): boolean {
  for (let p = 0; p < values.length; p++) if (values[p] !== values[mirrors[p]]) return false;
  return true;
}

function entryOf({ columnStarts, rowIndices, values }: Csc, i: number, j: number): number {
  let [low, high] = [columnStarts[j], columnStarts[j + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowIndices[middle] === i) return values[middle];
    if (rowIndices[middle] < i) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** Whether an entry and its mirror image agree. `diagonal` is the geometric mean of their diagonal entries. */
export function isRounding(entry: number, mirrored: number, diagonal: number): boolean {
  return Math.abs(entry - mirrored) <= SYMMETRY_TOLERANCE * Math.max(Math.abs(entry), diagonal);
}

export function asymmetry(a: Csc, field: string, i: number, j: number): PolyconeError {
  const sides = new Set<number>();
  for (let k = 0; k < a.cols; k++) {
    for (let p = a.columnStarts[k]; p < a.columnStarts[k + 1]; p++) sides.add(Math.sign(a.rowIndices[p] - k));
  }
  const found = `${field}[${i}][${j}] is ${entryOf(a, i, j)} and ${field}[${j}][${i}] is ${entryOf(a, j, i)}`;
  return invalidInput(
    sides.has(1) && sides.has(-1)
      ? `${field} must be symmetric, but ${found}.`
      : `${field} holds only one triangle: ${found}. Pass the full symmetric matrix: mirror the triangle ` +
          `by setting ${field}[j][i] = ${field}[i][j] for each entry off the diagonal.`,
  );
}

/** As `readMatrix`. Asymmetry at the level of rounding is averaged away. */
export function readSymmetricMatrix(value: unknown, field: string): Csc {
  const a = readMatrix(value, field);
  if (a.rows !== a.cols) throw invalidInput(`${field} must be square, but is ${a.rows} by ${a.cols}.`);
  const mirrors = mirrorPlaces(a);
  if (mirrors && isMirrored(a.values, mirrors)) return a;
  const diagonal = diagonalOf(a);
  const mean = new Triplets();
  for (let j = 0; j < a.cols; j++) {
    for (let p = a.columnStarts[j]; p < a.columnStarts[j + 1]; p++) {
      const i = a.rowIndices[p];
      const entry = a.values[p];
      const mirrored = mirrors ? a.values[mirrors[p]] : entryOf(a, j, i);
      if (!isRounding(entry, mirrored, Math.sqrt(Math.abs(diagonal[i] * diagonal[j]))))
        throw asymmetry(a, field, i, j);
      mean.add(i, j, mirrors ? entry / 2 + mirrored / 2 : entry / 2);
      if (!mirrors) mean.add(j, i, entry / 2);
    }
  }
  return mean.toCsc(a.rows, a.cols);
}
