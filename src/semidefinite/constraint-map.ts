// Linear maps from the flat variable to rows.
import { integers, zeros } from '../../lib/allocate.js';
import { type Csc, type Triplets, cscFromTriplets, diagonalCsc, placesOf, submatrix } from '../../lib/csc.js';
import { addPlacedTransposed, placedTimes } from '../../lib/placed-product.js';
import { type Vector, gather, indexIn, indicesWhere, scatter } from '../../lib/vector.js';
import type { Layout } from './layout.js';

export interface ConstraintMap {
  readonly rows: number;
  /** out = A(x) */
  apply(out: Vector, x: Vector): void;
  /** out += factor A'(y) */
  addAdjoint(out: Vector, factor: number, y: Vector): void;
}

/** As the entries of one matrix do. */
function ascends(positions: Int32Array): boolean {
  for (let k = 1; k < positions.length; k++) if (positions[k] <= positions[k - 1]) return false;
  return true;
}

function placesIn(ascending: Int32Array, positions: Int32Array): Int32Array {
  const places = integers(positions.length);
  for (let k = 0; k < places.length; k++) places[k] = indexIn(ascending, positions[k]);
  return places;
}

function distinctAscending(positions: Int32Array): Int32Array {
  const sorted = positions.slice().sort();
  let count = 0;
  for (let k = 0; k < sorted.length; k++)
    if (k === 0 || sorted[k] !== sorted[k - 1]) sorted[count++] = sorted[k];
  return sorted.slice(0, count);
}

/** A map with one column of `matrix` for each position that it touches. */
export class SparseMap implements ConstraintMap {
  readonly rows: number;
  /** 2 where a position stands for its mirror image too, and 1 elsewhere. */
  readonly copies: Vector;

  private constructor(
    readonly matrix: Csc,
    readonly positions: Int32Array,
    readonly mirrors: Int32Array,
  ) {
    this.rows = matrix.rows;
    this.copies = zeros(positions.length);
    for (let k = 0; k < positions.length; k++) this.copies[k] = positions[k] === mirrors[k] ? 1 : 2;
  }

  /** The entries are (row, position in the lower triangle, value). */
  static from(entries: Triplets, rows: number, layout: Layout): SparseMap {
    const [rowIndices, given, values] = entries.lists();
    const isInOrder = ascends(given);
    const positions = isInOrder ? given.slice() : distinctAscending(given);
    const matrix = isInOrder
      ? { ...diagonalCsc(values.slice()), rows, rowIndices: rowIndices.slice() }
      : cscFromTriplets(rows, positions.length, rowIndices, placesIn(positions, given), values);
    const mirrors = integers(positions.length);
    for (let k = 0; k < mirrors.length; k++) mirrors[k] = layout.mirror(positions[k]);
    return new SparseMap(matrix, positions, mirrors);
  }

  get nonzeros(): number {
    return this.matrix.columnStarts[this.matrix.cols];
  }

  apply(out: Vector, x: Vector): void {
    placedTimes(this, out, x);
  }

  addAdjoint(out: Vector, factor: number, y: Vector): void {
    addPlacedTransposed(this, out, factor, y);
  }

  /** Visits every entry. `column` indexes `positions`, `mirrors` and `copies`. */
  forEach(visit: (row: number, column: number, value: number) => void): void {
    const { cols, columnStarts, rowIndices, values } = this.matrix;
    for (let k = 0, p = 0; k < cols; k++)
      for (; p < columnStarts[k + 1]; p++) visit(rowIndices[p], k, values[p]);
  }

  rowNorms(): Vector {
    const largest = zeros(this.rows);
    const sums = zeros(this.rows);
    this.forEach((row, _, value) => (largest[row] = Math.max(largest[row], Math.abs(value))));
    this.forEach((row, column, value) => (sums[row] += this.copies[column] * (value / largest[row]) ** 2));
    return sums.map((sum, row) => largest[row] * Math.sqrt(sum));
  }

  restricted(rows: Int32Array): SparseMap {
    const { matrix, positions, mirrors } = this;
    const places = placesOf(rows, this.rows);
    const isUsed = new Int8Array(matrix.cols);
    this.forEach((row, column) => (isUsed[column] ||= places[row] < 0 ? 0 : 1));
    const used = indicesWhere(matrix.cols, (column) => isUsed[column] === 1);
    const chosen = (list: Int32Array): Int32Array => used.map((column) => list[column]);
    return new SparseMap(submatrix(matrix, places, rows.length, used), chosen(positions), chosen(mirrors));
  }
}

/** The map of some rows, which are listed in ascending order. */
export function restricted(map: ConstraintMap, rows: Int32Array): ConstraintMap {
  if (rows.length === map.rows) return map;
  if (map instanceof SparseMap) return map.restricted(rows);
  const all = zeros(map.rows);
  return {
    rows: rows.length,
    apply(out, x) {
      map.apply(all, x);
      gather(all, rows, out);
    },
    addAdjoint(out, factor, y) {
      scatter(all.fill(0), rows, y);
      map.addAdjoint(out, factor, all);
    },
  };
}

export function image(map: ConstraintMap, x: Vector): Vector {
  const out = zeros(map.rows);
  map.apply(out, x);
  return out;
}
