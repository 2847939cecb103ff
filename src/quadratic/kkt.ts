import { zeros } from '../../lib/allocate.js';
import { type Csc, diagonalOf } from '../../lib/csc.js';
import type { Ldl } from '../../lib/ldl.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, multiplyEach } from '../../lib/vector.js';
import { Refinement } from '../iterative/refinement.js';
import { analyzeAugmented } from '../polyhedron/augmented.js';

const EXPECTED_FACTORIZATIONS = 25;
/** A pivot below this share of its diagonal entry belongs to a dependent row. Lifting it leaves that row alone. */
const PIVOT_FLOOR = 1e-15;
const PIVOT_LIFT = 1e6;

function isCoupled({ columnStarts, rowIndices }: Csc, j: number): boolean {
  const length = columnStarts[j + 1] - columnStarts[j];
  return length > 1 || (length === 1 && rowIndices[columnStarts[j]] !== j);
}

/**
 * The Newton system of a quadratic program, for vectors that hold dx and then dy:
 *
 *   (Q + diag(terms of x)) dx - A' dy = f,     A dx + diag(terms of y) dy = g.
 *
 * An infinite term holds its unknown at 0. A regularized factor solves it roughly, and refinement does the rest,
 * so the terms may also change somewhat after factoring.
 */
export class KktSystem {
  readonly A: NativeMatrix;
  readonly Q: NativeMatrix | undefined;
  readonly ldl: Ldl;
  readonly terms: Vector;
  /** What the present factor was made for, if its owner wants to know it again. */
  label: Int8Array | undefined;
  private readonly kept: Int32Array;
  private readonly diagonal: Vector;
  private readonly reduced: Vector;
  private readonly reducedRows: Vector;
  private readonly columnWork: [Vector, Vector];
  private readonly rowWork: Vector;
  private readonly refinement: Refinement;

  constructor(scope: Scope, A: Csc, Q: Csc | undefined) {
    ({ ldl: this.ldl, kept: this.kept } = analyzeAugmented(
      scope,
      A,
      EXPECTED_FACTORIZATIONS,
      Q && ((j) => isCoupled(Q, j)),
      Q,
    ));
    this.A = new NativeMatrix(scope, A);
    this.Q = Q && new NativeMatrix(scope, Q);
    this.diagonal = Q ? diagonalOf(Q) : zeros(A.cols);
    this.terms = zeros(A.cols + A.rows);
    this.reduced = zeros(this.ldl.signs.length);
    this.reducedRows = this.reduced.subarray(0, A.rows);
    this.columnWork = [zeros(A.cols), zeros(A.cols)];
    this.rowWork = zeros(A.rows);
    this.refinement = new Refinement(this.terms.length);
  }

  /** Whether a row's pivot may come before those of its columns, and so needs more regularization. */
  get isQuasiDefinite(): boolean {
    return this.kept.length > 0;
  }

  factor(primalRegularization: number, dualRegularization: number): void {
    const { terms, kept, diagonal, ldl } = this;
    const { weights, shift, signs } = ldl;
    const { rows: m, cols: n } = this.A;
    this.label = undefined;
    for (let j = 0; j < n; j++) weights[j] = 1 / (diagonal[j] + terms[j] + primalRegularization);
    for (let i = 0; i < m; i++) {
      signs[i] = Number(terms[n + i] < Infinity);
      shift[i] = terms[n + i] + dualRegularization;
    }
    for (let k = 0; k < kept.length; k++) {
      signs[m + k] = -Number(terms[kept[k]] < Infinity);
      shift[m + k] = -(terms[kept[k]] + primalRegularization);
      weights[kept[k]] = 0;
    }
    ldl.factor(PIVOT_FLOOR, PIVOT_LIFT);
  }

  /** Returns the norm of the residual, which it tries to bring below `goal`. `rhs` is cleared on held unknowns. */
  solve(out: Vector, rhs: Vector, goal: number, maxSteps: number): number {
    for (let k = 0; k < rhs.length; k++) if (this.terms[k] === Infinity) rhs[k] = 0;
    return this.refinement.solve(out, rhs, this.multiply, this.approximate, goal, maxSteps);
  }

  private readonly multiply = (out: Vector, v: Vector): void => {
    const { A, Q, terms, rowWork } = this;
    const n = A.cols;
    const [pull, curvature] = this.columnWork;
    const dx = v.subarray(0, n);
    A.multiplyTransposed(pull, v.subarray(n));
    A.multiply(rowWork, dx);
    Q?.multiply(curvature, dx);
    for (let j = 0; j < n; j++) out[j] = terms[j] === Infinity ? 0 : terms[j] * v[j] + curvature[j] - pull[j];
    for (let k = n; k < out.length; k++)
      out[k] = terms[k] === Infinity ? 0 : terms[k] * v[k] + rowWork[k - n];
  };

  private readonly approximate = (out: Vector, rhs: Vector): void => {
    const { A, kept, reduced, reducedRows, terms } = this;
    const { rows: m, cols: n } = A;
    const { weights } = this.ldl;
    const [work] = this.columnWork;
    A.multiply(reducedRows, multiplyEach(work, weights, rhs));
    for (let i = 0; i < m; i++) reduced[i] = rhs[n + i] - reduced[i];
    for (let k = 0; k < kept.length; k++) reduced[m + k] = -rhs[kept[k]];
    this.ldl.solve(reduced, reduced);
    for (let i = 0; i < m; i++) out[n + i] = terms[n + i] === Infinity ? 0 : reduced[i];
    A.multiplyTransposed(work, reducedRows);
    for (let j = 0; j < n; j++) out[j] = terms[j] === Infinity ? 0 : weights[j] * (rhs[j] + work[j]);
    for (let k = 0; k < kept.length; k++) out[kept[k]] = terms[kept[k]] === Infinity ? 0 : reduced[m + k];
  };
}
