// A program that presolve can edit, with its matrix as linked lists, and the record of how to undo each edit.
import { copyOf, flags, integers, zeros } from '../../../lib/allocate.js';
import { type Csc, allocateCsc, placesOf, submatrix, transpose, trimmed } from '../../../lib/csc.js';
import { type Vector, gather, indicesWhere } from '../../../lib/vector.js';
import type { Program } from '../../polyhedron/program.js';

export const END = -1;

/** A solution or a ray on its way back. Entries that are not restored yet are 0. */
export interface Recovery {
  readonly x: Vector;
  readonly y: Vector;
  /** The reduced gradient. */
  readonly z: Vector;
  /** 1 for a solution. 0 for a ray, to which costs and right-hand sides do not apply. */
  readonly weight: number;
}

/** Indices and values of a row or column as it stood at some moment. */
export interface Snapshot {
  readonly indices: number[];
  readonly values: number[];
}

export function product({ indices, values }: Snapshot, vector: Vector): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += values[k] * vector[indices[k]];
  return sum;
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

  /** To be run last to first. */
  readonly undo: ((recovery: Recovery) => void)[] = [];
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

  /** Tightens a variable's bounds. Returns which of them the new ones have replaced. */
  tighten(j: number, one: number, other: number): { lower: boolean; upper: boolean } {
    const [least, most] = [Math.min(one, other), Math.max(one, other)];
    const replaced = { lower: least > this.lower[j], upper: most < this.upper[j] };
    if (replaced.lower) this.lower[j] = Math.min(least, this.upper[j]);
    if (replaced.upper) this.upper[j] = Math.max(most, this.lower[j]);
    this.isColumnDue[j] = 1;
    for (let e = this.columnHead[j]; e !== END; e = this.nextInColumn[e]) this.isRowDue[this.rowOf[e]] = 1;
    return replaced;
  }

  /** What is left, and the rows and columns that it comes from. */
  remainder(): { program: Program; rows: Int32Array; columns: Int32Array } {
    const rows = indicesWhere(this.rows, (i) => !this.isRowGone[i]);
    const columns = indicesWhere(this.cols, (j) => !this.isColumnGone[j]);
    const places = placesOf(columns, this.cols);
    const byRow = allocateCsc(columns.length, rows.length, this.value.length);
    for (let k = 0, at = 0; k < rows.length; byRow.columnStarts[++k] = at) {
      for (let e = this.rowHead[rows[k]]; e !== END; e = this.nextInRow[e]) {
        if (this.value[e] === 0) continue;
        byRow.rowIndices[at] = places[this.columnOf[e]];
        byRow.values[at++] = this.value[e];
      }
    }
    const polyhedron = {
      A: transpose(trimmed(byRow)),
      rowLower: gather(this.rowLower, rows),
      rowUpper: gather(this.rowUpper, rows),
      lower: gather(this.lower, columns),
      upper: gather(this.upper, columns),
    };
    const Q = this.Q && submatrix(this.Q, places, columns.length, columns);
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
    return { x: zeros(this.cols), y: zeros(this.rows), z: zeros(this.cols), weight };
  }

  restore(recovery: Recovery): Recovery {
    for (let k = this.undo.length - 1; k >= 0; k--) this.undo[k](recovery);
    return recovery;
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
