// Plain data as JSON, in pieces, with a record of what JSON alone would lose. See docs/formats.md.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { invalidInput } from '../../lib/errors.js';
import { SparseMatrix } from '../../lib/sparse-matrix.js';

/** The type of a value, or the types of those of its members that need one. */
export type Types = string | { [key: string]: Types };

// prettier-ignore
export const NUMBER_ARRAYS = {
  Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array, Uint8ClampedArray,
};
export type NumberArray = InstanceType<(typeof NUMBER_ARRAYS)[keyof typeof NUMBER_ARRAYS]>;

const NUMBERS_PER_PIECE = 1 << 14;
/** Rows are gathered this many at a time, so that a matrix stored by columns is read in runs. */
const ROWS_PER_BAND = 16;
/** No problem or result nests this deep, so anything that does refers to itself. */
export const MAX_DEPTH = 64;

const numberText = (value: number): string => (Number.isFinite(value) ? String(value) : `"${value}"`);

export function isNumberArray(value: unknown): value is NumberArray {
  return ArrayBuffer.isView(value) && Object.hasOwn(NUMBER_ARRAYS, (value as Int8Array)[Symbol.toStringTag]);
}

function* listPieces(values: ArrayLike<number>): Generator<string> {
  if (values.length === 0) yield '[';
  for (let start = 0; start < values.length; start += NUMBERS_PER_PIECE) {
    const part: number[] = [];
    const end = Math.min(start + NUMBERS_PER_PIECE, values.length);
    for (let k = start; k < end; k++) part.push(values[k]);
    const text = part.every(Number.isFinite)
      ? JSON.stringify(part).slice(1, -1)
      : part.map(numberText).join();
    yield (start === 0 ? '[' : ',') + text;
  }
  yield ']';
}

function* matrixPieces({ rows, cols, data }: DenseMatrix): Generator<string> {
  const band = new Float64Array(Math.min(rows, ROWS_PER_BAND) * cols);
  yield '[';
  for (let top = 0; top < rows; top += ROWS_PER_BAND) {
    const height = Math.min(ROWS_PER_BAND, rows - top);
    for (let j = 0; j < cols; j++)
      for (let i = 0; i < height; i++) band[i * cols + j] = data[top + i + j * rows];
    for (let i = 0; i < height; i++) {
      if (top + i > 0) yield ',';
      yield* listPieces(band.subarray(i * cols, (i + 1) * cols));
    }
  }
  yield ']';
}

const isOmitted = (value: unknown): boolean => ['undefined', 'function', 'symbol'].includes(typeof value);
const isFiniteNumber = (value: unknown): boolean => Number.isFinite(value);
const isString = (value: unknown): boolean => typeof value === 'string';

/** The members of an array or object, without the brackets. */
function* memberPieces(value: object, depth: number): Generator<string, Record<string, Types> | undefined> {
  if (depth > MAX_DEPTH) throw invalidInput('The data refers to itself, or is nested too deeply.');
  const isArray = Array.isArray(value);
  const types: [string, Types][] = [];
  let comma = '';
  for (const [key, member] of (isArray ? value.entries() : Object.entries(value)) as [string, unknown][]) {
    if (!isArray && isOmitted(member)) continue;
    yield isArray ? comma : `${comma}${JSON.stringify(key)}:`;
    comma = ',';
    const type = yield* valuePieces(member, depth + 1);
    if (type) types.push([key, type]);
  }
  return types.length > 0 ? Object.fromEntries(types) : undefined;
}

function* valuePieces(value: unknown, depth: number): Generator<string, Types | undefined> {
  if (typeof value === 'number') {
    yield numberText(value);
    return Number.isFinite(value) ? undefined : 'number';
  }
  if (typeof value === 'bigint') throw invalidInput(`JSON cannot hold ${value}n. Use a number.`);
  if (typeof value !== 'object' || value === null) return void (yield JSON.stringify(value) ?? 'null');
  if (isNumberArray(value)) {
    yield* listPieces(value);
    return value[Symbol.toStringTag];
  }
  if (value instanceof DenseMatrix) {
    yield* matrixPieces(value);
    return `DenseMatrix ${value.rows}x${value.cols}`;
  }
  const isArray = Array.isArray(value);
  if (value instanceof Date) return void (yield JSON.stringify(value));
  if (!isArray && Symbol.toStringTag in value)
    throw invalidInput(`JSON cannot hold a ${String(value[Symbol.toStringTag])}.`);
  if (isArray && value.every(isString)) return void (yield JSON.stringify(value));
  if (isArray && value.every((entry) => typeof entry === 'number')) {
    yield* listPieces(value);
    return value.every(isFiniteNumber) ? undefined : 'number[]';
  }
  yield isArray ? '[' : '{';
  const types = yield* memberPieces(value, depth);
  yield isArray ? ']' : '}';
  return value instanceof SparseMatrix ? 'SparseMatrix' : types;
}

/** An object as one line of JSON. A last field, `types`, names its typed arrays, matrices and non-finite numbers. */
export function* jsonPieces(fields: { formatVersion: number }): Generator<string> {
  yield '{';
  const types = yield* memberPieces(fields, 0);
  yield `,"types":${JSON.stringify(types ?? {})}}`;
}
