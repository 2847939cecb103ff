// Reads a matrix that will be used densely, without the detour through compressed columns.
import { checkList, isList, notFinite } from './check.js';
import { DenseMatrix, transposed } from './dense-matrix.js';
import { invalidInput } from './errors.js';
import { asymmetry, isRounding, readMatrix } from './matrix-input.js';
import { requireMemory } from './memory.js';
import { normInf } from './vector.js';

/** Rows are copied this many at a time, so that each line of the cache is written once. */
const ROW_BLOCK = 16;

function requireRoom(rows: number, cols: number, field: string, copies: number): void {
  requireMemory(8 * copies * rows * cols, `Working on ${field} as a dense ${rows} by ${cols} matrix`);
}

function fromRows(list: ArrayLike<unknown>, field: string, copies: number): DenseMatrix {
  const cols = (list[0] as ArrayLike<unknown>).length;
  requireRoom(list.length, cols, field, copies);
  const rows = Array.from(list, (row, i) => checkList(row, `${field}[${i}]`, cols));
  const matrix = new DenseMatrix(rows.length, cols);
  for (let first = 0; first < rows.length; first += ROW_BLOCK) {
    const end = Math.min(first + ROW_BLOCK, rows.length);
    for (let j = 0; j < cols; j++) {
      for (let i = first; i < end; i++) {
        const entry = rows[i][j];
        if (typeof entry !== 'number' || entry - entry !== 0) throw notFinite(`${field}[${i}][${j}]`, entry);
        matrix.data[i + j * rows.length] = entry;
      }
    }
  }
  return matrix;
}

/** A DenseMatrix, or what structured cloning leaves of one. */
function isDense(value: unknown): value is DenseMatrix {
  const { rows, cols, data } = (value ?? {}) as Partial<DenseMatrix>;
  return data instanceof Float64Array && typeof rows === 'number' && typeof cols === 'number';
}

function checked(matrix: DenseMatrix, field: string, copies: number): DenseMatrix {
  const { rows, cols, data } = matrix;
  if (data.length !== rows * cols)
    throw invalidInput(`${field} is ${rows} by ${cols}, but holds ${data.length} entries.`);
  requireRoom(rows, cols, field, copies);
  if (!Number.isNaN(normInf(data)))
    return matrix instanceof DenseMatrix ? matrix : new DenseMatrix(rows, cols, data);
  const at = data.findIndex((entry) => !Number.isFinite(entry));
  throw notFinite(`${field}[${at % rows}][${Math.floor(at / rows)}]`, data[at]);
}

/**
 * Takes all that `readMatrix` takes. The result may be the input itself, and must not be changed. The job that it is
 * for holds about `copies` matrices of its size, and is refused here if they do not fit.
 */
export function readDense(value: unknown, field: string, copies = 1): DenseMatrix {
  if (isDense(value)) return checked(value, field, copies);
  if (isList(value) && isList(value[0])) return fromRows(value, field, copies);
  const { rows, cols, columnStarts, rowIndices, values } = readMatrix(value, field);
  requireRoom(rows, cols, field, copies);
  const matrix = new DenseMatrix(rows, cols);
  for (let j = 0; j < cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
      matrix.data[rowIndices[p] + j * rows] = values[p];
  }
  return matrix;
}

/** As `readDense`, for a square matrix, which has the order `n` if that is given. */
export function readSquare(value: unknown, field: string, n?: number, copies = 1): DenseMatrix {
  const matrix = readDense(value, field, copies);
  const { rows, cols } = matrix;
  if (rows !== cols || rows !== (n ?? rows))
    throw invalidInput(
      `${field} must be ${n === undefined ? 'square' : `${n} by ${n}`}, but is ${rows} by ${cols}.`,
    );
  return matrix;
}

/** As `readSquare` after `readSymmetricMatrix`. The result is a copy. */
export function readDenseSymmetric(value: unknown, field: string, n?: number, copies = 1): DenseMatrix {
  const given = readSquare(value, field, n, copies);
  const mean = transposed(given);
  const { rows, data } = given;
  const roots = Float64Array.from({ length: rows }, (_, i) => Math.sqrt(Math.abs(data[i * (rows + 1)])));
  for (let j = 0, at = 0; j < rows; j++) {
    for (let i = 0; i < rows; i++, at++) {
      const [entry, mirrored] = [data[at], mean.data[at]];
      if (entry === mirrored) continue;
      if (!isRounding(entry, mirrored, roots[i] * roots[j]))
        throw asymmetry(readMatrix(given, field), field, i, j);
      mean.data[at] = entry / 2 + mirrored / 2;
    }
  }
  return mean;
}
