// A semidefinite program as a user writes it, and its answer. See docs/semidefinite.md.
import type { DenseMatrix } from '../../lib/dense-matrix.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import type { Outcome } from '../core/result.js';

/** `semidefinite` and `symmetric` blocks are square matrices; `nonnegative` and `free` ones are vectors. */
export type BlockKind = 'semidefinite' | 'symmetric' | 'nonnegative' | 'free';

/** Data in the shape of one block: a symmetric matrix, or a vector. */
export type BlockData = MatrixLike | ArrayLike<number>;

/** The value of one block in an answer. */
export type BlockValue = DenseMatrix | Float64Array;

/** One part of the variable X. */
export interface Block {
  /** `semidefinite` unless it is given. */
  kind?: BlockKind;
  size: number;
  /** Bounds on the entries: one number for all, or one for each. */
  lower?: number | BlockData;
  upper?: number | BlockData;
}

/**
 * Sparse symmetric data, as parallel lists. The entry (i, j) stands for (j, i) too, so it is listed once, in either
 * triangle. Repeats add up. In a vector block j equals i. Indices start at 0.
 */
export interface Entries {
  /** All 0 unless it is given. */
  block?: ArrayLike<number>;
  i: ArrayLike<number>;
  j: ArrayLike<number>;
  value: ArrayLike<number>;
}

/** The entries of all the constraints: the k-th belongs to constraint `row[k]`. */
export interface RowEntries extends Entries {
  row: ArrayLike<number>;
}

/** A linear function of X: one matrix if the problem has no `blocks`, else a list with null for an absent block. */
export type Coefficients = MatrixLike | readonly (BlockData | null | undefined)[] | Entries;

/** Constraints as functions. Each block is a flat array, a matrix in full by columns. `out` arrives as zeros. */
export interface ConstraintOperator {
  rows: number;
  /** out = A(X) */
  apply: (X: Float64Array[], out: Float64Array) => void;
  /** out = the sum of y[k] A[k] */
  adjoint: (y: Float64Array, out: Float64Array[]) => void;
}

/** The semidefinite operator of the term <X, Q(X)> / 2 on one block. */
export type QuadraticOperator = { block?: number } & (
  | { entrywise: number | BlockData }
  /** Q(X) = (A X B + B X A) / 2 */
  | { kronecker: readonly [MatrixLike, MatrixLike] }
  /** Q(X) = (A X + X A) / 2 */
  | { lyapunov: MatrixLike }
  | { apply: (X: Float64Array, out: Float64Array) => void }
);

/** The term |B(X) - target|^2 / 2. */
export interface LeastSquaresTerm {
  B: readonly Coefficients[] | RowEntries | ConstraintOperator;
  target: ArrayLike<number>;
}

/** Minimize <C, X> + offset, and any quadratic term, subject to rowLower <= A(X) <= rowUpper and the blocks. */
export interface SdpProblem {
  /** A number is a semidefinite block of that order. Without `blocks` there is one, of the order of the data. */
  blocks?: readonly (number | Block)[];
  C?: Coefficients;
  A?: readonly Coefficients[] | RowEntries | ConstraintOperator;
  /** A(X) = b: short for equal rowLower and rowUpper. */
  b?: ArrayLike<number>;
  rowLower?: number | ArrayLike<number>;
  rowUpper?: number | ArrayLike<number>;
  /** Bounds on the entries of every block that has none of its own. */
  lower?: number | BlockData;
  upper?: number | BlockData;
  Q?: QuadraticOperator | readonly QuadraticOperator[];
  leastSquares?: LeastSquaresTerm;
  offset?: number;
  sense?: 'minimize' | 'maximize';
  rowNames?: readonly string[];
}

/** One line of the run history. The residuals are the method's own estimates. */
export interface HistoryEntry {
  iteration: number;
  seconds: number;
  phase: string;
  primal: number;
  dual: number;
  gap: number;
  objective: number;
}

/** The proof of an `infeasible` or `unbounded` status. */
export interface SdpCertificate {
  /** A Farkas ray, with the signs of a minimization's multipliers; `boundDuals` is its part for entry bounds. */
  rowDuals?: Float64Array;
  boundDuals?: BlockValue[];
  /** A feasible direction along which the objective improves without end. */
  direction?: BlockValue[];
}

/** The signs are such that gradient = A'(rowDuals) + S + boundDuals, so S is negative semidefinite at a maximum. */
export interface SdpResult extends Outcome {
  X: BlockValue[];
  rowDuals: Float64Array;
  S: BlockValue[];
  /** The multipliers of the entry bounds, if the problem has any. */
  boundDuals?: BlockValue[];
  dualObjective: number;
  history: HistoryEntry[];
  certificate?: SdpCertificate;
}
