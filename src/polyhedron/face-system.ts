// The linear system of a face:  (A_RF A_RF' + shift) d = r,  for active rows R and free columns F.
import { flags, zeros } from '../../lib/allocate.js';
import { FREE } from '../../lib/dual-search.js';
import { whereFree } from '../../lib/entrywise.js';
import { unlessTooLarge } from '../../lib/errors.js';
import type { NativeMatrix } from '../../lib/native-matrix.js';
import { GramSsor } from '../../lib/preconditioners.js';
import { checkDeadline } from '../../lib/runtime.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, multiplyEach } from '../../lib/vector.js';
import { type Rules, nonnegative } from '../core/options.js';
import { ConjugateGradient } from '../iterative/conjugate-gradient.js';
import { type AugmentedFactor, analyzeAugmented } from './augmented.js';

export interface FaceParameters {
  /** The most entries that a factor may have; beyond it, conjugate gradients take its place. */
  maxFactorSize: number;
}

/** 1.2 GB, at which one factorization takes minutes. */
export const FACE_RULES: Rules<FaceParameters> = { maxFactorSize: nonnegative(1.5e8) };

export interface FaceSystem {
  /** The shift of each row: the one asked for, or the least that leaves solves some correct digits. */
  readonly shifts: Vector;
  /**
   * Chooses the face, from the states of lib/dual-search.ts. Rows have at most unit length.
   * Free columns count by their `weights`, which are at most 1 and change only together with the shift.
   */
  select(rows: Int8Array, columns: Int8Array, shift: number, weights?: Vector): void;
  /** Rows outside the face get 0; out may be r. An iterative solve stops once the residual has shrunk by `reduction`. Returns the steps taken. */
  solve(out: Vector, r: Vector, reduction: number): number;
  /** In flops; infinite if there is no factor. */
  readonly factorCost: number;
  /** Says that a solve was inaccurate, which updates may have caused. */
  distrust(): void;
}

/** Changing one entry of the factor takes as long as this many flops of a factorization. */
const FLOPS_PER_CHANGED_ENTRY = 8;
/** What a factorization spends outside its dense loops, in flops for each entry of the factor and each row. */
const FLOPS_PER_ENTRY = 50;
const FLOPS_PER_ROW = 800;
const EXPECTED_FACTORIZATIONS = 20;

/** A factor that follows the face by updates, or is computed afresh when that is cheaper. */
class FactoredFace implements FaceSystem {
  readonly shifts: Vector;
  /** The least shift, as a share of a row's diagonal entry. */
  private readonly minShift: number;
  readonly factorCost: number;
  private readonly long: Vector;
  private shift = NaN;
  private isModified = false;

  constructor(
    private readonly factor: AugmentedFactor,
    private readonly A: NativeMatrix,
  ) {
    const { ldl, kept } = factor;
    // Kept columns are divided by the shift, which costs digits that the plain product does not lose.
    this.minShift = kept.length > 0 ? 1e-11 : 2 ** -44;
    this.factorCost = ldl.flops + FLOPS_PER_ENTRY * ldl.nonzeros + FLOPS_PER_ROW * ldl.signs.length;
    this.long = zeros(kept.length > 0 ? ldl.signs.length : 0);
    this.shifts = ldl.shift.fill(-1).subarray(0, A.rows);
  }

  select(rows: Int8Array, columns: Int8Array, shift: number, freeWeights?: Vector): void {
    const { ldl, kept } = this.factor;
    const { signs, weights } = ldl;
    for (let i = 0; i < rows.length; i++) signs[i] = Number(rows[i] !== FREE);
    whereFree(weights, columns, freeWeights);
    for (let k = 0; k < kept.length; k++) {
      signs[rows.length + k] = columns[kept[k]] === FREE ? -1 : 0;
      if (freeWeights) ldl.shift[rows.length + k] = -1 / freeWeights[kept[k]];
    }
    if (shift === this.shift) {
      const cost = ldl.modifyCost();
      if (cost === 0) return;
      this.isModified = true;
      if (FLOPS_PER_CHANGED_ENTRY * cost < this.factorCost && ldl.modify() === 0) return;
    }
    this.shift = NaN;
    this.setShifts(shift);
    ldl.factor();
    this.shift = shift;
    this.isModified = false;
  }

  solve(out: Vector, r: Vector): number {
    const { long, factor } = this;
    if (long.length === 0) factor.ldl.solve(out, r);
    else {
      long.fill(0, r.length).set(r);
      factor.ldl.solve(long, long);
      for (let i = 0; i < out.length; i++) out[i] = long[i];
    }
    return 1;
  }

  distrust(): void {
    if (this.isModified) this.shift = NaN;
  }

  private setShifts(shift: number): void {
    const { shifts, minShift } = this;
    if (shift >= minShift) return void shifts.fill(shift);
    this.A.gramDiagonal(shifts, this.factor.ldl.weights);
    for (let i = 0; i < shifts.length; i++) shifts[i] = Math.max(shift, minShift * (shifts[i] || 1));
  }
}

const MAX_CG_STEPS = 1000;
const MIN_CG_SHIFT = 1e-12;

/** Conjugate gradients with a symmetric Gauss-Seidel preconditioner. */
class IterativeFace implements FaceSystem {
  readonly factorCost = Infinity;
  readonly shifts: Vector;
  private readonly weights: Vector;
  private readonly present: Int8Array;
  private readonly columnWork: Vector;
  private readonly rhs: Vector;
  private readonly ssor: GramSsor;
  private readonly cg: ConjugateGradient;

  constructor(private readonly A: NativeMatrix) {
    [this.weights, this.columnWork] = [zeros(A.cols), zeros(A.cols)];
    [this.shifts, this.rhs] = [zeros(A.rows), zeros(A.rows)];
    this.present = flags(A.rows);
    this.ssor = new GramSsor(A, this.weights, this.shifts);
    this.cg = new ConjugateGradient(A.rows);
  }

  select(rows: Int8Array, columns: Int8Array, shift: number, freeWeights?: Vector): void {
    whereFree(this.weights, columns, freeWeights);
    this.present.set(rows);
    this.shifts.fill(Math.max(shift, MIN_CG_SHIFT));
    this.ssor.refresh(rows);
  }

  solve(out: Vector, r: Vector, reduction: number): number {
    for (let i = 0; i < r.length; i++) this.rhs[i] = this.present[i] ? r[i] : 0;
    return this.cg.solve(out, this.rhs, this.multiply, this.precondition, reduction, MAX_CG_STEPS);
  }

  distrust(): void {}

  private readonly multiply = (out: Vector, v: Vector): void => {
    const { A, columnWork, present, shifts } = this;
    checkDeadline();
    A.multiplyTransposed(columnWork, v);
    A.multiply(out, multiplyEach(columnWork, columnWork, this.weights));
    for (let i = 0; i < out.length; i++) out[i] = present[i] ? out[i] + shifts[i] * v[i] : 0;
  };

  private readonly precondition = (out: Vector, r: Vector): void => this.ssor.apply(out, r);
}

export function createFaceSystem(
  scope: Scope,
  A: NativeMatrix,
  { maxFactorSize }: FaceParameters,
): FaceSystem {
  const analyze = (): AugmentedFactor => analyzeAugmented(scope, A.csc, EXPECTED_FACTORIZATIONS);
  const factor = maxFactorSize > 0 ? unlessTooLarge(analyze) : undefined;
  return factor?.ldl.fits(maxFactorSize) ? new FactoredFace(factor, A) : new IterativeFace(A);
}
