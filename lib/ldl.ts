import { flags, zeros } from './allocate.js';
import { addon } from './addon.js';
import { type Csc, allocateCsc, cscArguments, transpose, trimmed } from './csc.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

const ORDERINGS = ['best', 'minimum-degree', 'dissection'] as const;

export interface LdlPattern {
  /** B, with both triangles. */
  readonly base?: Csc;
  /** G */
  readonly gram?: Csc;
  readonly ordering?: (typeof ORDERINGS)[number];
  /** How many factorizations to expect; more of them justify a costlier ordering. */
  readonly uses?: number;
}

/**
 * Sparse L D L' of B + G diag(weights) G' + diag(shift), which must be positive definite or quasi-definite.
 * Set `weights`, `shift` and `signs`, then call `factor` or `modify`.
 */
export class Ldl {
  readonly weights: Vector;
  readonly shift: Vector;
  /** The sign of each row's pivot, or 0 to leave the row out. */
  readonly signs: Int8Array;
  private readonly handle: number;

  /** Orders and counts. The factor's memory is taken only by the first `factor`. */
  constructor(scope: Scope, { base, gram, ordering = 'best', uses = 1 }: LdlPattern) {
    const n = (base ?? gram)?.rows ?? 0;
    const [b, g] = [base ?? allocateCsc(n, n), gram ?? allocateCsc(n, 0)];
    this.weights = zeros(g.cols);
    this.shift = zeros(n);
    this.signs = flags(n).fill(1);
    this.handle = scope.own(
      addon.ldlAnalyze(...cscArguments(b), ...cscArguments(g), ORDERINGS.indexOf(ordering), uses),
    );
  }

  get nonzeros(): number {
    return addon.ldlNonzeros(this.handle);
  }

  /** Of one factorization. */
  get flops(): number {
    return addon.ldlFlops(this.handle);
  }

  /**
   * A pivot of the wrong sign, or smaller than half its shift or than `relative` times its diagonal entry, is
   * raised to `lift` times that floor. Returns the row of the first such pivot, or -1.
   */
  factor(relative = 4 * Number.EPSILON, lift = 1): number {
    return addon.ldlFactor(this.handle, this.weights, this.shift, this.signs, relative, lift);
  }

  /** About how many entries `modify` would change. */
  modifyCost(): number {
    return addon.ldlModifyCost(this.handle, this.weights, this.shift, this.signs);
  }

  /**
   * Reaches the present weights and rows by updates; only rows that are added take their new shift.
   * Returns how many pivots lost all their digits.
   */
  modify(): number {
    return addon.ldlModify(this.handle, this.weights, this.shift, this.signs);
  }

  /** Adds sign C C' to a positive definite B. Returns false, with nothing changed, if it would not stay so. */
  update(columns: Csc, sign: 1 | -1): boolean {
    return addon.ldlUpdate(this.handle, ...cscArguments(columns), sign) !== 0;
  }

  /** For a semidefinite matrix: an R with as many rows as its rank, for which R'R is the matrix. */
  root(): Csc {
    const columns = allocateCsc(this.signs.length, this.signs.length, this.nonzeros);
    const cols = addon.ldlRoot(this.handle, columns.values, columns.columnStarts, columns.rowIndices);
    return transpose(trimmed({ ...columns, cols }));
  }

  /** Rows that are left out get 0. out may be b. */
  solve(out: Vector, b: Vector): void {
    addon.ldlSolve(this.handle, b, out);
  }
}
