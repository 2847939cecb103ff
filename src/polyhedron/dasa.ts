// The dual active set algorithm: Algorithms 7.1 and 7.2 of Hager and Zhang, "Projection onto a polyhedron
// that exploits sparsity". Within a pass, columns only become free and rows only leave.
import { zeros } from '../../lib/allocate.js';
import { DualSearch } from '../../lib/dual-search.js';
import { type Vector, dot, multiplyEach } from '../../lib/vector.js';
import type { FaceSystem } from './face-system.js';
import type { ProjectionDual } from './projection-dual.js';

/**
 * The paper keeps the shift at the level of rounding. A larger one lets a step on a singular face pass many
 * breakpoints at once, so it starts here, and falls whenever it is what holds a step back.
 */
const FIRST_SHIFT = 1e-4;
const SHIFT_DECAY = 0.01;
const LAST_SHIFT = 1e-19;
/** The shift holds a step back when it makes up this share of the curvature. */
const MAX_SHIFT_SHARE = 0.02;
/** Where a multiplier reaches zero the path bends, and its maximum may lie beyond the Newton step. */
const MAX_STEP = 2;
const MAX_COAST = 1e3;
/** A Newton direction needs few digits, since the next step corrects it. */
const CG_REDUCTION = 1e-3;
/** An exact Newton direction has equal slope and curvature. This much disagreement means a worn factor. */
const MAX_MISMATCH = 0.1;

export class Dasa {
  /** The last Newton direction. Over an empty polyhedron it tends to a Farkas ray. */
  readonly direction: Vector;
  /** The weight of the proximal term, which is centered anew at every step. */
  shift = FIRST_SHIFT;
  /** The share of the proximal term in the curvature along the last direction. */
  private shiftShare = 0;
  private readonly work: Vector;
  private readonly search: DualSearch;

  constructor(
    private readonly dual: ProjectionDual,
    readonly system: FaceSystem,
  ) {
    this.direction = zeros(dual.A.rows);
    this.work = zeros(dual.A.rows);
    this.search = new DualSearch(dual.A);
  }

  resetShift(): void {
    this.shift = FIRST_SHIFT;
  }

  /** Whether only the proximal term held the last step back. */
  get isLinear(): boolean {
    return this.shiftShare > 0.99;
  }

  /**
   * Steps until the face stops changing, or its gradient falls below `enough`. Leaves the dual measured, and
   * returns whether the face changed at all.
   */
  pass(enough: number, onStep: () => void): boolean {
    const { dual, search, direction } = this;
    let changes = 0;
    do {
      onStep();
      this.step();
      changes += search.changes;
    } while (search.changes > 0 && dual.measureFace() > enough);
    this.shiftShare =
      dot(direction, multiplyEach(this.work, direction, this.system.shifts)) / search.curvature;
    if (search.changes === 0 && this.shiftShare > MAX_SHIFT_SHARE) {
      if (this.shift > LAST_SHIFT) this.shift *= SHIFT_DECAY;
      else if (this.isLinear) this.coast();
    }
    dual.measure();
    return changes > 0;
  }

  /** Where the dual is linear and the shift can fall no further, goes on along the direction without it. */
  private coast(): void {
    this.dual.measureFace();
    this.search.run(this.dual, this.direction, this.work.fill(0), MAX_COAST, true);
  }

  private step(): void {
    const { dual, system, search, direction } = this;
    system.select(dual.rows, dual.columns, this.shift);
    system.solve(direction, dual.gradient, CG_REDUCTION);
    search.run(dual, direction, system.shifts, MAX_STEP, true);
    if (!(Math.abs(search.slope - search.curvature) <= MAX_MISMATCH * search.slope)) system.distrust();
  }
}
