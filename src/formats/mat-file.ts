// Level 5 MAT-files, as MATLAB (up to save -v7), Octave and SciPy write them: real matrices and structs.
import { type ZlibOptions, constants, inflateSync } from 'node:zlib';
import { PolyconeError } from '../../lib/errors.js';
import { limitOf } from '../../lib/limits.js';
import { guardMemory, requireMemory } from '../../lib/memory.js';
import { SparseMatrix } from '../../lib/sparse-matrix.js';
import { binaryChunks, joined } from './bytes.js';
import { fileError, overLimit } from './input.js';

const HEADER_LENGTH = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [STRUCT, SPARSE, FIRST_NUMERIC, LAST_NUMERIC] = [2, 5, 6, 15];
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];
/** Far deeper than SeDuMi data, which is a struct in a struct at most. */
const MAX_DEPTH = 8;
/** This much zipped data holds the first tag. Deflate shrinks nothing by more than `MAX_RATIO`. */
const [TAG_SAMPLE, MAX_RATIO] = [1024, 1040];
/** A tag, and the alignment after its data. */
const PADDING = 16;
/** Decoding a variable takes about this many times its bytes. */
const DECODING = 6;

const NUMBER_TYPES = new Map<
  number,
  { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer): ArrayLike<number | bigint> }
>([
  [1, Int8Array],
  [2, Uint8Array],
  [3, Int16Array],
  [4, Uint16Array],
  [5, Int32Array],
  [6, Uint32Array],
  [7, Float32Array],
  [9, Float64Array],
  [12, BigInt64Array],
  [13, BigUint64Array],
]);

/** A string says what kind of value stood there that is not read. Values are decoded on demand. */
export type MatValue = SparseMatrix | MatStruct | string;
export type MatStruct = Map<string, () => MatValue>;

interface Element {
  readonly type: number;
  readonly data: Buffer;
}

/** A sequence of tagged elements. */
class Elements {
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly isLittle: boolean,
    readonly path: string,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  damaged(): PolyconeError {
    return fileError(this.path, 'the MAT-file is damaged or cut short.');
  }

  within(data: Buffer): Elements {
    return new Elements(data, this.isLittle, this.path);
  }

  private word(at: number): number {
    if (at + 4 > this.bytes.length) throw this.damaged();
    return this.isLittle ? this.bytes.readUInt32LE(at) : this.bytes.readUInt32BE(at);
  }

  /** The length of the next element's data, which need not be there yet. */
  statedLength(): number {
    return this.word(this.at + 4);
  }

  next(): Element {
    const { bytes, at } = this;
    // An element of up to four bytes has its length in the upper half of its type.
    const [type, shortLength] = [this.word(at) & 0xffff, this.word(at) >>> 16];
    const [start, length] = shortLength > 0 ? [at + 4, shortLength] : [at + 8, this.word(at + 4)];
    if (shortLength > 4 || start + length > bytes.length) throw this.damaged();
    this.at = type === COMPRESSED ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
    return { type, data: bytes.subarray(start, start + length) };
  }

  numbers({ type, data }: Element = this.next()): Float64Array {
    const Type = NUMBER_TYPES.get(type);
    const width = Type?.BYTES_PER_ELEMENT ?? 0;
    if (!Type || data.length % width !== 0) throw this.damaged();
    const { buffer } = new Uint8Array(data);
    if (!this.isLittle && width > 1)
      Buffer.from(buffer)[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
    const list = new Type(buffer);
    return typeof list[0] === 'bigint'
      ? Float64Array.from(list, Number)
      : new Float64Array(list as ArrayLike<number>);
  }
}

function readSparse(parts: Elements, rows: number, cols: number, isLogical: boolean): SparseMatrix {
  const [indices, starts] = [parts.numbers(), parts.numbers()];
  const count = starts[cols];
  // MATLAB tags the bytes of a logical matrix as doubles.
  const values = isLogical ? new Float64Array(indices.length).fill(1) : parts.numbers();
  return SparseMatrix.fromCsc(rows, cols, starts, indices.subarray(0, count), values.subarray(0, count));
}

function readDense(parts: Elements, rows: number, cols: number): SparseMatrix {
  const values = parts.numbers();
  if (values.length !== rows * cols) throw parts.damaged();
  if (values.length === 0) return SparseMatrix.fromTriplets(0, 0, [], [], []);
  const starts = new Int32Array(cols + 1).map((_, j) => j * rows);
  return SparseMatrix.fromCsc(
    rows,
    cols,
    starts,
    new Int32Array(values.length).map((_, p) => p % rows),
    values,
  );
}

function readStruct(parts: Elements, depth: number): MatStruct {
  const [width] = parts.numbers();
  const names = parts.next().data;
  if (names.length > 0 && !(Number.isInteger(width) && width > 0)) throw parts.damaged();
  const fields: MatStruct = new Map();
  for (let at = 0; at < names.length; at += width)
    fields.set(
      names.toString('latin1', at, at + width).split('\0')[0],
      readArray(parts.within(parts.next().data), depth + 1)[1],
    );
  return fields;
}

/** The name of an array, and the function that decodes it. */
function readArray(parts: Elements, depth: number): [string, () => MatValue] {
  if (parts.isDone) return ['', () => SparseMatrix.fromTriplets(0, 0, [], [], [])];
  const [flags] = parts.numbers();
  const kind = flags & 0xff;
  if (kind > LAST_NUMERIC) return ['', () => 'an object'];
  const shape = parts.numbers();
  const name = parts.next().data.toString('latin1');
  const [rows, cols] = shape;
  const decode = (): MatValue => {
    if (shape.length !== 2) return `an array of ${shape.length} dimensions`;
    if (flags & COMPLEX_FLAG) return 'complex';
    if (kind === STRUCT)
      return rows * cols === 1 && depth < MAX_DEPTH ? readStruct(parts, depth) : 'an array of structs';
    if (kind === SPARSE) return readSparse(parts, rows, cols, (flags & LOGICAL_FLAG) !== 0);
    return kind >= FIRST_NUMERIC ? readDense(parts, rows, cols) : 'text or a cell array';
  };
  if (!shape.every((size) => size >= 0 && size <= 2 ** 31)) throw parts.damaged();
  let value: MatValue | undefined;
  return [name, () => (value ??= decode())];
}

/** A compressed element. Its tag, which the first bytes give, tells how long it is. */
function inflated(data: Buffer, from: Elements): Elements {
  const unzip = (part: Buffer, options: ZlibOptions): Elements => {
    try {
      return from.within(guardMemory(() => inflateSync(part, options)));
    } catch (error) {
      throw error instanceof PolyconeError ? error : from.damaged();
    }
  };
  const length = unzip(data.subarray(0, TAG_SAMPLE), { finishFlush: constants.Z_SYNC_FLUSH }).statedLength();
  if (length > MAX_RATIO * data.length) throw from.damaged();
  if (length > limitOf('unzipped')) throw overLimit(from.path, 'unzipped');
  requireMemory(DECODING * length, `A variable of ${from.path}`);
  return unzip(data, { maxOutputLength: Math.min(length + PADDING, 2 ** 32) });
}

export function isMatFile(path: string): boolean {
  for (const chunk of binaryChunks(path))
    return /^MATLAB \d\.\d MAT-file/.test(chunk.toString('latin1', 0, HEADER_LENGTH));
  return false;
}

/** The variables of a file. */
export function readMatFile(path: string): MatStruct {
  const bytes = joined(path, binaryChunks(path));
  if (bytes.toString('latin1', 0, 10) === 'MATLAB 7.3')
    throw fileError(path, 'it is a version 7.3 MAT-file, which is HDF5. Save it again with -v7.');
  const order = bytes.toString('latin1', HEADER_LENGTH - 2, HEADER_LENGTH);
  const file = new Elements(bytes.subarray(HEADER_LENGTH), order === 'IM', path);
  if (order !== 'IM' && order !== 'MI') throw file.damaged();
  const variables: MatStruct = new Map();
  while (!file.isDone) {
    const outer = file.next();
    const { type, data } = outer.type === COMPRESSED ? inflated(outer.data, file).next() : outer;
    if (type !== MATRIX) throw file.damaged();
    variables.set(...readArray(file.within(data), 0));
  }
  return variables;
}
