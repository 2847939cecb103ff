// The problem that RNNAL works on, and its dual slack.
import { copyOf, flags, integers, zeros } from '../../../../lib/allocate.js';
import { symmetricEigenpairs } from '../../../../lib/eigen.js';
import { ENTRY, type EntryConditions, outerProduct, rowProduct } from '../../../../lib/factor-rows.js';
import { transposeFlat } from '../../../../lib/flat-matrix.js';
import { type Vector, combine } from '../../../../lib/vector.js';
import type { SdpPoint } from '../../../semidefinite/residuals.js';

/** Minimize <cost, Y> over semidefinite Y with Y(0, 0) = 1, K Y = 0, Y(i, i) = Y(0, i) for binary i, and the entries' kinds. */
export interface Lifted extends EntryConditions {
  readonly isBinary: Int8Array;
  /** The rows of K = [-b A], one after another. */
  readonly equalities: Vector;
}

/** The multipliers of the entries, of the binary rows, and of the corner. The last is the dual objective. */
export interface LiftedDual {
  readonly W: Vector;
  readonly binary: Vector;
  readonly corner: number;
}

/** A relaxation in this form, and the way between its points and the program's. */
export interface LiftedForm {
  readonly problem: Lifted;
  /** What the trace of Y counts as in the valid bound, given its true value. */
  trace(actual: number): number;
  point(Y: Vector, dual: LiftedDual): SdpPoint;
  start(point: SdpPoint): { Y: Vector; W: Vector };
}

/** A direction in which rows of unit length have a smaller squared extent is taken for a dependence among them. */
const DEPENDENCE = 1e-13;

/** basis = transform rows  has orthonormal rows that span the given ones. */
export function orthonormalRows(
  rows: Vector,
  length: number,
): { basis: Vector; transform: Vector; rank: number } {
  const count = rows.length / length;
  if (count === 0) return { basis: rows, transform: rows, rank: 0 };
  const { values, vectors } = symmetricEigenpairs(count, outerProduct(zeros(count ** 2), count, rows));
  const rank = values.filter((value) => value > DEPENDENCE * values[count - 1]).length;
  const first = count - rank;
  const transform = vectors
    .slice(first * count)
    .map((entry, at) => entry / Math.sqrt(values[first + Math.floor(at / count)]));
  return { basis: rowProduct(zeros(rank * length), rank, transform, rows), transform, rank };
}

/** The cost less the terms of these multipliers. */
export function partialSlack({ order, cost }: Lifted, { W, binary, corner }: LiftedDual): Vector {
  const S = zeros(cost.length);
  combine(S, 1, cost, -1, W);
  S[0] -= corner;
  for (let i = 1; i < order; i++) {
    S[i * (order + 1)] -= binary[i];
    S[i] = S[i * order] += binary[i] / 2;
  }
  return S;
}

/**
 * Projects S on the null space of K from both sides, in place, by subtracting the symmetric part of K'L. Returns L,
 * the multipliers of K Y = 0.
 */
export function absorbEqualities({ order, equalities }: Lifted, S: Vector): Vector {
  const { basis, transform, rank } = orthonormalRows(equalities, order);
  if (rank === 0) return zeros(equalities.length);
  const L = rowProduct(zeros(basis.length), rank, basis, S);
  const inner = rowProduct(zeros(rank ** 2), rank, L, transposeFlat(order, basis));
  combine(L, 2, L, -1, rowProduct(zeros(basis.length), rank, inner, basis));
  const term = rowProduct(zeros(S.length), order, basis, L, true);
  for (let j = 0; j < order; j++)
    for (let i = j; i < order; i++)
      S[j + i * order] = S[i + j * order] -= (term[i + j * order] + term[j + i * order]) / 2;
  return rowProduct(zeros(equalities.length), equalities.length / order, transform, L, true);
}

/** The leading part of a square matrix, or the matrix among zeros. */
export function withOrder(matrix: Vector, order: number, wanted: number): Vector {
  if (order === wanted) return copyOf(matrix);
  const [out, shared] = [zeros(wanted ** 2), Math.min(order, wanted)];
  for (let j = 0; j < shared; j++) out.set(matrix.subarray(j * order, j * order + shared), j * wanted);
  return out;
}

/** The same relaxation with A x + s = b = A x - t for nonnegative s and t. Its variety has no singular points. */
export function slackForm(problem: Lifted): Lifted {
  const { basis, rank } = orthonormalRows(problem.equalities, problem.order);
  const order = problem.order + 2 * rank;
  const [kinds, isBinary, equalities] = [flags(order ** 2), flags(order), zeros(2 * rank * order)];
  kinds.fill(ENTRY.nonnegative);
  for (let j = 0; j < problem.order; j++)
    kinds.set(problem.kinds.subarray(j * problem.order, (j + 1) * problem.order), j * order);
  isBinary.set(problem.isBinary);
  for (let k = 0; k < 2 * rank; k++) {
    equalities.set(basis.subarray((k % rank) * problem.order, ((k % rank) + 1) * problem.order), k * order);
    equalities[k * order + problem.order + k] = k < rank ? 1 : -1;
  }
  return {
    order,
    cost: withOrder(problem.cost, problem.order, order),
    kinds,
    listed: integers(0),
    isBinary,
    equalities,
  };
}
