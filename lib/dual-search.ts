// The exact line search on the dual of a projection. See native/search/breakpoints.h.
import { zeros } from './allocate.js';
import { addon } from './addon.js';
import type { Box } from './box.js';
import type { NativeMatrix } from './native-matrix.js';
import type { Vector } from './vector.js';

// The state of a row or column. At a side, it is also the sign that the multiplier must have.
export const FREE = 0;
export const AT_LOWER = 1;
export const AT_UPPER = -1;
export const FIXED = 2;

export interface DualPoint extends Box {
  /** The point plus A' multipliers. */
  readonly z: Vector;
  /** z on free columns, and a bound on the others. */
  readonly x: Vector;
  readonly multipliers: Vector;
  readonly columns: Int8Array;
  readonly rows: Int8Array;
  readonly gradient: Vector;
}

export class DualSearch {
  private readonly report = zeros(3);

  constructor(private readonly a: NativeMatrix) {}

  /** At the start of the last search. */
  get slope(): number {
    return this.report[0];
  }

  get curvature(): number {
    return this.report[1];
  }

  /** How many rows and columns the last search left in another state. */
  get changes(): number {
    return this.report[2];
  }

  /**
   * Moves the point to the maximum along the direction, less the proximal term sum(shift move^2) / 2, and
   * returns the step. `relaxed` lets free columns pass their bounds. The gradient is not updated.
   */
  run(p: DualPoint, direction: Vector, shift: Vector, maxStep: number, relaxed: boolean): number {
    // prettier-ignore
    return addon.dualSearch(
      this.a.handle, p.lower, p.upper, p.z, p.x, p.multipliers, p.columns, p.rows,
      direction, p.gradient, shift, maxStep, relaxed ? 1 : 0, this.report,
    );
  }
}
