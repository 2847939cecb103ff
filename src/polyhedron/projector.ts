import type { Box } from '../../lib/box.js';
import { solveKnapsack } from '../../lib/knapsack.js';
import { checkDeadline } from '../../lib/runtime.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, multiplyEach, scale } from '../../lib/vector.js';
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
  readonly polyhedron: Polyhedron;
  readonly rowScale: Vector;
  readonly dual: ProjectionDual;
  private readonly system: FaceSystem;
  private readonly pproj: Pproj;
  private readonly onlyRow: Vector | undefined;

  constructor(
    scope: Scope,
    given: Polyhedron,
    parameters: FaceParameters,
  ) {
    this.rowScale = unitRowScale(given);
    this.polyhedron = scalePolyhedron(given, this.rowScale);
    this.dual = new ProjectionDual(scope, this.polyhedron);
    this.system = createFaceSystem(scope, this.dual.A, parameters);
    this.pproj = new Pproj(this.dual, this.system);
    this.onlyRow = given.A.rows === 1 ? onlyRow(this.polyhedron) : undefined;
  }

  /** What 1 is in the units of a scaled row, or less. */
  rowUnit(i: number): number {
    return Math.min(1, this.rowScale[i]);
  }

  /** Projects a point onto the rows within a box, from scratch. `onRay` judges proofs that there is no answer. */
  project(point: Vector, box: Box, accuracy: number, onRay: (rowDuals: Vector) => boolean): ProjectionOutcome {
    const { dual, polyhedron, rowScale } = this;
    dual.lower.set(box.lower);
    dual.upper.set(box.upper);
    dual.rowLower.set(polyhedron.rowLower);
    dual.rowUpper.set(polyhedron.rowUpper);
    dual.multipliers.fill(0);
    dual.tolerance = accuracy;
    for (let i = 0; i < rowScale.length; i++) dual.slack[i] = accuracy * this.rowUnit(i);
    this.pproj.dasa.resetShift();
    return this.solve(point, 1, (ray) => onRay(multiplyEach(ray.slice(), ray, rowScale)));
  }

  /** Projects `factor` times a vector, with the bounds, tolerances and first multipliers that `dual` holds. */
  solve(vector: Vector, factor: number, onRay: ProjectionWatcher['onRay'] = () => false): ProjectionOutcome {
    const { dual, onlyRow: a } = this;
    if (a) {
      scale(dual.z, factor, vector);
      const [rowLower, rowUpper] = [dual.rowLower[0], dual.rowUpper[0]];
      const row = { y: dual.z, a, lower: dual.lower, upper: dual.upper, rowLower, rowUpper };
      if (solveKnapsack(row, dual.x, dual.multipliers) === 'infeasible' && onRay(dual.multipliers)) return 'infeasible';
    }
    // After the knapsack kernel this only measures, unless rounding has left something to correct.
    dual.aimAt(vector, factor);
    return this.pproj.solve({ onStep: this.onStep, onRay });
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
