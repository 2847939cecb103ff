// The LU factor of a square choice B of a matrix's columns. See native/sparse/basis.h.
import { type CscArguments, addon } from './addon.js';
import { integers } from './allocate.js';
import { type Csc, cscArguments } from './csc.js';
import { requireMemory } from './memory.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

declare module './addon.js' {
  interface Addon {
    basisCreate: (...a: [...CscArguments, room: number, updates: number]) => number;
    basisFactor: (basis: number, wanted: Int8Array, leastPivot: number, basic: Int32Array) => number;
    basisSolve: (basis: number, x: Vector) => void;
    basisSolveTransposed: (basis: number, x: Vector) => void;
    basisReplace: (basis: number, place: number, solved: Vector) => number;
  }
}

/** Rounding errors add up over replacements. */
const MAX_UPDATES = 100;
/** A factor with more entries than this many times the matrix's, plus SPARE, makes each step too dear. */
const MAX_FILL = 6;
const SPARE = 20000;
const MAX_ROOM = 2 ** 29;
/** A new factorization takes as long as solves spend on this many times its entries and rows. */
const FACTOR_COST = 15;
const BYTES_PER_ENTRY = 12;

export class BasisFactor {
  /** The column at each place of B, or -1 for minus the unit vector there. */
  readonly basic: Int32Array;
  private readonly handle: number;
  private entries = 0;
  private updates = 0;
  /** The entries of replacements, summed over the steps since the factorization. */
  private burden = 0;

  constructor(scope: Scope, A: Csc) {
    const room = Math.min(MAX_FILL * A.values.length + SPARE, MAX_ROOM);
    requireMemory(BYTES_PER_ENTRY * room, `A basis of order ${A.rows}`);
    this.basic = integers(A.rows);
    this.handle = scope.own(addon.basisCreate(...cscArguments(A), room, MAX_UPDATES));
  }

  /** Takes as many `wanted` columns as have a pivot of this share of their size. Returns false if it fills in too much. */
  factor(wanted: Int8Array, leastPivot: number): boolean {
    this.entries = addon.basisFactor(this.handle, wanted, leastPivot, this.basic);
    this.updates = this.burden = 0;
    return this.entries >= 0;
  }

  solve(x: Vector): void {
    addon.basisSolve(this.handle, x);
  }

  solveTransposed(x: Vector): void {
    addon.basisSolveTransposed(this.handle, x);
  }

  /** `solved` is the inverse of B times the new column. Returns false if it is time to factor anew instead. */
  replace(place: number, column: number, solved: Vector): boolean {
    this.basic[place] = column;
    if (++this.updates > MAX_UPDATES || this.burden > FACTOR_COST * (this.entries + this.basic.length))
      return false;
    const used = addon.basisReplace(this.handle, place, solved);
    this.burden += used - this.entries;
    return used >= 0;
  }
}
