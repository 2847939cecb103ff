// The systems of this library have the form  (A W A' + shift) y = r.  A column may instead be kept as an
// unknown of its own, in the quasi-definite matrix  [ A_S W A_S' + shift, A_K ; A_K', -(Q_KK + 1 / W_K) ].
// That is how a quadratic term gets in, and how a dense column stays out of the product.
import { integers } from '../../lib/allocate.js';
import { type Csc, allocateCsc, placesOf, submatrix, transpose, trimmed } from '../../lib/csc.js';
import { unlessTooLarge } from '../../lib/errors.js';
import { Ldl } from '../../lib/ldl.js';
import type { Scope } from '../../lib/scope.js';
import { indicesWhere } from '../../lib/vector.js';

export interface AugmentedFactor {
  /** Its rows are those of A, then the kept columns. Its weights are those of all columns. */
  readonly ldl: Ldl;
  readonly kept: Int32Array;
}

/** A column is a suspect if it is longer than this, and this many times the median. */
export const MIN_DENSE_LENGTH = 40;
const DENSE_RATIO = 10;
/** Keeping columns out costs accuracy, so it has to save this factor in flops. */
const MIN_SAVING = 4;
/** Forming one product of two entries, scattered as it is, takes as long as this many flops of a factorization. */
const FLOPS_PER_PRODUCT = 25;
/** A factorization this cheap is not worth improving. */
const TRIVIAL_FLOPS = 1e6;

function withoutColumns(A: Csc, places: Int32Array, rows: number): Csc {
  const { columnStarts } = A;
  const out = allocateCsc(rows, A.cols, A.values.length);
  let at = 0;
  for (let j = 0; j < A.cols; out.columnStarts[++j] = at) {
    for (let p = columnStarts[j]; places[j] < 0 && p < columnStarts[j + 1]; p++) {
      out.rowIndices[at] = A.rowIndices[p];
      out.values[at++] = A.values[p];
    }
  }
  return trimmed(out);
}

/** [ 0, border ; border', -corner ] */
function bordered(border: Csc, corner: Csc): Csc {
  const m = border.rows;
  const size = m + border.cols;
  const out = allocateCsc(size, size, 2 * border.values.length + corner.values.length);
  let at = 0;
  const append = (from: Csc, j: number, firstRow: number, sign: number): void => {
    for (let p = from.columnStarts[j]; p < from.columnStarts[j + 1]; p++) {
      out.rowIndices[at] = firstRow + from.rowIndices[p];
      out.values[at++] = sign * from.values[p];
    }
  };
  const transposed = transpose(border);
  for (let i = 0; i < m; out.columnStarts[++i] = at) append(transposed, i, m, 1);
  for (let k = 0; k < border.cols; out.columnStarts[m + ++k] = at) {
    append(border, k, 0, 1);
    append(corner, k, m, -1);
  }
  return out;
}

function analyze(scope: Scope, A: Csc, Q: Csc | undefined, kept: Int32Array, uses: number): AugmentedFactor {
  if (kept.length === 0) return { ldl: new Ldl(scope, { gram: A, uses }), kept };
  const places = placesOf(kept, A.cols);
  const border = submatrix(
    A,
    indicesWhere(A.rows, () => true),
    A.rows,
    kept,
  );
  const corner = Q ? submatrix(Q, places, kept.length, kept) : allocateCsc(kept.length, kept.length);
  const gram = withoutColumns(A, places, A.rows + kept.length);
  const ldl = new Ldl(scope, { base: bordered(border, corner), gram, uses });
  ldl.signs.fill(-1, A.rows);
  return { ldl, kept };
}

/**
 * Analyzes the system with the `required` columns kept, and the dense ones too if that pays.
 */
export function analyzeAugmented(
  scope: Scope,
  A: Csc,
  uses: number,
  required: (j: number) => boolean = () => false,
  Q?: Csc,
): AugmentedFactor {
  const lengths = integers(A.cols);
  let longest = 0;
  for (let j = 0; j < A.cols; j++)
    longest = Math.max(longest, (lengths[j] = required(j) ? 0 : A.columnStarts[j + 1] - A.columnStarts[j]));
  const keepingAbove = (limit: number): AugmentedFactor =>
    analyze(
      scope,
      A,
      Q,
      indicesWhere(A.cols, (j) => lengths[j] > limit || required(j)),
      uses,
    );
  if (longest ** 3 / 3 < TRIVIAL_FLOPS) return keepingAbove(Infinity);

  // With far more rows than columns, every column may be dense.
  const median = A.rows > A.cols ? 0 : lengths.toSorted()[A.cols >> 1];
  const limit = Math.max(MIN_DENSE_LENGTH, DENSE_RATIO * median);
  if (longest <= limit) return keepingAbove(Infinity);
  const split = keepingAbove(limit);
  const products = lengths.reduce((sum, length) => sum + (length > limit ? length * length : 0), 0);
  if (MIN_SAVING * split.ldl.flops < longest ** 3 / 3 + FLOPS_PER_PRODUCT * products) return split;
  const plain = unlessTooLarge(() => keepingAbove(Infinity));
  return !plain || MIN_SAVING * split.ldl.flops < plain.ldl.flops ? split : plain;
}
