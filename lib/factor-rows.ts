// Kernels on a factor R of Y = R R', stored by rows whose width is a multiple of CHUNK. See native/lowrank/rows.h.
import { addon } from './addon.js';
import { zeros } from './allocate.js';
import type { NativeMatrix } from './native-matrix.js';
import type { Vector } from './vector.js';

type F = Vector;

declare module './addon.js' {
  interface Addon {
    rowDots: (width: number, out: F, x: F, y: F) => void;
    combineRows: (width: number, a: F, x: F, b: F, y: F, out: F) => void;
    multiplyRows: (a: number, width: number, scale: F, shift: F, normals: F, x: F, out: F) => number;
    penalizeEntries: (
      ...rest: [
        ...point: [order: number, width: number, factor: F],
        ...penalty: [cost: F, multipliers: F, kinds: Int8Array, sigma: number, next: F],
        ...listed: [count: number, positions: Int32Array],
        ...results: [out: F, sums: F],
      ]
    ) => void;
  }
}

export const CHUNK = 8;
const NONE = new Float64Array(0);

/** out[i] = x_i'y_i. Returns out. */
export function rowDots(out: Vector, x: Vector, y: Vector): Vector {
  addon.rowDots(x.length / out.length, out, x, y);
  return out;
}

/** out_i = a[i] x_i + b[i] y_i; out may be x or y. */
export function combineRows(out: Vector, a: Vector, x: Vector, b: Vector, y: Vector): void {
  addon.combineRows(x.length / a.length, a, x, b, y, out);
}

/** out = P D (A D + diag(shift)) x, where D = diag(scale) and P removes each row's part along its normal. Returns x'out. */
export function multiplyRows(
  out: Vector,
  A: NativeMatrix,
  scale: Vector,
  shift: Vector,
  x: Vector,
  normals: Vector = NONE,
): number {
  return addon.multiplyRows(A.handle, x.length / A.rows, scale, shift, normals, x, out);
}

/** out = a b, or a'b, for matrices stored by rows. out has `rows` rows. Returns out. */
export function rowProduct(out: Vector, rows: number, a: Vector, b: Vector, transposed = false): Vector {
  if (rows > 0) addon.gemm(out.length / rows, rows, a.length / rows, b, 0, a, transposed ? 0 : 1, out);
  return out;
}

/** out = R R' for a factor of `order` rows. Returns out. */
export function outerProduct(out: Vector, order: number, factor: Vector): Vector {
  addon.gemm(order, order, factor.length / order, factor, 1, factor, 1, out);
  return out;
}

/** What an entry of Y must be. */
export const ENTRY = { free: 0, nonnegative: 1, zero: 2 } as const;

/** Symmetric matrices, stored in full. */
export interface EntryConditions {
  readonly order: number;
  readonly cost: Vector;
  readonly kinds: Int8Array;
  /** The positions in the lower triangle that have a cost or a condition, if they are few. Otherwise empty. */
  readonly listed: Int32Array;
}

/** With V = W - sigma Y, projected on the multipliers' cone. */
export interface PenaltySums {
  /** <C, Y> */
  readonly cost: number;
  /** |V|^2 - |W|^2 */
  readonly growth: number;
  /** |V - W|^2 */
  readonly change: number;
  /** <V, Y> */
  readonly slackness: number;
}

const sums = zeros(4);

/** out = (C - V) R. `next`, which may be W, receives at least the lower triangle of V. */
export function penalizeEntries(
  out: Vector,
  { order, cost, kinds, listed }: EntryConditions,
  factor: Vector,
  W: Vector,
  sigma: number,
  next: Vector = NONE,
): PenaltySums {
  const width = factor.length / order;
  addon.penalizeEntries(order, width, factor, cost, W, kinds, sigma, next, listed.length, listed, out, sums);
  return { cost: sums[0], growth: sums[1], change: sums[2], slackness: sums[3] };
}
