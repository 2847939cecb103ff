// Copies problems and results for another thread or machine, and keeps their matrices.
import { invalidInput } from '../../lib/errors.js';
import { DenseMatrix, SparseMatrix } from '../../lib/index.js';
import { readMatrix } from '../../lib/matrix-input.js';
import { asSparseMatrix } from '../../lib/sparse-matrix.js';
import { MAX_DEPTH, isNumberArray } from '../formats/json.js';

/** A value on its way. Cloning drops the classes of the matrices in it, but keeps them the same objects as these. */
export interface Parcel<T> {
  readonly value: T;
  readonly dense: object[];
  readonly sparse: object[];
}

const isScalar = (value: unknown): boolean => typeof value !== 'object' && typeof value !== 'function';

/** A matrix of ml-matrix or mathjs, whose methods would not survive, in one of our own forms. */
function ownForm(value: Record<string, unknown>, field: string): unknown {
  if (value instanceof DenseMatrix || value instanceof SparseMatrix) return value;
  if (value.isSparseMatrix) return asSparseMatrix(readMatrix(value, field));
  const convert = value.to2DArray ?? value.toArray;
  return typeof convert === 'function' ? convert.call(value) : value;
}

class Packer {
  readonly dense: object[] = [];
  readonly sparse: object[] = [];
  readonly buffers: ArrayBuffer[] = [];
  private readonly copies = new Map<unknown, unknown>();

  constructor(private readonly copiesArrays: boolean) {}

  copy(value: unknown, field: string, depth = 0): unknown {
    if (typeof value === 'function' || typeof value === 'symbol')
      throw invalidInput(
        `${field} is a ${typeof value}, which cannot be sent. Give functions by module and data.`,
      );
    if (typeof value !== 'object' || value === null) return value;
    if (depth > MAX_DEPTH)
      throw invalidInput(`${field.split(/[.[]/)[0]} refers to itself, or is nested too deeply.`);
    if (!this.copies.has(value)) this.copies.set(value, this.copyObject(value, field, depth + 1));
    return this.copies.get(value);
  }

  private copyObject(given: object, field: string, depth: number): unknown {
    if (isNumberArray(given)) {
      const isWhole = given.buffer instanceof ArrayBuffer && given.byteLength === given.buffer.byteLength;
      // Buffer's own slice would not copy.
      const array = isWhole && !this.copiesArrays ? given : Int8Array.prototype.slice.call(given);
      this.buffers.push(array.buffer);
      return array;
    }
    const value = ownForm(given as Record<string, unknown>, field) as object;
    if (Array.isArray(value))
      return value.every(isScalar)
        ? value.slice()
        : value.map((entry, k) => this.copy(entry, `${field}[${k}]`, depth));
    if (Object.prototype.toString.call(value) !== '[object Object]') return value;
    const entries = Object.entries(value).map(([key, entry]) => [
      key,
      this.copy(entry, `${field}.${key}`, depth),
    ]);
    const copy = Object.fromEntries(entries as [string, unknown][]);
    if (value instanceof DenseMatrix) this.dense.push(copy);
    if (value instanceof SparseMatrix) this.sparse.push(copy);
    return copy;
  }
}

/**
 * The parcel, and the buffers that may be moved with it. With `copiesArrays` it is a snapshot that shares nothing
 * with `fields`; without, sending it empties their arrays.
 */
export function pack<T extends object>(fields: T, copiesArrays: boolean): [Parcel<T>, ArrayBuffer[]] {
  const packer = new Packer(copiesArrays);
  const value = Object.fromEntries(
    Object.entries(fields).map(([name, entry]) => [name, packer.copy(entry, name)]),
  );
  return [{ value: value as T, dense: packer.dense, sparse: packer.sparse }, [...new Set(packer.buffers)]];
}

export function unpack<T>({ value, dense, sparse }: Parcel<T>): T {
  for (const matrix of dense) Object.setPrototypeOf(matrix, DenseMatrix.prototype);
  for (const matrix of sparse) Object.setPrototypeOf(matrix, SparseMatrix.prototype);
  return value;
}
