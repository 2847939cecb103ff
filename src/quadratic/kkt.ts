import { zeros } from '../../lib/allocate.js';
import { type Csc, diagonalOf } from '../../lib/csc.js';
import { clearHeld, heldProduct, heldSum } from '../../lib/entrywise.js';
import type { Ldl } from '../../lib/ldl.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combine, multiplyEach } from '../../lib/vector.js';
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
  private readonly columnTerms: Vector;
  private readonly rowTerms: Vector;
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
    [this.columnTerms, this.rowTerms] = [this.terms.subarray(0, A.cols), this.terms.subarray(A.cols)];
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
    this.label = undefined;
    this.weighColumns(primalRegularization);
    this.shiftRows(dualRegularization);
    this.shiftKept(primalRegularization);
    this.ldl.factor(PIVOT_FLOOR, PIVOT_LIFT);
  }

  // Each long loop has a function of its own: V8 compiles a function during its first loop, and throws that away
  // at the next.
  private weighColumns(regularization: number): void {
    const { diagonal, columnTerms } = this;
    const { weights } = this.ldl;
    for (let j = 0; j < weights.length; j++) weights[j] = 1 / (diagonal[j] + columnTerms[j] + regularization);
  }

  private shiftRows(regularization: number): void {
    const { rowTerms } = this;
    const { shift, signs } = this.ldl;
    for (let i = 0; i < rowTerms.length; i++) {
      signs[i] = rowTerms[i] < Infinity ? 1 : 0;
      shift[i] = rowTerms[i] + regularization;
    }
  }

  private shiftKept(regularization: number): void {
    const { terms, kept } = this;
    const { weights, shift, signs } = this.ldl;
    for (let k = 0, i = this.A.rows; k < kept.length; k++, i++) {
      signs[i] = terms[kept[k]] < Infinity ? -1 : 0;
      shift[i] = -(terms[kept[k]] + regularization);
      weights[kept[k]] = 0;
    }
  }

  /** Returns the norm of the residual, which it tries to bring below `goal`. `rhs` is cleared on held unknowns. */
  solve(out: Vector, rhs: Vector, goal: number, maxSteps: number): number {
    clearHeld(rhs, this.terms);
    return this.refinement.solve(out, rhs, this.multiply, this.approximate, goal, maxSteps);
  }

  private readonly multiply = (out: Vector, v: Vector): void => {
    const { A, Q, rowWork } = this;
    const [pull, curvature] = this.columnWork;
    const dx = v.subarray(0, A.cols);
    const dy = v.subarray(A.cols);
    A.multiplyTransposed(pull, dy);
    A.multiply(rowWork, dx);
    if (Q) {
      Q.multiply(curvature, dx);
      combine(pull, 1, pull, -1, curvature);
    }
    heldProduct(out.subarray(0, A.cols), this.columnTerms, dx, -1, pull);
    heldProduct(out.subarray(A.cols), this.rowTerms, dy, 1, rowWork);
  };

  private readonly approximate = (out: Vector, rhs: Vector): void => {
    const { A, kept, reduced, reducedRows, terms } = this;
    const { rows: m, cols: n } = A;
    const { weights } = this.ldl;
    const [work] = this.columnWork;
    const inColumns = rhs.subarray(0, n);
    A.multiply(reducedRows, multiplyEach(work, weights, inColumns));
    combine(reducedRows, 1, rhs.subarray(n), -1, reducedRows);
    for (let k = 0; k < kept.length; k++) reduced[m + k] = -rhs[kept[k]];
    this.ldl.solve(reduced, reduced);
    out.set(reducedRows, n);
    clearHeld(out.subarray(n), this.rowTerms);
    A.multiplyTransposed(work, reducedRows);
    heldSum(out.subarray(0, n), this.columnTerms, weights, inColumns, work);
    for (let k = 0; k < kept.length; k++) out[kept[k]] = terms[kept[k]] === Infinity ? 0 : reduced[m + k];
  };
}
