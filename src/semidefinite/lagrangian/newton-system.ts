// The semismooth Newton equations in y and W, by conjugate gradients. With Q they are those of Li, Sun and Toh,
// "QSDPNAL". Their matrix is unsymmetric, but self-adjoint in the inner product y'y + <W, Q W>, so CG still serves:
// a vector carries Q W beside W.
import { zeros } from '../../../lib/allocate.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, combine, divideEach, dot, filled, multiplyEach, scale } from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import { SparseMap } from '../constraint-map.js';
import type { LagrangianState } from './state.js';

const MAX_CG_STEPS = 300;
/** The diagonal gets sigma times a weight times the gradient's length. The weight follows the line searches. */
const FIRST_WEIGHT = 1e-2;
const LEAST_WEIGHT = 1e-8;
const GREATEST_WEIGHT = 1;
const WEIGHT_CHANGE = 3;
const MAX_DAMPING = 1e-4;
/** The estimated diagonal is rough, so this multiple of its mean is added. */
const DIAGONAL_FLOOR = 1;
/**
 * The inner product cannot see the null space of Q, where CG's vectors would grow until they drown the rest. So CG
 * takes Q plus this share of its size times the identity. Anything from 1e-12 to 1e-4 does about as well.
 */
const LIFT = 1e-8;

interface Parts {
  readonly all: Vector;
  readonly y: Vector;
  readonly W?: Vector;
  readonly QW?: Vector;
}

export class NewtonSystem {
  readonly gradient: Parts;
  readonly direction: Parts;
  private weight = FIRST_WEIGHT;
  private readonly cg: ConjugateGradient;
  private readonly diagonal: Vector;
  private readonly onPattern?: { matrix: NativeMatrix; copies: Vector; given: Vector; found: Vector };

  constructor(private readonly state: LagrangianState) {
    const { A, Q, layout } = state.form;
    const size = A.rows + (Q ? 2 * layout.length : 0);
    [this.gradient, this.direction] = [this.partsOf(zeros(size)), this.partsOf(zeros(size))];
    this.cg = new ConjugateGradient(size, Q ? (u, v) => this.inner(u, v) : dot);
    this.diagonal = filled(A.rows, 1);
    if (!(A instanceof SparseMap)) return;
    state.cone.setPattern(A.positions);
    const [given, found] = [zeros(A.matrix.cols), zeros(A.matrix.cols)];
    this.onPattern = { matrix: new NativeMatrix(state.scope, A.matrix), copies: A.copies, given, found };
  }

  private partsOf(all: Vector): Parts {
    const { A, Q, layout } = this.state.form;
    if (!Q) return { all, y: all };
    const middle = A.rows + layout.length;
    return { all, y: all.subarray(0, A.rows), W: all.subarray(A.rows, middle), QW: all.subarray(middle) };
  }

  private inner(u: Vector, v: Vector): number {
    const [left, right] = [this.partsOf(u), this.partsOf(v)];
    return dot(left.y, right.y) + (left.W ? dot(left.W, right.QW!) : 0);
  }

  get gradientNorm(): number {
    return Math.sqrt(Math.max(this.inner(this.gradient.all, this.gradient.all), 0));
  }

  /** Fills in the gradient's part in W. */
  completeGradient(): void {
    const { W, QW } = this.gradient;
    if (!W || !QW) return;
    combine(W, 1, this.state.W!, -1, this.state.x);
    this.applyLifted(QW, W);
  }

  private applyLifted(out: Vector, W: Vector): void {
    const { Q, sizeOfQ } = this.state.form;
    Q!.apply(out, W);
    combine(out, 1, out, LIFT * sizeOfQ, W);
  }

  private multiply(out: Parts, d: Parts): void {
    const { form, cone, sigma, work, spare } = this.state;
    if (this.onPattern && !d.QW) {
      const { matrix, copies, given, found } = this.onPattern;
      matrix.multiplyTransposed(given, d.y);
      cone.jacobianOnPattern(found, given);
      return matrix.multiply(out.y, multiplyEach(found, found, copies, sigma));
    }
    if (d.QW) scale(work, -sigma, d.QW);
    else work.fill(0);
    form.A.addAdjoint(work, sigma, d.y);
    cone.jacobian(spare, work);
    form.A.apply(out.y, spare);
    if (!out.W || !out.QW) return;
    combine(out.W, 1, d.W!, -1, spare);
    this.applyLifted(out.QW, out.W);
  }

  private preconditioner(damping: number): LinearMap {
    const { state, diagonal, onPattern } = this;
    const { form, sigma, cone } = state;
    const system = state.normalEquationsOf(form.A);
    let rows: LinearMap = (out, v) => void divideEach(out, v, diagonal);
    if (system.kind === 'direct') {
      rows = (out, v) => {
        system.solve(out, v, 0);
        scale(out, 1 / sigma, out);
      };
    } else if (onPattern) {
      cone.jacobianDiagonal(onPattern.found);
      onPattern.matrix.gramDiagonal(
        diagonal,
        multiplyEach(onPattern.found, onPattern.found, onPattern.copies, sigma),
      );
      const floor =
        damping + (DIAGONAL_FLOOR * diagonal.reduce((sum, entry) => sum + entry, 0)) / diagonal.length;
      for (let i = 0; i < diagonal.length; i++) diagonal[i] += floor;
    } else diagonal.fill(sigma);
    return (out, v) => {
      if (form.Q) out.set(v);
      rows(this.partsOf(out).y, this.partsOf(v).y);
    };
  }

  /** As in Levenberg and Marquardt's method: less damping after a full step, and more after a short one. */
  learn(step: number): void {
    const weight = step === 1 ? this.weight / WEIGHT_CHANGE : this.weight / step;
    this.weight = Math.min(Math.max(weight, LEAST_WEIGHT), GREATEST_WEIGHT);
  }

  /** Finds the direction, and returns the CG steps taken. */
  solve(reduction: number, proximalWeight: number): number {
    const { state, gradient, direction } = this;
    const damping = proximalWeight + state.sigma * Math.min(MAX_DAMPING, this.weight * this.gradientNorm);
    const multiply: LinearMap = (out, d) => {
      checkDeadline();
      const [product, given] = [this.partsOf(out), this.partsOf(d)];
      this.multiply(product, given);
      combine(product.y, 1, product.y, damping, given.y);
    };
    const steps = this.cg.solve(
      direction.all,
      gradient.all,
      multiply,
      this.preconditioner(damping),
      reduction,
      MAX_CG_STEPS,
    );
    scale(direction.all, -1, direction.all);
    if (direction.W) state.form.Q!.apply(direction.QW!, direction.W);
    state.effort += 1 + steps * (state.cone.productCost + (state.form.Q ? 0.3 : 0));
    return steps;
  }
}
