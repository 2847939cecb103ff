// A program that presolve can edit, with its matrix as linked lists.
import { copyOf, flags, integers, zeros } from '../../../lib/allocate.js';
import { type Csc, allocateCsc, placesOf, submatrix, trimmed } from '../../../lib/csc.js';
import { type Vector, gather, indicesWhere } from '../../../lib/vector.js';
import type { Program } from '../../polyhedron/program.js';
import { Journal, type Recovery, type Snapshot } from './journal.js';

export const END = -1;

/** Which of a pair of bounds an edit has replaced, as one number. */
export const sides = (lower: boolean, upper: boolean): number => Number(lower) + 2 * Number(upper);

/** Whether a multiplier belongs to a bound that was replaced. It then passes to the row that the bound came from. */
export function isReplaced(replaced: number, multiplier: number): boolean {
  return (replaced & (multiplier > 0 ? 1 : 2)) !== 0;
}

export class Model {
  readonly rows: number;
  readonly cols: number;
  readonly Q: Csc | undefined;
  readonly c: Vector;
  offset: number;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly rowLower: Vector;
  readonly rowUpper: Vector;

  // An entry whose value is 0 is gone, though it stays in its lists.
  readonly value: Vector;
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  readonly nextInRow: Int32Array;
  readonly nextInColumn: Int32Array;
  readonly rowHead: Int32Array;
  readonly columnHead: Int32Array;
  readonly rowCount: Int32Array;
  readonly columnCount: Int32Array;
  readonly isRowGone: Int8Array;
  readonly isColumnGone: Int8Array;
  /** What has changed since it was last looked at. */
  readonly isRowDue: Int8Array;
  readonly isColumnDue: Int8Array;

  readonly journal = new Journal();
  removed = 0;

  constructor({ polyhedron: p, c, Q, offset }: Program) {
    const { rows, cols, columnStarts, rowIndices, values } = p.A;
    [this.rows, this.cols, this.Q, this.offset] = [rows, cols, Q, offset];
    [this.c, this.lower, this.upper, this.rowLower, this.rowUpper, this.value] = [
      c,
      p.lower,
      p.upper,
      p.rowLower,
      p.rowUpper,
      values,
    ].map(copyOf);
    this.rowOf = rowIndices;
    [this.columnOf, this.nextInRow, this.nextInColumn] = [
      integers(values.length),
      integers(values.length),
      integers(values.length),
    ];
    [this.rowHead, this.columnHead] = [integers(rows).fill(END), integers(cols).fill(END)];
    [this.rowCount, this.columnCount] = [integers(rows), integers(cols)];
    [this.isRowGone, this.isColumnGone] = [flags(rows), flags(cols)];
    [this.isRowDue, this.isColumnDue] = [flags(rows).fill(1), flags(cols).fill(1)];
    for (let j = cols - 1; j >= 0; j--) {
      for (let e = columnStarts[j + 1] - 1; e >= columnStarts[j]; e--) {
        if (values[e] === 0) continue;
        this.linkToColumn(e, j);
        this.nextInRow[e] = this.rowHead[rowIndices[e]];
        this.rowHead[rowIndices[e]] = e;
        this.rowCount[rowIndices[e]]++;
      }
    }
  }

  isLinear(j: number): boolean {
    return !this.Q || this.Q.columnStarts[j] === this.Q.columnStarts[j + 1];
  }

  row(i: number): Snapshot {
    return this.snapshot(this.rowHead[i], this.nextInRow, this.columnOf);
  }

  column(j: number): Snapshot {
    return this.snapshot(this.columnHead[j], this.nextInColumn, this.rowOf);
  }

  linkToColumn(e: number, j: number): void {
    this.columnOf[e] = j;
    this.nextInColumn[e] = this.columnHead[j];
    this.columnHead[j] = e;
    this.columnCount[j]++;
  }

  removeEntry(e: number): void {
    if (this.value[e] === 0) return;
    this.value[e] = 0;
    this.rowCount[this.rowOf[e]]--;
    this.columnCount[this.columnOf[e]]--;
    this.isRowDue[this.rowOf[e]] = this.isColumnDue[this.columnOf[e]] = 1;
  }

  removeRow(i: number): void {
    for (let e = this.rowHead[i]; e !== END; e = this.nextInRow[e]) this.removeEntry(e);
    this.isRowGone[i] = 1;
    this.removed++;
  }

  removeColumn(j: number): void {
    for (let e = this.columnHead[j]; e !== END; e = this.nextInColumn[e]) this.removeEntry(e);
    this.isColumnGone[j] = 1;
    this.removed++;
  }

  /** Subtracts a constant from a row. A side that cancels is exactly 0, so that rounding cannot make it infeasible. */
  shiftRow(i: number, constant: number): void {
    this.rowLower[i] = difference(this.rowLower[i], constant);
    this.rowUpper[i] = difference(this.rowUpper[i], constant);
  }

  /** Tightens a variable's bounds. Returns which of them the new ones have replaced, for `isReplaced`. */
  tighten(j: number, one: number, other: number): number {
    const [least, most] = [Math.min(one, other), Math.max(one, other)];
    const replaced = sides(least > this.lower[j], most < this.upper[j]);
    if (isReplaced(replaced, 1)) this.lower[j] = Math.min(least, this.upper[j]);
    if (isReplaced(replaced, -1)) this.upper[j] = Math.max(most, this.lower[j]);
    this.isColumnDue[j] = 1;
    for (let e = this.columnHead[j]; e !== END; e = this.nextInColumn[e]) this.isRowDue[this.rowOf[e]] = 1;
    return replaced;
  }

  /** What is left, and the rows and columns that it comes from. */
  remainder(): { program: Program; rows: Int32Array; columns: Int32Array } {
    const rows = indicesWhere(this.rows, (i) => !this.isRowGone[i]);
    const columns = indicesWhere(this.cols, (j) => !this.isColumnGone[j]);
    const polyhedron = {
      A: this.remainingMatrix(rows, columns),
      rowLower: gather(this.rowLower, rows),
      rowUpper: gather(this.rowUpper, rows),
      lower: gather(this.lower, columns),
      upper: gather(this.upper, columns),
    };
    const Q = this.Q && submatrix(this.Q, placesOf(columns, this.cols), columns.length, columns);
    return {
      program: {
        polyhedron,
        c: gather(this.c, columns),
        Q: Q?.values.length ? Q : undefined,
        offset: this.offset,
      },
      rows,
      columns,
    };
  }

  createRecovery(weight: number): Recovery {
    return { x: zeros(this.cols), y: zeros(this.rows), z: zeros(this.cols), weight, Q: this.Q };
  }

  /** Walks the columns, whose entries still lie side by side unless a merge has moved them. */
  private remainingMatrix(rows: Int32Array, columns: Int32Array): Csc {
    const { value, rowOf, columnHead, nextInColumn } = this;
    const places = placesOf(rows, this.rows);
    const out = allocateCsc(rows.length, columns.length, value.length);
    const { columnStarts, rowIndices, values } = out;
    for (let k = 0, end = 0; k < columns.length; columnStarts[++k] = end) {
      for (let e = columnHead[columns[k]]; e !== END; e = nextInColumn[e]) {
        if (value[e] === 0) continue;
        const i = places[rowOf[e]];
        let at = end++;
        for (; at > columnStarts[k] && rowIndices[at - 1] > i; at--) {
          rowIndices[at] = rowIndices[at - 1];
          values[at] = values[at - 1];
        }
        rowIndices[at] = i;
        values[at] = value[e];
      }
    }
    return trimmed(out);
  }

  private snapshot(head: number, next: Int32Array, indexOf: Int32Array): Snapshot {
    const snapshot: Snapshot = { indices: [], values: [] };
    for (let e = head; e !== END; e = next[e]) {
      if (this.value[e] === 0) continue;
      snapshot.indices.push(indexOf[e]);
      snapshot.values.push(this.value[e]);
    }
    return snapshot;
  }
}

/** Two numbers that agree to this share are taken as equal. */
export const ROUNDING = 1e-13;

/** a - b, or 0 where that is only rounding. */
export function difference(a: number, b: number): number {
  return Math.abs(a - b) < ROUNDING * Math.abs(b) ? 0 : a - b;
}
