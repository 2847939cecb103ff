// Sets up the region and the first point for PASA, and runs the form of it that the constraints call for.
import { type Box, clipToBox } from '../../lib/box.js';
import type { Vector } from '../../lib/vector.js';
import { type Rules, fraction, integer } from '../core/options.js';
import { FACE_RULES, type FaceParameters } from '../polyhedron/face-system.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import type { ProjectionOutcome } from '../polyhedron/pproj.js';
import type { Keep } from '../polyhedron/program.js';
import { Projector } from '../polyhedron/projector.js';
import { runAsa, runCgDescent } from './asa.js';
import type { Descent } from './descent.js';
import { runNpasa, runPasa } from './pasa.js';
import { PolyhedralRegion } from './polyhedral-region.js';
import { BoxRegion, type Region } from './region.js';

export interface PasaParameters extends FaceParameters {
  /** A face is left when the error within it falls below theta times the whole error. */
  theta: number | undefined;
  /** The pairs that L-BFGS keeps; 0 leaves plain conjugate gradients. */
  memory: number;
}

export const PASA_RULES: Rules<PasaParameters> = {
  ...FACE_RULES,
  theta: { ...fraction(0), fallback: undefined },
  memory: integer(11, 0, 1000),
};

export function hasBounds({ lower, upper }: Box): boolean {
  return lower.some(Number.isFinite) || upper.some(Number.isFinite);
}

/** Rows are held this much more tightly than the tolerance, since their multipliers magnify a residual. */
const DRIFT_SHARE = 1e-3;
const MIN_DRIFT = 1e-13;
const MAX_DRIFT = 1e-10;

/** Above the papers' 0.01 and 0.1, since leaving a face early saves steps, most of all where projections are cheap. */
const THETA_WITH_ROWS = 0.1;
const THETA_IN_BOX = 0.5;

export class FeasibleSet {
  readonly region: Region;
  readonly projector: Projector | undefined;
  private readonly drift: number;

  constructor(
    keep: Keep,
    private readonly polyhedron: Polyhedron,
    tolerance: number,
    parameters: FaceParameters,
  ) {
    this.drift = Math.min(Math.max(DRIFT_SHARE * tolerance, MIN_DRIFT), MAX_DRIFT);
    this.projector =
      polyhedron.A.rows > 0
        ? keep('pasa-projector', (scope) => new Projector(scope, polyhedron, parameters))
        : undefined;
    this.projector?.rebound(polyhedron);
    this.region = this.projector
      ? new PolyhedralRegion(this.projector, this.drift)
      : new BoxRegion(polyhedron);
  }

  /** Sets x to the projection of a point, within bounds that may be tighter than the polyhedron's own. */
  enter(
    x: Vector,
    point: Vector,
    onRay: (rowDuals: Vector) => boolean,
    box: Box = this.polyhedron,
  ): ProjectionOutcome {
    const { projector } = this;
    clipToBox(box, x, point);
    if (!projector) return 'solved';
    projector.load({ ...this.polyhedron, lower: box.lower, upper: box.upper }, this.drift / 2);
    projector.resetShift();
    const outcome = projector.solve(point, 1, onRay);
    if (outcome === 'infeasible' || !projector.dual.x.every(Number.isFinite)) return outcome;
    x.set(projector.dual.x);
    if (outcome === 'solved' || box === this.polyhedron) this.region.settle(x, 'projection');
    return outcome;
  }

  run(descent: Descent, theta = this.projector ? THETA_WITH_ROWS : THETA_IN_BOX): void {
    descent.begin();
    if (descent.face.phase === 'newton') runNpasa(descent, theta);
    else if (this.projector) runPasa(descent, theta);
    else if (hasBounds(this.polyhedron)) runAsa(descent, theta);
    else runCgDescent(descent);
  }
}
