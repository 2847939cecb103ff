// A convex function that agrees with the cost at every permutation, after Anstreicher and Brixius, "A new bound
// for the quadratic assignment problem based on convex quadratic programming".
//
// Let A = U diag(alpha) U' and B = W diag(beta) W'. Where X is orthogonal, so is Y = U'X W, and subtracting
// (s_i + t_j) Y_ij^2 from <X, A X B> = sum of alpha_i beta_j Y_ij^2 changes it only by the constant sum of s and t.
import { zeros } from '../../../lib/allocate.js';
import { DenseMatrix, multiplyInto, isSymmetric, transposed } from '../../../lib/dense-matrix.js';
import { symmetricEigenpairs } from '../../../lib/eigen.js';
import { type Vector, dot, multiplyEach, normInf } from '../../../lib/vector.js';
import type { BirkhoffProgram } from '../../nearest/stochastic/birkhoff-alm.js';
import { type Assignment, mixed } from './problem.js';
import { skewSingularValues } from './relaxation.js';
import { roundingSlack } from './simple-bounds.js';

/** Singular values that come from the eigenvalues of a square are uncertain by this share of the largest. */
const SINGULAR_VALUE_ERROR = 1e-7;

/** An orthonormal basis of the vectors that sum to zero: all but one column of a reflector. */
function centeredBasis(n: number): DenseMatrix {
  const basis = new DenseMatrix(n, n - 1);
  for (let j = 0; j < n - 1; j++) {
    basis.data.fill(-1 / (n + Math.sqrt(n)), j * n, (j + 1) * n)[j * n] = -1 / Math.sqrt(n);
    basis.data[j * n + j + 1] += 1;
  }
  return basis;
}

/** Of a symmetric M, or of its restriction to the span of a basis. */
function spectrum(M: DenseMatrix, basis?: DenseMatrix): { values: Vector; vectors: DenseMatrix } {
  const { rows: order, data } = basis ? transposed(basis).multiply(M).multiply(basis) : M;
  const { values, vectors } = symmetricEigenpairs(order, data);
  const inBasis = new DenseMatrix(order, order, vectors);
  return { values, vectors: basis ? basis.multiply(inBasis) : inBasis };
}

/** With alpha ascending and beta descending: twice alpha_i beta_j - s_i - t_j, which is zero where i = j and never less. */
function curvatures(alpha: Vector, beta: Vector): Vector {
  const order = alpha.length;
  const [t, out] = [zeros(order), zeros(order * order)];
  // Any slope between the two alphas would do. The middle one keeps the most curvature on both sides.
  for (let j = 1; j < order; j++) t[j] = t[j - 1] + ((alpha[j - 1] + alpha[j]) / 2) * (beta[j] - beta[j - 1]);
  for (let j = 0; j < order; j++)
    for (let i = 0; i < order; i++)
      out[i + j * order] = 2 * Math.max(0, alpha[i] * (beta[j] - beta[i]) + t[i] - t[j]);
  return out;
}

/** The skew parts of A and B meet only each other. By von Neumann's trace inequality they cost at least this. */
function skewBound({ n, A, B }: Assignment): number {
  if (isSymmetric(A) || isSymmetric(B)) return 0;
  const [left, right] = [skewSingularValues(A), skewSingularValues(B)];
  return -dot(left, right) - n * SINGULAR_VALUE_ERROR * left[n - 1] * right[n - 1];
}

function rowSums({ rows: n, data }: DenseMatrix): Vector {
  const sums = zeros(n);
  data.forEach((entry, k) => (sums[k % n] += entry));
  return sums;
}

/**
 * `isProjected` first takes out the part of X that its sums fix, as Anstreicher and Brixius do. Li, Sun and Toh
 * leave it in, which gives a far weaker bound.
 */
export function convexRelaxation(problem: Assignment, isProjected: boolean): BirkhoffProgram {
  const { n } = problem;
  const [A, B] = [mixed(problem.A, 0.5, 0.5), mixed(problem.B, 0.5, 0.5)];
  const basis = isProjected ? centeredBasis(n) : undefined;
  const { values: alpha, vectors: U } = spectrum(A, basis);
  const { values: negated, vectors: W } = spectrum(mixed(B, -1), basis);
  const beta = negated.map((value) => -value);
  const C = problem.C.data.slice();
  let offset = dot(alpha, beta) + skewBound(problem) - roundingSlack(problem);
  if (isProjected) {
    const [a, b] = [rowSums(A), rowSums(B)];
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) C[i + j * n] += (2 * a[i] * b[j]) / n;
    offset -= (a.reduce((x, y) => x + y) * b.reduce((x, y) => x + y)) / n ** 2;
  }

  const [weights, Ut, Wt] = [curvatures(alpha, beta), transposed(U), transposed(W)];
  const [whole, half, Y] = [
    new DenseMatrix(n, n),
    new DenseMatrix(n, U.cols),
    new DenseMatrix(U.cols, U.cols),
  ];
  const multiply = (out: Vector, X: Vector): void => {
    whole.data.set(X);
    multiplyInto(half, whole, W);
    multiplyInto(Y, Ut, half);
    multiplyEach(Y.data, Y.data, weights);
    multiplyInto(half, U, Y);
    multiplyInto(whole, half, Wt);
    out.set(whole.data);
  };
  return { n, multiply, curvature: normInf(weights), C, offset };
}
