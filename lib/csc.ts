// Compressed sparse columns, and the rearrangements that setting up a problem needs. Nothing here checks.
import { integers, zeros } from './allocate.js';
import { type CscArguments, NONE, addon } from './addon.js';
import type { Vector } from './vector.js';

/** Row indices ascend within a column. */
export interface Csc {
  readonly rows: number;
  readonly cols: number;
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
  readonly values: Vector;
}

export function cscArguments(a: Csc): CscArguments {
  return [a.rows, a.cols, a.columnStarts, a.rowIndices, a.values];
}

export function allocateCsc(rows: number, cols: number, entries = 0): Csc {
  const columnStarts = integers(cols + 1);
  return { rows, cols, columnStarts, rowIndices: integers(entries), values: zeros(entries) };
}

/** Hides the unused room at the end of a matrix that was allocated generously. */
export function trimmed(a: Csc): Csc {
  const entries = a.columnStarts[a.cols];
  if (entries === a.values.length) return a;
  return { ...a, rowIndices: a.rowIndices.subarray(0, entries), values: a.values.subarray(0, entries) };
}

/** Allocates a matrix for entries with these columns, and returns each column's first free place too. */
function layOut(rows: number, cols: number, columnOfEntry: Int32Array): [Csc, Int32Array] {
  const a = allocateCsc(rows, cols, columnOfEntry.length);
  const starts = a.columnStarts;
  for (let p = 0; p < columnOfEntry.length; p++) starts[columnOfEntry[p] + 1]++;
  for (let j = 0; j < cols; j++) starts[j + 1] += starts[j];
  return [a, starts.slice()];
}

/** The result is sorted even if `a` is not. */
export function transpose(a: Csc): Csc {
  const { columnStarts, rowIndices, values } = a;
  const [t, next] = layOut(a.cols, a.rows, rowIndices);
  for (let j = 0; j < a.cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const at = next[rowIndices[p]]++;
      t.rowIndices[at] = j;
      t.values[at] = values[p];
    }
  }
  return t;
}

/** Sums repeated entries and drops zeros, in place, in a matrix whose columns are sorted. */
export function compacted(a: Csc): Csc {
  const { columnStarts, rowIndices, values } = a;
  for (let j = 0, p = 0, at = 0; j < a.cols; columnStarts[++j] = at) {
    for (const end = columnStarts[j + 1]; p < end;) {
      const i = rowIndices[p];
      let sum = values[p++];
      while (p < end && rowIndices[p] === i) sum += values[p++];
      if (sum === 0) continue;
      rowIndices[at] = i;
      values[at++] = sum;
    }
  }
  return trimmed(a);
}

/** Repeated entries are summed. */
export function cscFromTriplets(
  rows: number,
  cols: number,
  i: Int32Array,
  j: Int32Array,
  values: Vector,
): Csc {
  const [byRow, next] = layOut(cols, rows, i);
  for (let p = 0; p < i.length; p++) {
    const at = next[i[p]]++;
    byRow.rowIndices[at] = j[p];
    byRow.values[at] = values[p];
  }
  return compacted(transpose(byRow));
}

/** Collects entries in any order. */
export class Triplets {
  private rows = integers(16);
  private cols = integers(16);
  private values = zeros(16);
  count = 0;

  add(i: number, j: number, value: number): void {
    if (this.count === this.values.length) this.grow();
    this.rows[this.count] = i;
    this.cols[this.count] = j;
    this.values[this.count++] = value;
  }

  /** The rows, columns and values so far. */
  lists(): [Int32Array, Int32Array, Vector] {
    const { rows, cols, values, count } = this;
    return [rows.subarray(0, count), cols.subarray(0, count), values.subarray(0, count)];
  }

  toCsc(rows: number, cols: number): Csc {
    return cscFromTriplets(rows, cols, ...this.lists());
  }

  private grow(): void {
    const { rows, cols, values } = this;
    (this.rows = integers(2 * rows.length)).set(rows);
    (this.cols = integers(2 * rows.length)).set(cols);
    (this.values = zeros(2 * rows.length)).set(values);
  }
}

/** Where each index stands in `chosen`, or -1. */
export function placesOf(chosen: Int32Array, length: number): Int32Array {
  const places = integers(length).fill(-1);
  for (let k = 0; k < chosen.length; k++) places[chosen[k]] = k;
  return places;
}

/** The listed columns, with row i moved to rowPlaces[i] (which must keep their order) or dropped if that is -1. */
export function submatrix(a: Csc, rowPlaces: Int32Array, rows: number, columns: Int32Array): Csc {
  const { columnStarts, rowIndices, values } = a;
  let entries = 0;
  for (let k = 0; k < columns.length; k++) entries += columnStarts[columns[k] + 1] - columnStarts[columns[k]];
  const out = allocateCsc(rows, columns.length, entries);
  for (let k = 0, at = 0; k < columns.length; out.columnStarts[++k] = at) {
    for (let p = columnStarts[columns[k]]; p < columnStarts[columns[k] + 1]; p++) {
      if (rowPlaces[rowIndices[p]] < 0) continue;
      out.rowIndices[at] = rowPlaces[rowIndices[p]];
      out.values[at++] = values[p];
    }
  }
  return trimmed(out);
}

/** factor diag(rowScale) A diag(columnScale), sharing A's pattern. A missing scale is 1. */
export function scaled(a: Csc, rowScale?: Vector, columnScale?: Vector, factor = 1): Csc {
  const { rows, cols, columnStarts, rowIndices } = a;
  const values = zeros(a.values.length);
  for (let j = 0; j < cols; j++) {
    const own = factor * (columnScale ? columnScale[j] : 1);
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      values[p] = own * a.values[p] * (rowScale ? rowScale[rowIndices[p]] : 1);
    }
  }
  return { rows, cols, columnStarts, rowIndices, values };
}

export function diagonalOf(a: Csc): Vector {
  const diagonal = zeros(a.cols);
  for (let j = 0; j < a.cols; j++) {
    for (let p = a.columnStarts[j]; p < a.columnStarts[j + 1]; p++)
      if (a.rowIndices[p] === j) diagonal[j] = a.values[p];
  }
  return diagonal;
}

/** out = A x, for a matrix that is used too seldom to be worth a native copy. `sizes` receives |A| |x|. */
export function times(a: Csc, x: Vector, out: Vector = zeros(a.rows), sizes: Vector = NONE): Vector {
  addon.cscMultiply(a.rows, a.cols, a.columnStarts, a.rowIndices, a.values, x, out, sizes);
  return out;
}

/** As `times`, for A' y. */
export function transposeTimes(a: Csc, y: Vector, out: Vector = zeros(a.cols), sizes: Vector = NONE): Vector {
  addon.cscMultiplyTransposed(a.rows, a.cols, a.columnStarts, a.rowIndices, a.values, y, out, sizes);
  return out;
}

export function diagonalCsc(diagonal: Vector): Csc {
  const n = diagonal.length;
  const columnStarts = integers(n + 1);
  for (let j = 0; j <= n; j++) columnStarts[j] = j;
  return { rows: n, cols: n, columnStarts, rowIndices: columnStarts.subarray(0, n), values: diagonal };
}

/** One matrix on top of another with as many columns. */
export function stacked(top: Csc, bottom: Csc): Csc {
  const out = allocateCsc(top.rows + bottom.rows, top.cols, top.values.length + bottom.values.length);
  for (let j = 0, at = 0; j < top.cols; out.columnStarts[++j] = at) {
    for (let p = top.columnStarts[j]; p < top.columnStarts[j + 1]; p++) {
      out.rowIndices[at] = top.rowIndices[p];
      out.values[at++] = top.values[p];
    }
    for (let p = bottom.columnStarts[j]; p < bottom.columnStarts[j + 1]; p++) {
      out.rowIndices[at] = top.rows + bottom.rowIndices[p];
      out.values[at++] = bottom.values[p];
    }
  }
  return out;
}

/** One matrix beside another with as many rows. */
export function sideBySide(left: Csc, right: Csc): Csc {
  const entries = left.values.length;
  const out = allocateCsc(left.rows, left.cols + right.cols, entries + right.values.length);
  out.columnStarts.set(left.columnStarts);
  out.columnStarts.set(
    right.columnStarts.map((start) => start + entries),
    left.cols,
  );
  out.rowIndices.set(left.rowIndices);
  out.rowIndices.set(right.rowIndices, entries);
  out.values.set(left.values);
  out.values.set(right.values, entries);
  return out;
}

export function copyCsc({ rows, cols, columnStarts, rowIndices, values }: Csc): Csc {
  return {
    rows,
    cols,
    columnStarts: columnStarts.slice(),
    rowIndices: rowIndices.slice(),
    values: values.slice(),
  };
}

export function isDiagonal({ cols, columnStarts, rowIndices }: Csc): boolean {
  for (let j = 0; j < cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) if (rowIndices[p] !== j) return false;
  }
  return true;
}
