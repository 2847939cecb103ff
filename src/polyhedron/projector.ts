import { solveKnapsack } from '../../lib/knapsack.js';
import { checkDeadline } from '../../lib/runtime.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, multiplyEach, scale } from '../../lib/vector.js';
import type { DualMethod } from './dual-projection.js';
import { type FaceParameters, type FaceSystem, createFaceSystem } from './face-system.js';
import { onlyRow } from './knapsack.js';
import { type Polyhedron, scalePolyhedron, unitRowScale } from './polyhedron.js';
import { Pproj, type ProjectionOutcome, type ProjectionWatcher } from './pproj.js';
import { ProjectionDual } from './projection-dual.js';

/** A face's projector is only as exact as its shift is small. */
const FACE_SHIFT = 1e-14;
const FACE_CG_REDUCTION = 1e-8;

/** Projects again and again with one matrix, whose factor also serves for projecting onto faces. */
export class Projector {
  /** Hears of each step of a projection. A method whose iterations these are may replace it. */
  onStep: ProjectionWatcher['onStep'] = checkDeadline;
  /** With rows of unit length; `rowScale` made them so. */
  polyhedron: Polyhedron;
  readonly rowScale: Vector;
  readonly dual: ProjectionDual;
  private readonly system: FaceSystem;
  private readonly pproj: Pproj;
  private method: DualMethod;
  private readonly onlyRow: Vector | undefined;

  constructor(scope: Scope, given: Polyhedron, parameters: FaceParameters) {
    this.rowScale = unitRowScale(given);
    this.polyhedron = scalePolyhedron(given, this.rowScale);
    this.dual = new ProjectionDual(scope, this.polyhedron);
    this.system = createFaceSystem(scope, this.dual.A, parameters);
    this.method = this.pproj = new Pproj(this.dual, this.system);
    this.onlyRow = given.A.rows === 1 ? onlyRow(this.polyhedron) : undefined;
  }

  /** What 1 is in the units of a scaled row, or less. */
  rowUnit(i: number): number {
    return Math.min(1, this.rowScale[i]);
  }

  /** Takes new bounds for the same unscaled matrix. */
  rebound({ lower, upper, rowLower, rowUpper }: Polyhedron): void {
    const scaledSides = (sides: Vector): Vector => multiplyEach(sides.slice(), sides, this.rowScale);
    this.polyhedron = {
      A: this.polyhedron.A,
      lower,
      upper,
      rowLower: scaledSides(rowLower),
      rowUpper: scaledSides(rowUpper),
    };
  }

  useMethod(create: (dual: ProjectionDual, system: FaceSystem) => DualMethod): void {
    this.method = create(this.dual, this.system);
  }

  /** Prepares a projection from zero multipliers, onto a polyhedron with the same unscaled matrix. */
  load({ lower, upper, rowLower, rowUpper }: Polyhedron, accuracy: number): void {
    const { dual, rowScale } = this;
    dual.lower.set(lower);
    dual.upper.set(upper);
    multiplyEach(dual.rowLower, rowLower, rowScale);
    multiplyEach(dual.rowUpper, rowUpper, rowScale);
    dual.multipliers.fill(0);
    dual.tolerance = accuracy;
    for (let i = 0; i < rowScale.length; i++) dual.slack[i] = accuracy * this.rowUnit(i);
  }

  /** Far from its answer, DASA does better with its first, large shift. */
  resetShift(): void {
    this.pproj.dasa.resetShift();
  }

  /** Projects `factor` times a vector, with the bounds, tolerances and first multipliers that `dual` holds. `onRay` judges proofs of emptiness, in the units of the unscaled rows. */
  solve(vector: Vector, factor: number, onRay?: ProjectionWatcher['onRay']): ProjectionOutcome {
    const { dual, onlyRow: a, rowScale } = this;
    const isProof = (ray: Vector): boolean => onRay?.(multiplyEach(ray.slice(), ray, rowScale)) ?? false;
    if (a) {
      scale(dual.z, factor, vector);
      const [rowLower, rowUpper] = [dual.rowLower[0], dual.rowUpper[0]];
      const row = { y: dual.z, a, lower: dual.lower, upper: dual.upper, rowLower, rowUpper };
      if (solveKnapsack(row, dual.x, dual.multipliers) === 'infeasible' && isProof(dual.multipliers))
        return 'infeasible';
    }
    // After the knapsack kernel this only measures, unless rounding has left something to correct.
    dual.aimAt(vector, factor);
    return this.method.solve({ onStep: this.onStep, onRay: isProof });
  }

  selectFace(rows: Int8Array, columns: Int8Array): void {
    this.pproj.dasa.shift = Math.min(this.pproj.dasa.shift, FACE_SHIFT);
    this.system.select(rows, columns, this.pproj.dasa.shift);
  }

  /** r = inverse(A_RF A_RF' + shift) r for the selected face. */
  solveFace(r: Vector): void {
    this.system.solve(r, r, FACE_CG_REDUCTION);
  }
}
