// The cost as a function of a matrix, f(X) = <X, A X B'> + <C, X>, scaled as in Jiang, Liu and Wen.
import { DenseMatrix, multiplyInto } from '../../../lib/dense-matrix.js';
import { symmetricEigenvalues } from '../../../lib/eigen.js';
import { type Vector, combine, normInf } from '../../../lib/vector.js';
import { type Assignment, mixed, termsOf } from './problem.js';

/** The singular values of the skew part of M, ascending. */
export function skewSingularValues(M: DenseMatrix): Vector {
  const square = mixed(M, 0.5, -0.5).multiply(mixed(M, -0.5, 0.5));
  return symmetricEigenvalues(M.rows, square.data).map((value) => Math.sqrt(Math.max(value, 0)));
}

export class Relaxation {
  readonly n: number;
  /** What the problem's costs are divided by. */
  readonly unit: number;
  readonly C: Vector;
  /** Bounds on the eigenvalues of the Hessian, which are exact if A or B is symmetric. */
  readonly leastCurvature: number;
  readonly mostCurvature: number;
  private readonly terms: [DenseMatrix, DenseMatrix][];
  private readonly half: DenseMatrix;
  private readonly whole: DenseMatrix;

  constructor(problem: Assignment) {
    const n = (this.n = problem.n);
    const [sizeOfA, sizeOfB] = [normInf(problem.A.data), normInf(problem.B.data) || 1];
    this.unit = Math.max(sizeOfA * sizeOfB, normInf(problem.C.data) / n) || 1;
    const divided = (M: DenseMatrix, by: number): DenseMatrix =>
      new DenseMatrix(
        n,
        n,
        M.data.map((entry) => entry / by || 0),
      );
    const [A, B] = [divided(problem.A, this.unit / sizeOfB), divided(problem.B, sizeOfB)];
    this.C = divided(problem.C, this.unit).data;
    this.terms = termsOf(A, B).map(([left, right]) => [left, mixed(right, 0, 1)]);
    [this.half, this.whole] = [new DenseMatrix(n, n), new DenseMatrix(n, n)];

    const [alpha, beta] = [A, B].map((M) => symmetricEigenvalues(n, mixed(M, 0.5, 0.5).data));
    const corners = [alpha[0], alpha[n - 1]].flatMap((value) => [value * beta[0], value * beta[n - 1]]);
    const skew = this.terms.length > 1 ? skewSingularValues(A)[n - 1] * skewSingularValues(B)[n - 1] : 0;
    this.leastCurvature = 2 * (Math.min(...corners) - skew);
    this.mostCurvature = 2 * (Math.max(...corners) + skew);
  }

  /** out = the Hessian times X */
  multiply(out: Vector, X: Vector): void {
    const { half, whole } = this;
    this.terms.forEach(([left, right], t) => {
      whole.data.set(X);
      multiplyInto(half, left, whole);
      multiplyInto(whole, half, right);
      combine(out, 1, whole.data, t, t > 0 ? out : whole.data);
    });
  }
}

/** Adds a multiple of the permutation's matrix to X. */
export function addPermutation(X: Vector, weight: number, permutation: Int32Array): Vector {
  permutation.forEach((place, i) => (X[i + place * permutation.length] += weight));
  return X;
}
