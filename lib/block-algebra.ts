import { type CscArguments, addon } from './addon.js';
import { zeros } from './allocate.js';
import { type Csc, cscArguments } from './csc.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

type Product = (blocks: number, a: Vector, b: Vector, out: Vector) => void;

declare module './addon.js' {
  interface Addon {
    createBlocks: (
      count: number,
      sizes: Int32Array,
      ...rest: [...a: CscArguments, positions: Int32Array]
    ) => number;
    blocksFactor: (blocks: number, a: Vector, l: Vector, d: Vector) => number;
    blocksInvert: (blocks: number, l: Vector, d: Vector, inverse: Vector) => void;
    blocksPencil: (blocks: number, l: Vector, d: Vector, a: Vector, v: Vector, out: Vector) => void;
    blocksAddProduct: Product;
    blocksSymmetricProduct: Product;
    blocksSample: Product;
    blocksAddSchur: Product;
  }
}

/** L D L' of every block. */
export interface BlockFactor {
  readonly l: Vector;
  readonly d: Vector;
}

/**
 * Dense algebra on block-diagonal matrices, whose blocks lie at the start of a vector, each in full and by columns.
 * Column k of `constraints` holds the coefficients of the entry at `positions[k]`, in a lower triangle.
 */
export class BlockAlgebra {
  /** The sum of the blocks' orders. */
  readonly order: number;
  private readonly entries: number;
  private readonly handle: number;

  constructor(scope: Scope, sizes: Int32Array, constraints: Csc, positions: Int32Array) {
    this.handle = scope.own(addon.createBlocks(sizes.length, sizes, ...cscArguments(constraints), positions));
    this.order = sizes.reduce((sum, size) => sum + size, 0);
    this.entries = sizes.reduce((sum, size) => sum + size * size, 0);
  }

  allocateFactor(): BlockFactor {
    return { l: zeros(this.entries), d: zeros(this.order) };
  }

  /** Returns whether every block is positive definite. */
  factor({ l, d }: BlockFactor, a: Vector): boolean {
    return addon.blocksFactor(this.handle, a, l, d) !== 0;
  }

  invert(out: Vector, { l, d }: BlockFactor): void {
    addon.blocksInvert(this.handle, l, d, out);
  }

  /** out = M v for a symmetric M with the eigenvalues of `a` relative to the factored matrix. */
  pencil(out: Vector, { l, d }: BlockFactor, a: Vector, v: Vector): void {
    addon.blocksPencil(this.handle, l, d, a, v, out);
  }

  /** out += a b, for a symmetric b that may be sparse */
  addProduct(out: Vector, a: Vector, b: Vector): void {
    addon.blocksAddProduct(this.handle, a, b, out);
  }

  /** out = the symmetric part of a b, for a symmetric b */
  symmetricProduct(out: Vector, a: Vector, b: Vector): void {
    addon.blocksSymmetricProduct(this.handle, a, b, out);
  }

  /** As `symmetricProduct`, but right only at the constraints' positions. */
  sampledProduct(out: Vector, a: Vector, b: Vector): void {
    addon.blocksSample(this.handle, a, b, out);
  }

  /** Adds <A_i, x A_j z> to the lower triangle of a dense matrix. */
  addSchurComplement(out: Vector, x: Vector, z: Vector): void {
    addon.blocksAddSchur(this.handle, x, z, out);
  }
}
