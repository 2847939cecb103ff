// Products with a matrix whose columns stand for scattered entries of a long vector. See native/sparse/in_place.h.
import { type CscArguments, addon } from './addon.js';
import { type Csc, cscArguments } from './csc.js';
import type { Vector } from './vector.js';

type Head = [...CscArguments, positions: Int32Array, mirrors: Int32Array, x: Vector, y: Vector];

declare module './addon.js' {
  interface Addon {
    placedMultiply: (...a: Head) => void;
    placedAddTransposed: (...a: [...Head, factor: number]) => void;
  }
}

/** Column k stands for the entries positions[k] and mirrors[k], which are equal. */
export interface Placed {
  readonly matrix: Csc;
  readonly positions: Int32Array;
  readonly mirrors: Int32Array;
}

/** out = A x */
export function placedTimes({ matrix, positions, mirrors }: Placed, out: Vector, x: Vector): void {
  addon.placedMultiply(...cscArguments(matrix), positions, mirrors, x, out);
}

/** out += factor A'y */
export function addPlacedTransposed(map: Placed, out: Vector, factor: number, y: Vector): void {
  addon.placedAddTransposed(...cscArguments(map.matrix), map.positions, map.mirrors, out, y, factor);
}
