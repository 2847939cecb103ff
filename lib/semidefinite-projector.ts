import { addon } from './addon.js';
import { integers, zeros } from './allocate.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

declare module './addon.js' {
  interface Addon {
    createProjector: (count: number, sizes: Int32Array, offsets: Int32Array) => number;
    projectBlocks: (projector: number, w: Vector, out: Vector, values: Vector, ranks: Int32Array) => void;
    setConePattern: (projector: number, count: number, positions: Int32Array) => void;
    coneJacobian: (projector: number, h: Vector, out: Vector, stretch: number) => void;
    coneJacobianOnPattern: (projector: number, h: Vector, out: Vector) => void;
    coneJacobianDiagonal: (projector: number, out: Vector) => void;
  }
}

/**
 * Projection onto the semidefinite cone, for symmetric blocks that are stored in full, by columns, at `offsets` of
 * one vector. Entries outside the blocks are left alone, and `out` may always be the input. A block with an entry
 * that is not finite gives NaN, as does a Jacobian before the first projection or after an interruption.
 */
export class SemidefiniteProjector {
  /** The eigenvalues of the last projected point, block after block, ascending in each. */
  readonly values: Vector;
  /** How many of each block's eigenvalues are positive. */
  readonly ranks: Int32Array;
  private readonly handle: number;

  constructor(scope: Scope, sizes: Int32Array, offsets: Int32Array) {
    this.handle = scope.own(addon.createProjector(sizes.length, sizes, offsets));
    this.values = zeros(sizes.reduce((sum, size) => sum + size, 0));
    this.ranks = integers(sizes.length);
  }

  /** Reads the lower triangles of w. The result is exactly symmetric. */
  project(w: Vector, out: Vector): void {
    addon.projectBlocks(this.handle, w, out, this.values, this.ranks);
  }

  /**
   * The generalized Jacobian V at the last projected point, times a symmetric h. With `stretch`, the positive
   * eigenvalues count that many times: V(1 + s) gives the inverse of I + s V as I - V(1 + s) s / (1 + s).
   */
  jacobian(h: Vector, out: Vector, stretch = 1): void {
    addon.coneJacobian(this.handle, h, out, stretch);
  }

  /** Fixes a symmetric set of entries by the ascending positions of those in the lower triangles. */
  setPattern(positions: Int32Array): void {
    addon.setConePattern(this.handle, positions.length, positions);
  }

  /** As `jacobian`, for an h that is zero off the pattern. Both vectors hold one matrix entry for each position. */
  jacobianOnPattern(h: Vector, out: Vector): void {
    addon.coneJacobianOnPattern(this.handle, h, out);
  }

  /** An estimate in [0, 1] of the Jacobian's diagonal on the pattern: (Q o Q) Omega (Q o Q)'. */
  jacobianDiagonal(out: Vector): void {
    addon.coneJacobianDiagonal(this.handle, out);
  }
}
