// PPROJ: the dual active set strategy, Algorithm 4.1 of Hager and Zhang, "Projection onto a polyhedron that
// exploits sparsity". SpaRSA finds the active constraints cheaply, and DASA solves for them.
import { FIXED } from '../../lib/dual-search.js';
import type { Vector } from '../../lib/vector.js';
import { Dasa } from './dasa.js';
import type { FaceSystem } from './face-system.js';
import type { ProjectionDual } from './projection-dual.js';
import { Sparsa } from './sparsa.js';

export type ProjectionOutcome = 'solved' | 'infeasible' | 'stalled';

export interface ProjectionWatcher {
  onStep(phase: string, error: number): void;
  /** Returns whether the ray proves the polyhedron empty. */
  onRay(ray: Vector): boolean;
}

/** The paper's gamma, xi and tau. */
const FIRST_THRESHOLD = 0.1;
const THRESHOLD_DECAY = 0.5;
const UNDECIDED_SLOPE = 0.1;
/** From zero multipliers, this many SpaRSA steps cost less than the DASA steps that they save. */
const OPENING_STEPS = 20;
/** SpaRSA is only a guide, so it yields after this many steps even if the paper's test would keep it going. */
const MAX_SPARSA_STEPS = 30;
/** The method gives up after this many passes that fail to cut the least error by PROGRESS. */
const PATIENCE = 1000;
const PROGRESS = 0.9;
/** A pass that does not even change the face counts as this many. */
const UNCHANGED_WEIGHT = 10;

export class Pproj {
  readonly dasa: Dasa;
  private readonly sparsa: Sparsa;
  private threshold = FIRST_THRESHOLD;

  /** Without SpaRSA this is the stand-alone DASA, which takes in violated rows at the start of each pass. */
  constructor(
    readonly dual: ProjectionDual,
    system: FaceSystem,
    private readonly usesSparsa = true,
  ) {
    this.dasa = new Dasa(dual, system);
    this.sparsa = new Sparsa(dual);
  }

  /** Maximizes the dual from a measured point. */
  solve(watcher: ProjectionWatcher): ProjectionOutcome {
    const { dual, dasa } = this;
    const onDasaStep = (): void => watcher.onStep('dasa', dual.error);
    let leastSteps = dual.multipliers.some((value) => value !== 0) ? 0 : OPENING_STEPS;
    this.threshold = FIRST_THRESHOLD;
    for (let idle = 0, least = Infinity; !dual.isSolved; leastSteps = 0) {
      if (this.usesSparsa) this.runSparsa(leastSteps, watcher);
      if (dual.isSolved) break;
      const hasChanged = dasa.pass(this.usesSparsa ? this.threshold * dual.error : 0, onDasaStep);
      if (dasa.isLinear && (watcher.onRay(dasa.direction) || watcher.onRay(dual.multipliers)))
        return 'infeasible';
      idle = dual.error < PROGRESS * least ? 0 : idle + (hasChanged ? 1 : UNCHANGED_WEIGHT);
      if (idle === 0) least = dual.error;
      if (idle > PATIENCE || Number.isNaN(dual.excess)) return 'stalled';
    }
    return 'solved';
  }

  /** Runs while the error lies mostly in rows that DASA does not hold yet. */
  private runSparsa(leastSteps: number, watcher: ProjectionWatcher): void {
    const { dual, sparsa } = this;
    sparsa.restart();
    for (let steps = 0; steps < MAX_SPARSA_STEPS && !dual.isSolved; steps++) {
      if (steps >= leastSteps) {
        if (dual.activeError >= this.threshold * dual.error) return;
        if (steps > 0 && !this.hasUndecidedRow()) this.threshold *= THRESHOLD_DECAY;
      }
      watcher.onStep('sparsa', dual.error);
      sparsa.step();
    }
  }

  /** Whether some inequality's multiplier is being pushed firmly towards zero. */
  private hasUndecidedRow(): boolean {
    const { rows, multipliers, gradient, error } = this.dual;
    const firm = UNDECIDED_SLOPE * Math.sqrt(error);
    return rows.some((state, i) => state !== FIXED && Math.sign(multipliers[i]) * gradient[i] <= -firm);
  }
}
