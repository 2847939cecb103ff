// Passes over Z = G + u e' + e v' and X = max(Z, 0). The notation is that of native/stochastic/margins.h.
import { addon } from './addon.js';
import { zeros } from './allocate.js';
import type { Scope } from './scope.js';
import { type Vector, normInf } from './vector.js';

type F = Float64Array;

declare module './addon.js' {
  interface Addon {
    marginsCreate: (rows: number, cols: number) => number;
    marginsSweep: (handle: number, g: F, y: F, sums: F) => number;
    marginsDegrees: (handle: number, out: F) => void;
    marginsProduct: (handle: number, d: F, shift: number, out: F) => void;
    marginsFill: (handle: number, g: F, y: F, floor: number, out: F) => void;
    marginsRestrict: (handle: number, g: F, y: F, mask: F, out: F, sums: F) => void;
    marginsStart: (handle: number, g: F, wanted: F, y: F) => void;
    marginsMeasure: (
      handle: number,
      g: F,
      y: F,
      x: F,
      wanted: F,
      unit: number,
      excess: F,
      misses: F,
    ) => number;
    marginsConnect: (handle: number, g: F, y: F, excess: F, seed: number, links: Int32Array) => number;
  }
}

export interface Measures {
  /** The margins of x, less the wanted ones. */
  readonly excess: Vector;
  /** The Frobenius norm of x - G. */
  readonly distance: number;
  /** The largest |x - X| / (unit + |G|), with what rounding in y could hide. */
  readonly mismatch: number;
}

/** The kernels for matrices of one shape, and the support that the last sweep found. */
export class Margins {
  private readonly handle: number;

  constructor(
    scope: Scope,
    readonly rows: number,
    readonly cols: number,
  ) {
    this.handle = scope.own(addon.marginsCreate(rows, cols));
  }

  /** A number for each row and each column. */
  vector(): Vector {
    return zeros(this.rows + this.cols);
  }

  /** sums = the margins of X. Records the support, and returns |X|^2. */
  sweep(sums: Vector, G: Vector, y: Vector): number {
    return addon.marginsSweep(this.handle, G, y, sums);
  }

  /** out = the margins of the support. It must come between a sweep and a product. */
  countDegrees(out: Vector): void {
    addon.marginsDegrees(this.handle, out);
  }

  /** out = shift d + the margins of (d_u e' + e d_v') on the support */
  multiply(out: Vector, d: Vector, shift: number): void {
    addon.marginsProduct(this.handle, d, shift, out);
  }

  /** out = max(Z, floor); it may be G. */
  fill(out: Vector, G: Vector, y: Vector, floor: number): void {
    addon.marginsFill(this.handle, G, y, floor, out);
  }

  /** out = Z where `mask` is positive and 0 elsewhere, and sums = its margins; out may be G. */
  restrict(out: Vector, sums: Vector, G: Vector, y: Vector, mask: Vector): void {
    addon.marginsRestrict(this.handle, G, y, mask, out, sums);
  }

  /** A first y, at which the columns have their wanted sums. */
  start(y: Vector, G: Vector, wanted: Vector): void {
    addon.marginsStart(this.handle, G, wanted, y);
  }

  measure(x: Vector, G: Vector, y: Vector, wanted: Vector, unit: number): Measures {
    const [excess, misses] = [this.vector(), zeros(this.cols)];
    const distance = Math.sqrt(addon.marginsMeasure(this.handle, G, y, x, wanted, unit, excess, misses));
    return { excess, distance, mismatch: normInf(misses) };
  }

  /** Shifts y until zero entries connect the support, and returns them as pairs of indices into y. */
  connect(y: Vector, G: Vector, excess: Vector, seed: number, room: Int32Array): Int32Array {
    return room.subarray(0, 2 * addon.marginsConnect(this.handle, G, y, excess, seed, room));
  }
}
