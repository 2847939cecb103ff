// A preconditioner for the Newton system of a face, from a sparse factor of  [H + shift, A'; A, 0].
import { type Csc, allocateCsc, diagonalOf, sideBySide, stacked, transpose } from '../../../lib/csc.js';
import { zeros } from '../../../lib/allocate.js';
import { FREE } from '../../../lib/dual-search.js';
import { unlessTooLarge } from '../../../lib/errors.js';
import { Ldl } from '../../../lib/ldl.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, normInf } from '../../../lib/vector.js';
import type { Region } from '../region.js';

/**
 * As shares of a diagonal entry: the least shift, and the first one for a matrix that is not positive definite.
 * A variable without curvature has at least the latter, as a share of the largest entry.
 */
const [LEAST_SHIFT, FIRST_SHIFT] = [1e-10, 1e-4];
const SHIFT_GROWTH = 10;
const MAX_SHIFT = 1e6;
/** The rows' pivots, as a share of their natural size. It is small, but leaves a factor half its digits. */
const ROW_SHIFT = 1e-8;
/** A factorization does about this many flops in the time of one entry of a sparse product. */
const FLOPS_PER_ENTRY = 20;
/** A factor that costs more conjugate gradient steps than this is not worth having. */
const MAX_COST_IN_STEPS = 2000;

export class FaceFactor {
  /** Set once a factor has turned out too large or too slow. */
  isHopeless = false;
  private readonly own: Scope;
  private ldl: Ldl | undefined;
  private diagonal = zeros(0);
  private readonly long: Vector;
  private largest = 1;
  private shift = 0;

  constructor(
    scope: Scope,
    private readonly region: Region,
    private readonly maxSize: number,
  ) {
    this.own = scope.part();
    this.long = zeros(region.lower.length + (region.face?.A.rows ?? 0));
  }

  get isReady(): boolean {
    return this.ldl !== undefined;
  }

  /** Takes a new Hessian. `refresh` must follow. */
  load(H: Csc): void {
    const A = this.region.face?.A;
    const base = A ? sideBySide(stacked(H, A), stacked(transpose(A), allocateCsc(A.rows, A.rows))) : H;
    this.own.dispose();
    const ldl = unlessTooLarge(() => new Ldl(this.own, { base, uses: 5 }));
    const stepCost = FLOPS_PER_ENTRY * (base.values.length + 10 * base.cols);
    this.isHopeless = !ldl?.fits(this.maxSize) || ldl.flops > MAX_COST_IN_STEPS * stepCost;
    this.ldl = this.isHopeless ? undefined : ldl;
    this.diagonal = diagonalOf(H).map(Math.abs);
    this.largest = normInf(H.values) || 1;
  }

  /** Factors H + added for the face at x, with the least further shift that makes it positive definite there. */
  refresh(x: Vector, added: number): void {
    const { ldl, diagonal, region } = this;
    if (!ldl) return;
    const { lower, upper, face } = region;
    for (let j = 0; j < x.length; j++) ldl.signs[j] = Number(lower[j] < x[j] && x[j] < upper[j]);
    face?.rows.forEach((side, i) => (ldl.signs[x.length + i] = side === FREE ? 0 : -1));
    for (let shift = this.shift / SHIFT_GROWTH ** 2; ; shift = Math.max(FIRST_SHIFT, SHIFT_GROWTH * shift)) {
      this.shift = shift = shift < FIRST_SHIFT ? LEAST_SHIFT : shift;
      for (let j = 0; j < x.length; j++)
        ldl.shift[j] = added + (shift * diagonal[j] || Math.max(shift, FIRST_SHIFT) * this.largest);
      if (face) this.shiftRows(ldl, face.A);
      if (ldl.factor() < 0 || shift > MAX_SHIFT) return;
    }
  }

  apply(out: Vector, r: Vector): void {
    const { long, ldl } = this;
    long.fill(0, r.length).set(r);
    ldl!.solve(long, long);
    out.set(long.subarray(0, r.length));
  }

  /** The natural size of a row's pivot is its entry of A inverse(diag H) A'. */
  private shiftRows({ shift, signs }: Ldl, { cols, columnStarts, rowIndices, values }: Csc): void {
    shift.fill(-(ROW_SHIFT ** 2) / this.largest, cols);
    for (let j = 0; j < cols; j++) {
      const share = (signs[j] * ROW_SHIFT) / (this.diagonal[j] + shift[j]);
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
        shift[cols + rowIndices[p]] -= share * values[p] ** 2;
    }
  }
}
