// Operations on a factor R of Y = R R' that change its width. Factors are stored by rows.
import { zeros } from '../../../lib/allocate.js';
import { symmetricEigenpairs } from '../../../lib/eigen.js';
import { CHUNK, combineRows, rowDots, rowProduct } from '../../../lib/factor-rows.js';
import { type Vector, dot } from '../../../lib/vector.js';

/** The least width that the kernels take and that holds this many columns. */
export const widthFor = (columns: number): number => CHUNK * Math.max(1, Math.ceil(columns / CHUNK));

/** The first `kept` columns, in a factor of another width. */
export function resized(factor: Vector, rows: number, width: number, kept = width): Vector {
  const [old, out] = [factor.length / rows, zeros(rows * width)];
  const count = Math.min(old, kept);
  for (let i = 0; i < rows; i++) out.set(factor.subarray(i * old, i * old + count), i * width);
  return out;
}

/** Gives each row the length 1, in place. `lengths` receives what they were; a row of zeros stays. */
export function normalizeRows(factor: Vector, lengths: Vector): void {
  const inverses = rowDots(lengths, factor, factor).map((squared) =>
    squared > 0 ? 1 / Math.sqrt(squared) : 0,
  );
  for (let i = 0; i < lengths.length; i++) lengths[i] = Math.sqrt(lengths[i]);
  combineRows(factor, inverses, factor, zeros(lengths.length), factor);
}

/** A factor of the same Y with orthogonal columns, longest first, and their squared lengths. */
export function principalAxes(factor: Vector, rows: number): { axes: Vector; weights: Vector } {
  const width = factor.length / rows;
  const { values, vectors } = symmetricEigenpairs(
    width,
    rowProduct(zeros(width ** 2), width, factor, factor, true),
  );
  const rotation = vectors.map(
    (_, at) => vectors[(width - 1 - (at % width)) * width + Math.floor(at / width)],
  );
  return { axes: rowProduct(zeros(factor.length), rows, factor, rotation), weights: values.reverse() };
}

/** A pivot below this share of the largest diagonal entry ends a factorization. */
const NEGLIGIBLE_PIVOT = 1e-8;

/** Cholesky's factor of a semidefinite matrix, with pivoting, in at most `most` columns. It may be told its first pivot. */
export function factorOf(
  rows: number,
  entry: (i: number, j: number) => number,
  most: number,
  firstPivot?: number,
): { factor: Vector; rank: number } {
  const factor = zeros(rows * most);
  const rest = zeros(rows).map((_, i) => entry(i, i));
  const largest = (): number => rest.reduce((best, value, i) => (value > rest[best] ? i : best), 0);
  const floor = Math.max(NEGLIGIBLE_PIVOT * rest[largest()], 0);
  let rank = 0;
  for (let p = firstPivot ?? largest(); rank < most && rest[p] > floor; rank++, p = largest()) {
    const [root, own] = [Math.sqrt(rest[p]), factor.slice(p * most, p * most + rank)];
    for (let i = 0, at = 0; i < rows; i++, at += most) {
      factor[at + rank] = (entry(i, p) - dot(own, factor.subarray(at, at + rank))) / root;
      rest[i] -= factor[at + rank] ** 2;
    }
  }
  return { factor, rank };
}
