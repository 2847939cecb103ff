// The second block of imABCD. With Z eliminated, z minimizes a smooth function with the gradient
//   u = B P(given + B'z) + PULL (z - anchor),
// plus the support function of the rows' bounds. It is optimal where F = u - clip(u - z, lower, upper) vanishes.
import { zeros } from '../../../lib/allocate.js';
import type { Box } from '../../../lib/box.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import {
  type Vector,
  clip,
  combine,
  filled,
  gather,
  indicesWhere,
  multiplyEach,
  norm,
} from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import { operatorNorm } from '../../iterative/lanczos.js';
import { type ConstraintMap, SparseMap, restricted } from '../../semidefinite/constraint-map.js';
import { gramProduct } from '../../semidefinite/normal-equations.js';
import { Momentum } from '../momentum.js';
import type { LeastSquaresProgram } from './program.js';
import { boundMultiplier } from './task.js';

/** The proximal weight, for rows of unit length. A smaller one gives longer steps, but harder subproblems. */
const PULL = 0.2;
/** A step counts if it shrinks F by this factor. */
const PROGRESS = 0.9;
const NEWTON_TRIALS = [1, 0.4];
const MAX_ROUNDS = 20;
const FORCING = 0.1;
const MAX_CG_STEPS = 30;
const MAX_GRADIENT_STEPS = 200;

/** B on the entries that it touches, of which it keeps one of each mirrored pair. */
interface CompactMap {
  readonly positions: Int32Array;
  /** Spoils x. */
  readonly apply: LinearMap;
  readonly adjoint: LinearMap;
}

function compacted(scope: Scope, B: ConstraintMap, length: number): CompactMap {
  if (!(B instanceof SparseMap)) {
    return {
      positions: indicesWhere(length, () => true),
      apply: (out, x) => B.apply(out, x),
      adjoint: (out, z) => B.addAdjoint(out.fill(0), 1, z),
    };
  }
  const matrix = new NativeMatrix(scope, B.matrix);
  return {
    positions: B.positions,
    apply: (out, x) => matrix.multiply(out, multiplyEach(x, x, B.copies)),
    adjoint: (out, z) => matrix.multiplyTransposed(out, z),
  };
}

export class InequalityBlock {
  readonly B: ConstraintMap;
  private readonly compact: CompactMap;
  private readonly box: Box;
  private readonly lower: Vector;
  private readonly upper: Vector;
  /** A diagonal matrix that is at least B B'. */
  private readonly majorant: Vector;
  private readonly cg: ConjugateGradient;
  private readonly anchor: Vector;
  private readonly u: Vector;
  private readonly F: Vector;
  private readonly base: Vector;
  private readonly direction: Vector;
  private readonly isHeld: Vector;
  private readonly work: Vector;
  private readonly given: Vector;
  /** 1 for the entries that are inside their bounds. */
  private readonly isFree: Vector;

  constructor(
    scope: Scope,
    private readonly program: LeastSquaresProgram,
  ) {
    const { inequalities: rows, n } = program;
    this.B = restricted(program.A, rows);
    [this.lower, this.upper] = [gather(program.rowLower, rows), gather(program.rowUpper, rows)];
    [this.anchor, this.u, this.F, this.base, this.direction, this.isHeld] = [0, 0, 0, 0, 0, 0].map((value) =>
      filled(rows.length, value),
    );
    this.compact = compacted(scope, this.B, n * n);
    const { positions } = this.compact;
    const side = (bound: Vector | undefined, none: number): Vector =>
      bound ? gather(bound, positions) : filled(positions.length, none);
    this.box = { lower: side(program.box?.lower, -Infinity), upper: side(program.box?.upper, Infinity) };
    [this.given, this.work, this.isFree] = [
      zeros(positions.length),
      zeros(positions.length),
      zeros(positions.length),
    ];
    this.cg = new ConjugateGradient(rows.length);
    this.majorant = this.findMajorant(scope);
  }

  /** The row sums of |B| |B|', or the norm of B B' for an operator. */
  private findMajorant(scope: Scope): Vector {
    const { B } = this;
    if (!(B instanceof SparseMap))
      return filled(B.rows, operatorNorm(B.rows, gramProduct(scope, B, this.program.G.length)));
    const [columnSums, rowSums] = [zeros(B.positions.length), zeros(B.rows)];
    B.forEach((_, column, value) => (columnSums[column] += B.copies[column] * Math.abs(value)));
    B.forEach((row, column, value) => (rowSums[row] += columnSums[column] * Math.abs(value)));
    return rowSums;
  }

  /** Sets u and F at z, and returns the length of F. */
  private evaluate(z: Vector): number {
    const { compact, work, given, box, isFree, u, F, anchor, lower, upper } = this;
    compact.adjoint(work, z);
    for (let k = 0; k < work.length; k++) {
      const entry = given[k] + work[k];
      work[k] = Math.min(Math.max(entry, box.lower[k]), box.upper[k]);
      isFree[k] = Number(work[k] === entry);
    }
    compact.apply(u, work);
    for (let k = 0; k < z.length; k++) {
      u[k] += PULL * (z[k] - anchor[k]);
      F[k] = clip(z[k], u[k] - upper[k], u[k] - lower[k]);
    }
    return norm(F);
  }

  /** z = the proximal gradient step from `from`, at which u holds. */
  private gradientStep(z: Vector, from: Vector, factor: number): void {
    const { u, lower, upper, majorant } = this;
    for (let k = 0; k < z.length; k++) {
      const curvature = factor * majorant[k] + PULL;
      const value = u[k] - curvature * from[k];
      z[k] = (clip(value, lower[k], upper[k]) - value) / curvature;
    }
  }

  /** out = B V B' v on the rows that are held at a bound, where V drops the entries that are at theirs. */
  private multiply(out: Vector, v: Vector): void {
    const { compact, work, isFree, isHeld } = this;
    compact.adjoint(work, v);
    compact.apply(out, multiplyEach(work, work, isFree));
    for (let k = 0; k < out.length; k++) out[k] = isHeld[k] * (out[k] + PULL * v[k]);
  }

  /** Rows that are not held go to zero. On the others the Newton matrix is symmetric and definite. */
  private newtonStep(z: Vector, size: number): number {
    const { F, base, direction, isHeld, u } = this;
    for (let k = 0; k < z.length; k++) {
      isHeld[k] = F[k] === z[k] ? 0 : 1;
      base[k] = isHeld[k] ? 0 : z[k];
    }
    this.multiply(u, base);
    for (let k = 0; k < z.length; k++) u[k] -= isHeld[k] * F[k];
    const multiply: LinearMap = (out, v) => this.multiply(out, v);
    this.cg.solve(
      direction,
      u,
      multiply,
      (out, v) => out.set(v),
      Math.min(0.5, (FORCING * size) / norm(u)),
      MAX_CG_STEPS,
    );
    combine(direction, 1, direction, -1, base);
    base.set(z);
    for (const step of NEWTON_TRIALS) {
      combine(z, 1, base, step, direction);
      const reached = this.evaluate(z);
      if (reached <= PROGRESS * size) return reached;
    }
    z.set(base);
    return Infinity;
  }

  private acceleratedSteps(z: Vector, size: number): number {
    const momentum = new Momentum(z);
    let reached = this.evaluate(z);
    for (let step = 0; step < MAX_GRADIENT_STEPS && reached > PROGRESS * size; step++) {
      checkDeadline();

      this.gradientStep(z, momentum.ahead, 1);
      momentum.advance(z);
      reached = this.evaluate(momentum.ahead);
    }
    z.set(momentum.ahead);
    return reached;
  }

  /** Newton's method, with accelerated gradient steps wherever it fails. z comes in as the proximal center, and `given` is spoiled. */
  minimize(given: Vector, z: Vector, Z: Vector, slack: number): void {
    gather(given, this.compact.positions, this.given);
    this.anchor.set(z);
    let size = this.evaluate(z);
    // The first round is never skipped, or z would only drift with the momentum.
    for (let round = 0; round < MAX_ROUNDS && size > (round === 0 ? 0 : slack); round++) {
      const reached = this.newtonStep(z, size);
      size = reached < Infinity ? reached : this.acceleratedSteps(z, size);
    }
    this.B.addAdjoint(given, 1, z);
    boundMultiplier(this.program, Z, given);
  }

  /** The block under a majorant that parts every row and entry from the others. D = B'z + Z comes in. */
  splitStep(given: Vector, z: Vector, Z: Vector, D: Vector): void {
    const { B, u, program } = this;
    const factor = program.box && B.rows > 0 ? 2 : 1;
    combine(given, 1, given, 1, D);
    B.apply(u, given);
    combine(given, 1, given, -factor, D);
    B.addAdjoint(given, factor, z);
    boundMultiplier(program, Z, given);
    combine(Z, 1 / factor, Z, 0, Z);
    this.gradientStep(z, z, factor);
  }
}
