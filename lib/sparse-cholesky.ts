import { detached } from './allocate.js';
import { isList, readVector } from './check.js';
import type { Csc } from './csc.js';
import { PolyconeError, invalidInput } from './errors.js';
import { Ldl } from './ldl.js';
import { type MatrixLike, readMatrix, readSymmetricMatrix } from './matrix-input.js';
import { guardMemory } from './memory.js';
import { uninterrupted } from './runtime.js';
import { type Scope, scopeFor } from './scope.js';
import { gather, indicesWhere } from './vector.js';

function readColumns(value: unknown, size: number): Csc {
  if (isList(value) && !isList(value[0])) {
    const dense = readVector(value, 'w', size);
    const rowIndices = indicesWhere(size, (i) => dense[i] !== 0);
    const columnStarts = Int32Array.of(0, rowIndices.length);
    return { rows: size, cols: 1, columnStarts, rowIndices, values: gather(dense, rowIndices) };
  }
  const columns = readMatrix(value, 'w');
  if (columns.rows !== size) throw invalidInput(`w has ${columns.rows} rows, but the factor has ${size}.`);
  return columns;
}

/**
 * The Cholesky factorization of a sparse positive definite matrix, which can follow low-rank changes.
 *
 * @example
 * const factor = SparseCholesky.factor([[4, 1], [1, 3]]);
 * factor.update([1, 0]); // now of [[5, 1], [1, 3]]
 * factor.solve([6, 4]); // Float64Array [1, 1]
 * factor.dispose();
 */
export class SparseCholesky {
  readonly size: number;
  readonly #scope: Scope = scopeFor(this);
  #ldl: Ldl | undefined;

  private constructor(a: Csc) {
    this.size = a.rows;
    try {
      this.#ldl = new Ldl(this.#scope, { base: a });
      const row = this.#ldl.factor();
      if (row < 0) return;
      const message = `A is not positive definite: the pivot of row ${row} is negative, or zero to working precision.`;
      throw new PolyconeError('NOT_POSITIVE_DEFINITE', message);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Factors the full symmetric matrix A. */
  static factor(A: MatrixLike): SparseCholesky {
    return guardMemory(() => uninterrupted(() => new SparseCholesky(readSymmetricMatrix(A, 'A'))));
  }

  /** The entries of the triangular factor, with its diagonal. */
  get nonzeros(): number {
    return this.#live().nonzeros;
  }

  /** The x with A x = b. */
  solve(b: ArrayLike<number>): Float64Array {
    const x = readVector(b, 'b', this.size);
    this.#live().solve(x, x);
    return detached(x);
  }

  /** Becomes the factor of A + w w', for a vector w or a matrix of columns. */
  update(w: ArrayLike<number> | MatrixLike): this {
    this.#live().update(readColumns(w, this.size), 1);
    return this;
  }

  /** Becomes the factor of A - w w'. If that is not positive definite, it throws and stays as it was. */
  downdate(w: ArrayLike<number> | MatrixLike): this {
    if (this.#live().update(readColumns(w, this.size), -1)) return this;
    throw new PolyconeError(
      'NOT_POSITIVE_DEFINITE',
      "A - w w' is not positive definite; the factor is unchanged.",
    );
  }

  /** Frees the native memory now, not when the object is collected. */
  dispose(): void {
    this.#scope.dispose();
    this.#ldl = undefined;
  }

  #live(): Ldl {
    if (!this.#ldl) throw new PolyconeError('DISPOSED', 'This factor has been disposed.');
    return this.#ldl;
  }
}
