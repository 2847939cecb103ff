// Turns what the method offers into a true correlation matrix, measures that, and keeps the best.
import { zeros } from '../../../lib/allocate.js';
import { DenseCholesky } from '../../../lib/dense-cholesky.js';
import { symmetricEigenvalues } from '../../../lib/eigen.js';
import { type Vector, clip, dot, norm, scale } from '../../../lib/vector.js';
import type { Residuals } from '../../core/result.js';
import type { Correlation } from './problem.js';

export interface Candidate {
  readonly X: Vector;
  readonly S: Vector;
  /** With the weights as the problem holds them. */
  readonly objective: number;
  readonly residuals: Residuals;
}

/** In units of n times the machine epsilon: how far rounding may move an eigenvalue. */
const ROUNDING = 2;
/** A Farkas ray must contradict the bounds by this share of its terms. */
const PROOF_MARGIN = 1e-10;

export class CorrelationJudge {
  best?: Candidate;
  error = Infinity;
  /** A negative semidefinite matrix whose inner product with X - floor I is positive all over the bounds. */
  ray?: Vector;

  constructor(
    private readonly problem: Correlation,
    readonly tolerance: number,
  ) {}

  /** Whether the eigenvalues clear the floor. A positive floor is never below what rounding can undo. */
  private isValid(X: Vector): boolean {
    const { n, floor } = this.problem;
    const rounding = ROUNDING * n * Number.EPSILON;
    const cholesky = new DenseCholesky(n);
    cholesky.matrix.set(X);
    for (let i = 0; i < n; i++)
      cholesky.matrix[i * (n + 1)] -= floor > 0 ? Math.max(floor - rounding, 2 * rounding) : -rounding;
    return cholesky.factor();
  }

  private clipped(X: Vector): Vector {
    const { box } = this.problem;
    return box ? X.map((entry, k) => clip(entry, box.lower[k], box.upper[k])) : X;
  }

  /** Takes the input, moved into its bounds, if that is all it needs. */
  offerInput(): void {
    const X = this.clipped(this.problem.G);
    if (this.isValid(X)) this.keep(X, zeros(X.length));
  }

  /**
   * Takes a semidefinite matrix whose diagonal is near 1 - floor, and its multiplier, which is kept. Returns the
   * error.
   */
  offer(shifted: Vector, floor: number, S: Vector): number {
    const { n, box } = this.problem;
    // Scaling both sides alike keeps the matrix semidefinite.
    const factors = zeros(n).map((_, i) =>
      shifted[i * (n + 1)] > Number.EPSILON ? Math.sqrt((1 - floor) / shifted[i * (n + 1)]) : 0,
    );
    const X = zeros(n * n);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++)
        X[i + j * n] = i === j ? 1 : clip(shifted[i + j * n] * (factors[i] * factors[j]), -1, 1) || 0;
    }
    const exact = box && this.clipped(X);
    if (exact && this.isValid(exact)) return this.keep(exact, S);
    for (let share = n * Number.EPSILON; share < 8 && !this.isValid(X); share *= 4) {
      scale(X, Math.max(1 - share, 0), X);
      for (let i = 0; i < n; i++) X[i * (n + 1)] = 1;
    }
    return this.keep(X, S);
  }

  private keep(X: Vector, S: Vector): number {
    const candidate = { X, S, ...this.measure(X, S) };
    const { primal, dual, gap } = candidate.residuals;
    const error = Math.max(primal, dual, gap);
    if (!this.best || error <= Math.max(this.error, this.tolerance))
      [this.best, this.error] = [candidate, error >= 0 ? error : Infinity];
    return error;
  }

  /** The dual residual is the move of a gradient step on the Lagrangian, which the bounds may cut short. */
  private measure(X: Vector, S: Vector): Pick<Candidate, 'objective' | 'residuals'> {
    const { n, G, weights, box, floor } = this.problem;
    let [outside, moves, objective, worth, trace] = [0, 0, 0, 0, 0];
    for (let j = 0; j < n; j++) {
      trace += S[j * (n + 1)];
      for (let k = j * (n + 1) + 1; k < (j + 1) * n; k++) {
        const [weight, change] = [weights ? weights[k] : 1, X[k] - G[k]];
        const step = (S[k] - weight * change) / Math.max(weight, 1);
        const inside = box ? clip(X[k], box.lower[k], box.upper[k]) : X[k];
        outside = Math.max(outside, Math.abs(inside - X[k]));
        const isBlocked =
          box !== undefined &&
          (step > 0 ? box.upper[k] < 1 || box.lower[k] === 1 : box.lower[k] > -1 || box.upper[k] === -1);
        moves += 2 * (isBlocked ? clip(step, box.lower[k] - inside, box.upper[k] - inside) : step) ** 2;
        objective += weight * change * change;
        // No correlation moves by more than 2, however far off the input is.
        worth += weight * Math.abs(change) * Math.min(Math.abs(change), 2);
      }
    }
    const gap = Math.abs(dot(S, X) - floor * trace) / (1 + worth);
    return { objective, residuals: { primal: outside, dual: Math.sqrt(moves) / (1 + norm(G)), gap } };
  }

  /** Takes any symmetric matrix, and returns whether it proves the bounds infeasible. */
  offerRay(Y: Vector): boolean {
    const { n, box, floor } = this.problem;
    if (!box) return false;
    const largest = symmetricEigenvalues(n, Y)[n - 1];
    let [least, size] = [0, 0];
    for (let i = 0; i < n; i++) least -= floor * (Y[i * (n + 1)] -= largest);
    for (let k = 0; k < Y.length; k++) {
      least += Y[k] * (Y[k] > 0 ? box.lower[k] : box.upper[k]);
      size += Math.abs(Y[k]);
    }
    if (!(least > PROOF_MARGIN * size)) return false;
    scale(Y, 1 / least, Y);
    this.ray = Y;
    return true;
  }
}
