// The data of SeDuMi (Sturm): minimize c'x subject to A x = b, with x in the cone K.
import { zeros } from '../../lib/allocate.js';
import { checkDimension, isList, readVector } from '../../lib/check.js';
import { type Csc, Triplets, transpose } from '../../lib/csc.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { requireSize } from '../../lib/limits.js';
import { type MatrixLike, readMatrix } from '../../lib/matrix-input.js';
import { guardMemory, requireMemory } from '../../lib/memory.js';
import { type MatStruct, readMatFile } from './mat-file.js';
import { stemOf } from './output.js';
import { OBJECTIVE_ROW, SdpDraft, type SdpFileProblem } from './sdp-draft.js';

/**
 * Minimize c'x subject to A x = b. In x come `K.f` free entries, `K.l` nonnegative ones, and then a semidefinite
 * matrix, in full by columns, for each order in `K.s`.
 *
 * @example
 * const data = { A: [[1, 0, 0, 1]], b: [1], c: [0, 1, 1, 0], K: { s: [2] } };
 */
export interface SedumiData {
  /** Give `A`, or its transpose `At`. */
  A?: MatrixLike;
  At?: MatrixLike;
  b: ArrayLike<number> | MatrixLike;
  c: ArrayLike<number> | MatrixLike;
  K: { f?: number; l?: number; s?: number | ArrayLike<number> };
}

/** The cost vector, and the indices of two transposes. */
const BYTES_PER_VARIABLE = 24;

type Blocks = SdpFileProblem['blocks'];
type Fields = Record<string, unknown>;

const REFUSED: Record<string, string> = {
  q: 'second-order cones',
  r: 'rotated second-order cones',
  e: 'exponential cones',
  ep: 'exponential cones',
  ed: 'exponential cones',
  p: 'power cones',
  xcomplex: 'complex variables',
  scomplex: 'complex variables',
  ycomplex: 'complex variables',
};

/** A number, a list, or a matrix of one row or column. */
function readList(value: unknown, field: string): Float64Array {
  if (typeof value === 'number') return readVector([value], field);
  if (isList(value) && !isList(value[0])) return readVector(value, field);
  const a = readMatrix(value, field);
  if (a.rows > 1 && a.cols > 1)
    throw invalidInput(`${field} must be a vector, but is ${a.rows} by ${a.cols}.`);
  const { rowIndices, values } = a.cols === 1 ? a : transpose(a);
  const list = zeros(a.rows * a.cols);
  values.forEach((entry, p) => (list[rowIndices[p]] = entry));
  return list;
}

function readCones(K: unknown): Blocks {
  if (typeof K !== 'object' || K === null)
    throw invalidInput(`K must be an object such as { l: 3, s: [2] }, not ${describe(K)}.`);
  const sizesOf = (name: string): number[] =>
    Array.from(readList((K as Fields)[name] ?? [], `K.${name}`), (size) =>
      checkDimension(size, `K.${name}`),
    ).filter((size) => size > 0);
  for (const [name, cones] of Object.entries(REFUSED)) {
    if (sizesOf(name).length > 0)
      throw invalidInput(
        `K.${name} asks for ${cones}. polycone takes free, nonnegative and semidefinite blocks only.`,
      );
  }
  return [
    ...sizesOf('f').map((size) => ({ kind: 'free' as const, size })),
    ...sizesOf('l').map((size) => ({ kind: 'nonnegative' as const, size })),
    ...sizesOf('s').map((size) => ({ kind: 'semidefinite' as const, size })),
  ];
}

/** One column for each constraint. As in SeDuMi, a matrix that fits only when transposed is transposed. */
function readConstraints({ A, At }: Fields, m: number, n: number): Csc {
  if (A === undefined && At === undefined) throw invalidInput('SeDuMi data needs A or At.');
  const [field, isTransposed] = A === undefined ? ['At', true] : ['A', false];
  const a = readMatrix(A ?? At, field, n);
  const [fitsAsIs, fitsTransposed] = [a.rows === m && a.cols === n, a.rows === n && a.cols === m];
  if (fitsTransposed && (isTransposed || !fitsAsIs)) return a;
  if (fitsAsIs) return transpose(a);
  throw invalidInput(
    `${field} is ${a.rows} by ${a.cols}, but b has ${m} entries and K describes ${n} variables.`,
  );
}

/** Where the entries of x lie in the blocks. */
class Layout {
  readonly length: number;
  private readonly starts = [0];

  constructor(private readonly blocks: Blocks) {
    blocks.forEach(({ kind, size }, k) =>
      this.starts.push(this.starts[k] + (kind === 'semidefinite' ? size ** 2 : size)),
    );
    requireMemory(
      BYTES_PER_VARIABLE * this.starts[blocks.length],
      `Converting ${this.starts[blocks.length]} variables`,
    );
    this.length = requireSize(this.starts[blocks.length], 'entries', 'The number of variables in K');
  }

  /** The block, the row and the column of an entry. */
  locate(index: number): [number, number, number] {
    let [low, high] = [0, this.blocks.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] <= index) low = middle;
      else high = middle;
    }
    const [{ kind, size }, offset] = [this.blocks[low], index - this.starts[low]];
    return kind === 'semidefinite' ? [low, offset % size, Math.floor(offset / size)] : [low, offset, offset];
  }

  /** Only the symmetric part of the data counts. This adds an entry's share to the upper triangle. */
  fold(into: Triplets, index: number, column: number, value: number): void {
    const [block, i, j] = this.locate(index);
    const upper = i > j ? this.starts[block] + j + i * this.blocks[block].size : index;
    into.add(upper, column, i === j ? value : value / 2);
  }
}

function convert(data: Fields, name: string): SdpFileProblem {
  const blocks = readCones(data.K);
  if (blocks.length === 0) throw invalidInput('K describes no variables.');
  const layout = new Layout(blocks);
  const [b, c] = [readList(data.b, 'b').slice(), readList(data.c, 'c')];
  // SeDuMi takes a lone 0 for no objective.
  if (c.length !== layout.length && (c.length > 1 || c[0]))
    throw invalidInput(`c has ${c.length} entries, but K describes ${layout.length} variables.`);
  const At = readConstraints(data, b.length, layout.length);

  const folded = new Triplets();
  for (let index = 0; index < c.length; index++) if (c[index] !== 0) layout.fold(folded, index, 0, c[index]);
  for (let row = 0; row < b.length; row++) {
    for (let p = At.columnStarts[row]; p < At.columnStarts[row + 1]; p++)
      layout.fold(folded, At.rowIndices[p], row + 1, At.values[p]);
  }
  const { columnStarts, rowIndices, values } = folded.toCsc(layout.length, b.length + 1);
  const draft = new SdpDraft();
  for (let row = OBJECTIVE_ROW; row < b.length; row++) {
    for (let p = columnStarts[row + 1]; p < columnStarts[row + 2]; p++)
      draft.add(row, ...layout.locate(rowIndices[p]), values[p]);
  }
  return draft.finish({ name, sense: 'minimize', blocks, b, warnings: [] });
}

/**
 * Converts SeDuMi data to a semidefinite program. Its blocks are the free entries, the nonnegative ones, and
 * the matrices. `rowDuals` of its result is SeDuMi's y.
 *
 * @example
 * fromSedumi({ A: [[1, 0, 0, 1]], b: [1], c: [0, 1, 1, 0], K: { s: [2] } }).blocks[0].size; // 2
 */
export function fromSedumi(data: SedumiData): SdpFileProblem {
  if (typeof data !== 'object' || data === null)
    throw invalidInput(`The data must be an object, not ${describe(data)}.`);
  return guardMemory(() => convert({ ...data }, ''));
}

/** Decodes the named members of a struct. */
function membersOf(struct: MatStruct, names: string[], prefix = ''): Fields {
  const members: Fields = {};
  for (const name of names) {
    const value = (members[name] = struct.get(name)?.());
    if (typeof value === 'string')
      throw invalidInput(`${prefix}${name} is ${value}; a real matrix is needed.`);
  }
  return members;
}

/** The data are variables of the file, or the fields of its only variable. */
function dataOf(variables: MatStruct): Fields {
  const only = variables.size === 1 ? [...variables.values()][0]() : undefined;
  const struct = only instanceof Map ? only : variables;
  const { K, C, c = C, ...rest } = membersOf(struct, ['A', 'At', 'b', 'c', 'C', 'K']);
  if (!(K instanceof Map) || c === undefined || rest.b === undefined) {
    const found = [...struct.keys()].slice(0, 10).join(', ') || 'nothing';
    throw invalidInput(`SeDuMi data is A or At, b, c and a struct K, but the file holds ${found}.`);
  }
  return { ...rest, c, K: membersOf(K as MatStruct, ['f', 'l', 's', ...Object.keys(REFUSED)], 'K.') };
}

export function readSedumi(path: string): SdpFileProblem {
  return convert(dataOf(readMatFile(path)), stemOf(path));
}
