import { addon } from './addon.js';
import { detached, withHugePages } from './allocate.js';
import { MAX_ENTRIES, checkDimension, readVector } from './check.js';
import { type Depth, INSPECT, matrixText } from './display.js';
import { PolyconeError, describe, invalidInput } from './errors.js';
import { transposeFlat } from './flat-matrix.js';
import { guardMemory, requireMemory, requireRoomForRows } from './memory.js';

/**
 * A matrix stored by columns: entry (i, j) is `data[i + j * rows]`. The constructor copies its data.
 *
 * @example
 * new DenseMatrix(2, 2, [1, 2, 3, 4]).toArray(); // [[1, 3], [2, 4]]
 */
export class DenseMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;

  constructor(rows: number, cols: number, columnMajorData?: ArrayLike<number>) {
    this.rows = checkDimension(rows, 'rows');
    this.cols = checkDimension(cols, 'cols');
    const subject = `A dense ${rows} by ${cols} matrix`;
    requireMemory(8 * rows * cols, subject);
    if (rows * cols > 4 * MAX_ENTRIES)
      throw new PolyconeError('TOO_LARGE', `${subject} has over ${4 * MAX_ENTRIES} entries.`);
    this.data =
      columnMajorData === undefined
        ? withHugePages(guardMemory(() => new Float64Array(rows * cols)))
        : detached(readVector(columnMajorData, 'columnMajorData', rows * cols));
  }

  /** The matrix product, this times other. */
  multiply(other: DenseMatrix): DenseMatrix {
    if (!(other instanceof DenseMatrix))
      throw invalidInput(`other must be a DenseMatrix, not ${describe(other)}.`);
    if (other.rows !== this.cols) {
      throw invalidInput(
        `A ${this.rows} by ${this.cols} matrix cannot multiply a ${other.rows} by ${other.cols} one.`,
      );
    }
    const product = new DenseMatrix(this.rows, other.cols);
    multiplyInto(product, this, other);
    return product;
  }

  /** The matrix as an array of rows. */
  toArray(): number[][] {
    const { rows, cols, data } = this;
    requireRoomForRows(rows, cols);
    return Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => data[i + j * rows]));
  }

  [INSPECT](depth: Depth): string {
    const { rows, cols, data } = this;
    return matrixText(`DenseMatrix ${rows} x ${cols}`, this, (i, j) => data[i + j * rows], depth);
  }
}

/** out = a b */
export function multiplyInto(out: DenseMatrix, a: DenseMatrix, b: DenseMatrix): void {
  addon.gemm(a.rows, b.cols, a.cols, a.data, 0, b.data, 1, out.data);
}

export function transposed({ rows, cols, data }: DenseMatrix): DenseMatrix {
  const out = new DenseMatrix(cols, rows);
  transposeFlat(rows, data, out.data);
  return out;
}

export function isSymmetric({ rows: n, data }: DenseMatrix): boolean {
  for (let j = 0; j < n; j++)
    for (let i = 0; i < j; i++) if (data[i + j * n] !== data[j + i * n]) return false;
  return true;
}
