import { detached } from './allocate.js';
import { checkDimension, readIndices, readVector } from './check.js';
import { type Csc, compacted, cscFromTriplets, times, transpose } from './csc.js';
import { type Depth, INSPECT, matrixText } from './display.js';
import { invalidInput } from './errors.js';
import { guardMemory, requireMemory, requireRoomForRows } from './memory.js';

/** A checked copy of compressed slices, as columns. They may still be unsorted. */
/** Sorting takes two transposes, each with two indices for a row or column. */
function built(rows: number, cols: number, { length }: Float64Array, sort: () => Csc): SparseMatrix {
  requireMemory(8 * (rows + cols) + 24 * length, `A sparse ${rows} by ${cols} matrix`);
  return guardMemory(() => asSparseMatrix(sort()));
}

function readCompressed(
  length: number,
  count: number,
  starts: unknown,
  indices: unknown,
  values: unknown,
  names: string[],
): Csc {
  const numbers = readVector(values, 'values');
  const columnStarts = readIndices(starts, names[0], numbers.length + 1, count + 1);
  const rowIndices = readIndices(indices, names[1], length, numbers.length);
  const fall = columnStarts.findIndex((start, j) => j > 0 && start < columnStarts[j - 1]);
  if (fall >= 0) throw invalidInput(`${names[0]}[${fall}] is less than the entry before it.`);
  if (columnStarts[0] !== 0 || columnStarts[count] !== numbers.length) {
    throw invalidInput(`${names[0]} must run from 0 to the number of values, ${numbers.length}.`);
  }
  return { rows: length, cols: count, columnStarts, rowIndices, values: numbers };
}

/**
 * A matrix in compressed sparse columns. Indices count from 0, repeated entries are summed, and zeros are
 * dropped.
 *
 * @example
 * SparseMatrix.fromTriplets(2, 2, [0, 1], [0, 1], [4, 9]).toArray(); // [[4, 0], [0, 9]]
 */
export class SparseMatrix {
  private constructor(
    readonly rows: number,
    readonly cols: number,
    readonly columnStarts: Int32Array,
    readonly rowIndices: Int32Array,
    readonly values: Float64Array,
  ) {}

  static fromTriplets(
    rows: number,
    cols: number,
    rowIndices: ArrayLike<number>,
    colIndices: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    const numbers = readVector(values, 'values');
    const i = readIndices(rowIndices, 'rowIndices', checkDimension(rows, 'rows'), numbers.length);
    const j = readIndices(colIndices, 'colIndices', checkDimension(cols, 'cols'), numbers.length);
    return built(rows, cols, numbers, () => cscFromTriplets(rows, cols, i, j, numbers));
  }

  static fromCsc(
    rows: number,
    cols: number,
    columnStarts: ArrayLike<number>,
    rowIndices: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    const [m, n] = [checkDimension(rows, 'rows'), checkDimension(cols, 'cols')];
    const unsorted = readCompressed(m, n, columnStarts, rowIndices, values, ['columnStarts', 'rowIndices']);
    return built(m, n, unsorted.values, () => compacted(transpose(transpose(unsorted))));
  }

  static fromCsr(
    rows: number,
    cols: number,
    rowStarts: ArrayLike<number>,
    colIndices: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    const [m, n] = [checkDimension(rows, 'rows'), checkDimension(cols, 'cols')];
    const byRow = readCompressed(n, m, rowStarts, colIndices, values, ['rowStarts', 'colIndices']);
    return built(m, n, byRow.values, () => compacted(transpose(byRow)));
  }

  get nonzeros(): number {
    return this.values.length;
  }

  /** The product with a vector. */
  multiply(x: ArrayLike<number>): Float64Array {
    return detached(times(this, readVector(x, 'x', this.cols)));
  }

  transpose(): SparseMatrix {
    return asSparseMatrix(transpose(this));
  }

  /** The matrix as an array of rows. */
  toArray(): number[][] {
    requireRoomForRows(this.rows, this.cols);
    const out = Array.from({ length: this.rows }, () => new Array<number>(this.cols).fill(0));
    for (let j = 0; j < this.cols; j++) {
      for (let p = this.columnStarts[j]; p < this.columnStarts[j + 1]; p++)
        out[this.rowIndices[p]][j] = this.values[p];
    }
    return out;
  }

  [INSPECT](depth: Depth): string {
    const { rows, cols, nonzeros, columnStarts, rowIndices, values } = this;
    const entry = (i: number, j: number): number | undefined => {
      const at = rowIndices.subarray(columnStarts[j], columnStarts[j + 1]).indexOf(i);
      return at < 0 ? undefined : values[columnStarts[j] + at];
    };
    const heading = `SparseMatrix ${rows} x ${cols}, ${nonzeros} nonzero${nonzeros === 1 ? '' : 's'}`;
    return matrixText(heading, this, entry, depth);
  }
}

/** Wraps trusted columns without checking them. */
export function asSparseMatrix(a: Csc): SparseMatrix {
  const arrays = [a.columnStarts, a.rowIndices, a.values].map(detached);
  return Reflect.construct(SparseMatrix, [a.rows, a.cols, ...arrays]) as SparseMatrix;
}
