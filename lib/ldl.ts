import { flags, zeros } from './allocate.js';
import { addon } from './addon.js';
import { type Csc, allocateCsc, cscArguments, transpose, trimmed } from './csc.js';
import { requireMemory, shortfall } from './memory.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

const ORDERINGS = ['best', 'minimum-degree', 'dissection'] as const;

/** Of a factor with its supernodes' padding, of its work space, and of the graph that is ordered. */
const [BYTES_PER_NONZERO, BYTES_PER_ROW, BYTES_PER_EDGE] = [10, 200, 10];
/** A root's entry, its transpose, and a caller's copies of it. */
const ROOT_BYTES = 60;
/** Where there is another method, a factor gets at most this share of the memory. */
const SHARE = 0.6;

/** A column of G joins all its rows, which shows before anything is ordered. */
function requireRoomForGram({ cols, columnStarts }: Csc): void {
  let longest = 0;
  for (let j = 0; j < cols; j++) longest = Math.max(longest, columnStarts[j + 1] - columnStarts[j]);
  requireMemory(BYTES_PER_EDGE * longest ** 2, `A factor with a dense block of order ${longest}`);
}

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
  private isAllocated = false;

  /** Orders and counts. The factor's memory is taken only by the first `factor`. */
  constructor(scope: Scope, { base, gram, ordering = 'best', uses = 1 }: LdlPattern) {
    const n = (base ?? gram)?.rows ?? 0;
    const [b, g] = [base ?? allocateCsc(n, n), gram ?? allocateCsc(n, 0)];
    requireRoomForGram(g);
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

  private get bytes(): number {
    return BYTES_PER_NONZERO * this.nonzeros + BYTES_PER_ROW * this.signs.length;
  }

  /** Whether it has at most this many nonzeros, and leaves room for the rest of a solve. */
  fits(maxNonzeros: number): boolean {
    return this.nonzeros <= maxNonzeros && shortfall(this.bytes / SHARE) === undefined;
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
    if (!this.isAllocated) requireMemory(this.bytes, `A sparse factor of ${this.nonzeros} nonzeros`);
    this.isAllocated = true;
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
    requireMemory(this.bytes + ROOT_BYTES * this.nonzeros, `A root of ${this.nonzeros} nonzeros`);
    const columns = allocateCsc(this.signs.length, this.signs.length, this.nonzeros);
    const cols = addon.ldlRoot(this.handle, columns.values, columns.columnStarts, columns.rowIndices);
    return transpose(trimmed({ ...columns, cols }));
  }

  /** Rows that are left out get 0. out may be b. */
  solve(out: Vector, b: Vector): void {
    addon.ldlSolve(this.handle, b, out);
  }
}
