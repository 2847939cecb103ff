// All blocks of a variable lie in one flat vector, a matrix in full and by columns, so that the plain dot
// product is the trace inner product.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { requireSize } from '../../lib/limits.js';
import type { Vector } from '../../lib/vector.js';
import type { BlockKind, BlockValue } from './problem.js';

export interface Segment {
  readonly kind: BlockKind;
  readonly size: number;
  readonly isMatrix: boolean;
  readonly offset: number;
  readonly end: number;
}

const isMatrixKind = (kind: BlockKind): boolean => kind === 'semidefinite' || kind === 'symmetric';

export function entriesOf({ kind, size }: { kind: BlockKind; size: number }): number {
  return isMatrixKind(kind) ? size * size : size;
}

export class Layout {
  readonly blocks: Segment[] = [];
  readonly length: number = 0;
  /** The size of the largest block. */
  readonly order: number = 0;

  constructor(shapes: readonly { kind: BlockKind; size: number }[]) {
    for (const { kind, size } of shapes) {
      const offset = this.length;
      this.order = Math.max(this.order, size);
      this.length += entriesOf({ kind, size });
      this.blocks.push({ kind, size, isMatrix: isMatrixKind(kind), offset, end: this.length });
    }
    requireSize(this.length, 'entries', 'The number of entries in the blocks');
  }

  /** The index of the block that holds a position. */
  blockAt(position: number): number {
    let [low, high] = [0, this.blocks.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.blocks[middle].end > position) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The position of the transposed entry. */
  mirror(position: number): number {
    const { isMatrix, offset, size } = this.blocks[this.blockAt(position)];
    const at = position - offset;
    return isMatrix ? offset + (at % size) * size + Math.floor(at / size) : position;
  }

  views(x: Vector): Vector[] {
    return this.blocks.map(({ offset, end }) => x.subarray(offset, end));
  }

  /** Replaces each matrix by the mean of itself and its transpose. */
  symmetrize(x: Vector): void {
    for (const { isMatrix, offset, size } of this.blocks) {
      for (let j = 0; isMatrix && j < size; j++) {
        for (let p = offset + j * size, q = offset + j, i = 0; i < j; i++, p++, q += size)
          x[p] = x[q] = (x[p] + x[q]) / 2;
      }
    }
  }

  /** Writes `factor` times the lower triangles from `at` on, so that lengths are kept. Returns where they end. */
  pack(x: Vector, factor: number, packed: Vector, at: number): number {
    const paired = Math.SQRT2 * factor;
    for (const { isMatrix, offset, size } of this.blocks) {
      for (let j = 0; j < size; j++) {
        const diagonal = offset + (isMatrix ? j * (size + 1) : j);
        packed[at++] = factor * x[diagonal];
        for (let k = 1; isMatrix && k < size - j; k++) packed[at++] = paired * x[diagonal + k];
      }
    }
    return at;
  }

  /** The inverse of `pack`. */
  unpack(x: Vector, factor: number, packed: Vector, at: number): number {
    const paired = Math.SQRT1_2 / factor;
    for (const { isMatrix, offset, size } of this.blocks) {
      for (let j = 0; j < size; j++) {
        const diagonal = offset + (isMatrix ? j * (size + 1) : j);
        x[diagonal] = packed[at++] / factor;
        for (let k = 1; isMatrix && k < size - j; k++)
          x[diagonal + k] = x[diagonal + k * size] = paired * packed[at++];
      }
    }
    return at;
  }

  /** Copies of the blocks, as a user receives them. */
  values(x: Vector): BlockValue[] {
    return this.blocks.map(({ isMatrix, size, offset, end }) => {
      if (!isMatrix) return x.slice(offset, end);
      const matrix = new DenseMatrix(size, size);
      matrix.data.set(x.subarray(offset, end));
      return matrix;
    });
  }
}

/** Where entry (i, j) of a block stands in the lower triangle. */
export function lowerPosition({ isMatrix, offset, size }: Segment, i: number, j: number): number {
  return offset + (isMatrix ? Math.max(i, j) + Math.min(i, j) * size : i);
}
