import { addon } from './addon.js';
import { type Csc, cscArguments } from './csc.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

/** A sparse matrix with a copy in the addon, for kernels that run in every iteration. */
export class NativeMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly handle: number;

  constructor(
    scope: Scope,
    readonly csc: Csc,
  ) {
    this.rows = csc.rows;
    this.cols = csc.cols;
    this.handle = scope.own(addon.createMatrix(...cscArguments(csc)));
  }

  /** out = A x */
  multiply(out: Vector, x: Vector): void {
    addon.multiply(this.handle, x, out);
  }

  /** out = A' y */
  multiplyTransposed(out: Vector, y: Vector): void {
    addon.multiplyTransposed(this.handle, y, out);
  }

  /** out = A x and sizes = |A| |x| */
  multiplyWithSizes(out: Vector, sizes: Vector, x: Vector): void {
    addon.multiplyWithSizes(this.handle, x, out, sizes);
  }

  /** The least and the largest magnitude in each row of A diag(scale), or in each column of diag(scale) A. */
  extremes(of: 'rows' | 'columns', scale: Vector, least: Vector, most: Vector): void {
    addon[of === 'rows' ? 'rowExtremes' : 'columnExtremes'](this.handle, scale, least, most);
  }

  /** out = the diagonal of A diag(weights) A' */
  gramDiagonal(out: Vector, weights: Vector): void {
    addon.gramDiagonal(this.handle, weights, out);
  }
}
