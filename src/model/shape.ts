// Shapes, and the constants that users combine with expressions.
import { checkList, isList, notFinite } from '../../lib/check.js';
import { type Csc, transpose } from '../../lib/csc.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { type PolyconeError, describe, invalidInput } from '../../lib/errors.js';
import { type MatrixLike, readMatrix } from '../../lib/matrix-input.js';
import { requireHeap } from '../../lib/memory.js';
import { checkTerms } from './table.js';

/** An entry of an expression has a start, a column and a value, in arrays that grow. */
const BYTES_PER_ENTRY = 36;

/** [] for a scalar, [n] for a vector and [rows, cols] for a matrix. */
export type Shape = readonly number[];
/** The value of a scalar, a vector or a matrix. */
export type Value = number | Float64Array | DenseMatrix;
export type Constant = number | ArrayLike<number> | MatrixLike;
/** One number for all entries, or one for each, by columns. */
export type Entries = number | readonly number[];

export const SCALAR: Shape = Object.freeze([]);

export const countOf = (shape: Shape): number => (shape[0] ?? 1) * (shape[1] ?? 1);
export const isSquare = (shape: Shape): boolean => shape.length === 2 && shape[0] === shape[1];
export const sameShape = (a: Shape, b: Shape): boolean =>
  a.length === b.length && a[0] === b[0] && a[1] === b[1];
export const entryOf = (entries: Entries, k: number): number =>
  typeof entries === 'number' ? entries : entries[k];
/** Where the entry k of a square matrix has its mirror image. */
export const mirrorOf = (k: number, n: number): number => (k % n) * n + Math.floor(k / n);

export function shapeText(shape: Shape): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape[0]} by ${shape[1]} matrix`;
}

export function entryName(name: string, shape: Shape, k: number): string {
  if (shape.length === 0) return name;
  return shape.length === 1 ? `${name}[${k}]` : `${name}[${k % shape[0]},${Math.floor(k / shape[0])}]`;
}

export function shapeError(operation: string, left: Shape, right: Shape, rule: string): PolyconeError {
  return invalidInput(`${operation} cannot combine ${shapeText(left)} with ${shapeText(right)}: ${rule}.`);
}

/** The shape of an entrywise operation, in which a scalar stands for every entry. */
export function commonShape(operation: string, left: Shape, right: Shape): Shape {
  if (left.length === 0) return right;
  if (right.length === 0 || sameShape(left, right)) return left;
  throw shapeError(operation, left, right, 'they must have one shape, or one must be a scalar');
}

export function readShape(value: unknown, field: string): Shape {
  const shape: unknown = typeof value === 'number' ? [value] : value;
  if (
    !Array.isArray(shape) ||
    shape.length > 2 ||
    ![...(shape as number[])].every((size) => Number.isInteger(size) && size >= 0)
  )
    throw invalidInput(`${field} must be a length, [rows, cols] or [], not ${describe(value)}.`);
  requireHeap(BYTES_PER_ENTRY * countOf(shape as Shape), field);
  checkTerms(countOf(shape as Shape));
  return Object.freeze([...(shape as Shape)]);
}

export function valueOf(shape: Shape, entries: ArrayLike<number>): Value {
  if (shape.length < 2) return shape.length === 0 ? entries[0] : Float64Array.from(entries);
  const matrix = new DenseMatrix(shape[0], shape[1]);
  matrix.data.set(entries);
  return matrix;
}

const isVector = (value: unknown): value is ArrayLike<unknown> => isList(value) && !isList(value[0]);

/** A vector as one column, or a matrix, without its zeros. */
export function readSparse(value: unknown, field: string): { shape: Shape; matrix: Csc } {
  if (typeof value === 'number' || isVector(value)) {
    const { shape, entries } = readDense(value, field);
    return { shape, matrix: transpose(readMatrix([[entries].flat()], field)) };
  }
  const matrix = readMatrix(value, field);
  return { shape: [matrix.rows, matrix.cols], matrix };
}

function listed(value: unknown, field: string): { shape: Shape; entries: unknown[] } {
  if (isVector(value)) return { shape: [value.length], entries: Array.from(value) };
  if (value instanceof DenseMatrix)
    return { shape: [value.rows, value.cols], entries: Array.from(value.data) };
  if (isList(value)) {
    const cols = (value[0] as unknown[]).length;
    const rows = Array.from(value, (row, i) => checkList(row, `${field}[${i}]`, cols));
    const shape = readShape([rows.length, cols], field);
    return {
      shape,
      entries: Array.from(
        { length: countOf(shape) },
        (_, k) => rows[k % rows.length][Math.floor(k / rows.length)],
      ),
    };
  }
  const { rows, cols, columnStarts, rowIndices, values } = readMatrix(value, field);
  const shape = readShape([rows, cols], field);
  const entries = new Array<number>(rows * cols).fill(0);
  for (let j = 0; j < cols; j++)
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) entries[rowIndices[p] + j * rows] = values[p];
  return { shape, entries };
}

/** A copy of a constant. For a bound, `none` is the infinity that means no bound, as null does. */
export function readDense(value: unknown, field: string, none?: number): { shape: Shape; entries: Entries } {
  const checked = (entry: unknown, shape: Shape, k: number): number => {
    if (none !== undefined && (entry === null || entry === none)) return none;
    if (typeof entry === 'number' && Number.isFinite(entry)) return entry;
    throw notFinite(entryName(field, shape, k), entry);
  };
  if (typeof value !== 'object' || value === null)
    return { shape: SCALAR, entries: checked(value, SCALAR, 0) };
  const { shape, entries } = listed(value, field);
  return { shape, entries: entries.map((entry, k) => checked(entry, shape, k)) };
}
