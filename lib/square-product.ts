import { addon } from './addon.js';
import { zeros } from './allocate.js';
import { type Vector, scale } from './vector.js';

declare module './addon.js' {
  interface Addon {
    subtractTransposed: (y: Vector, a: Vector, x: Vector) => void;
  }
}

/** out = A'x for a square A that is stored by columns. out must not be x. */
export function squareTransposeTimes(A: Vector, x: Vector, out: Vector = zeros(x.length)): Vector {
  addon.subtractTransposed(out.fill(0), A, x);
  scale(out, -1, out);
  return out;
}
