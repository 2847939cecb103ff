// Dense matrices that are stored by columns in a plain vector.
import { addon } from './addon.js';
import { zeros } from './allocate.js';
import { type Vector, scale } from './vector.js';

declare module './addon.js' {
  interface Addon {
    subtractTransposed: (y: Vector, a: Vector, x: Vector) => void;
    symmetricTimes: (y: Vector, a: Vector, x: Vector) => void;
    transposeDense: (rows: number, cols: number, a: Vector, out: Vector) => void;
  }
}

/** out = A'x for a square A. out must not be x. */
export function squareTransposeTimes(A: Vector, x: Vector, out: Vector = zeros(x.length)): Vector {
  addon.subtractTransposed(out.fill(0), A, x);
  scale(out, -1, out);
  return out;
}

/** out = A x for a symmetric A. out must not be x. */
export function symmetricTimes(A: Vector, x: Vector, out: Vector = zeros(x.length)): Vector {
  addon.symmetricTimes(out, A, x);
  return out;
}

/** out = A' for an A with this many rows. out must not be A. */
export function transposeFlat(rows: number, A: Vector, out: Vector = zeros(A.length)): Vector {
  if (rows > 0) addon.transposeDense(rows, A.length / rows, A, out);
  return out;
}
