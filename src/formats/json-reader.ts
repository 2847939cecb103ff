// Reads what json.ts writes, of any size, and restores the types that it recorded.
import { isUtf8 } from 'node:buffer';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { PolyconeError, describe, invalidInput } from '../../lib/errors.js';
import { guardMemory, requireHeap } from '../../lib/memory.js';
import { SparseMatrix } from '../../lib/sparse-matrix.js';
import { joined, textChunks } from './bytes.js';
import { type FileKind, fileError, reading } from './input.js';
import { MAX_DEPTH, NUMBER_ARRAYS } from './json.js';

export type Fields = Record<string, unknown>;

/** Half of the longest string that V8 can hold. */
const MAX_PIECE_BYTES = 1 << 28;
/** What a parsed value takes on the heap, with room for the collector. */
const BYTES_PER_VALUE = 12;
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The outermost brackets of an array or object, and commas between them that cut it into pieces. */
function cutsOf(bytes: Buffer, pieceBytes: number): number[] {
  const cuts: number[] = [];
  let [depth, values, lastComma] = [0, 0, 0];
  const cut = (at: number): void => {
    if (at - cuts.at(-1)! > pieceBytes && lastComma > cuts.at(-1)!) cuts.push(lastComma);
    lastComma = at;
  };
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE)
      while (++at < bytes.length && bytes[at] !== QUOTE) at += Number(bytes[at] === BACKSLASH);
    else if (byte === COMMA && ++values && depth === 1) cut(at);
    else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && depth++ === 0) cuts.push(at);
    else if ((byte === CLOSE_LIST || byte === CLOSE_OBJECT) && --depth === 0) {
      requireHeap(values * BYTES_PER_VALUE, `Parsing ${values} values`);
      cut(at);
      return [...cuts, at];
    }
  }
  throw new SyntaxError('Unexpected end of JSON input');
}

/** As JSON.parse, also of more bytes than a string can hold. */
export function parseLarge(bytes: Buffer, pieceBytes = MAX_PIECE_BYTES, depth = 0): unknown {
  if (bytes.length <= pieceBytes || depth > MAX_DEPTH || !/^\s*[[{]/.test(bytes.toString('latin1', 0, 256)))
    return JSON.parse(bytes.toString());
  const cuts = cutsOf(bytes, pieceBytes);
  const isList = bytes[cuts[0]] === OPEN_LIST;
  const parts = cuts.slice(1).map((end, k): unknown => {
    const piece = bytes.subarray(cuts[k] + 1, end);
    const key = isList ? '' : /^\s*"(?:[^"\\]|\\.)*"\s*:/.exec(piece.toString('latin1', 0, 1024))?.[0];
    if (piece.length <= pieceBytes || key === undefined)
      return JSON.parse(isList ? `[${piece.toString()}]` : `{${piece.toString()}}`);
    const member = parseLarge(piece.subarray(key.length), pieceBytes, depth + 1);
    return isList ? [member] : { [JSON.parse(piece.toString('utf8', 0, key.length - 1)) as string]: member };
  });
  return isList
    ? ([] as unknown[]).concat(...parts)
    : Object.fromEntries((parts as Fields[]).flatMap(Object.entries));
}

function numberOf(value: unknown, field: string): number {
  if (typeof value === 'number') return value;
  if (value === 'Infinity' || value === '-Infinity' || value === 'NaN') return Number(value);
  throw invalidInput(`${field} holds ${describe(value)} in place of a number.`);
}

function listOf(value: unknown, field: string, length?: number): unknown[] {
  if (Array.isArray(value) && value.length === (length ?? value.length)) return value;
  throw invalidInput(`${field} must be an array${length === undefined ? '' : ` of length ${length}`}.`);
}

function denseOf(value: unknown, field: string, rows: number, cols: number): DenseMatrix {
  const lists = listOf(value, field, rows).map((row, i) => listOf(row, `${field}[${i}]`, cols));
  const matrix = new DenseMatrix(rows, cols);
  lists.forEach((row, i) => row.forEach((entry, j) => (matrix.data[i + j * rows] = numberOf(entry, field))));
  return matrix;
}

function ofType(value: unknown, type: string, field: string): unknown {
  if (type === 'number') return numberOf(value, field);
  if (type === 'number[]') return listOf(value, field).map((entry) => numberOf(entry, field));
  if (Object.hasOwn(NUMBER_ARRAYS, type))
    return new NUMBER_ARRAYS[type as 'Float64Array'](ofType(value, 'number[]', field) as number[]);
  const shape = /^DenseMatrix (\d+)x(\d+)$/.exec(type);
  if (shape) return denseOf(value, field, Number(shape[1]), Number(shape[2]));
  if (type !== 'SparseMatrix' || !isFields(value))
    throw invalidInput(`${field} is not of the type ${describe(type)}.`);
  const { rows, cols, columnStarts, rowIndices, values } = value as unknown as SparseMatrix;
  return SparseMatrix.fromCsc(rows, cols, columnStarts, rowIndices, values);
}

/** Changes `value` in place. The type of a field that is absent is ignored. */
export function restore(value: unknown, types: unknown, field = '', depth = 0): unknown {
  if (typeof types === 'string') return ofType(value, types, field);
  if (depth > MAX_DEPTH) throw invalidInput('The data is nested too deeply.');
  if (!isFields(types) || typeof value !== 'object' || value === null) return value;
  for (const [key, type] of Object.entries(types)) {
    if (!Object.prototype.propertyIsEnumerable.call(value, key)) continue;
    (value as Fields)[key] = restore(
      (value as Fields)[key],
      type,
      field ? `${field}.${key}` : key,
      depth + 1,
    );
  }
  return value;
}

/** The fields of a stored object, without its version and types. `untyped` serves where it records none. */
export function readStored(bytes: Buffer, noun: string, version: number, untyped?: object): Fields {
  let parsed: unknown;
  try {
    requireHeap(Math.min(bytes.length, MAX_PIECE_BYTES) * 2, `Parsing a saved ${noun}`);
    parsed = guardMemory(() => parseLarge(bytes));
  } catch (error) {
    if (error instanceof PolyconeError) throw error;
    throw invalidInput(
      `This is not a saved ${noun}: the JSON is damaged or cut short (${(error as Error).message}).`,
    );
  }
  if (!isFields(parsed) || !Number.isInteger(parsed.formatVersion) || Number(parsed.formatVersion) < 1)
    throw invalidInput(`This is not a saved ${noun}: it has no formatVersion.`);
  const { formatVersion, types = untyped, ...fields } = parsed;
  if (Number(formatVersion) > version)
    throw invalidInput(
      `This ${noun} is in version ${describe(formatVersion)} of its format. Upgrade polycone to read it.`,
    );
  return restore(fields, isFields(types) ? types : {}) as Fields;
}

/** Hands the text of a file to `read`, as UTF-8. */
export function withFileBytes<T>(path: string, kind: FileKind, read: (bytes: Buffer) => T): T {
  return reading(path, kind, () => {
    const bytes = joined(path, textChunks(path));
    if (!isUtf8(bytes)) throw fileError(path, 'it is not UTF-8, as JSON must be. Save it as UTF-8.');
    return read(bytes);
  });
}
