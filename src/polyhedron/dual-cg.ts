// Polak-Ribiere conjugate gradients on the dual with an exact line search, from Hager and Hearn, "Application
// of the dual active set algorithm to quadratic network optimization".
import { zeros } from '../../lib/allocate.js';
import { DualSearch, FREE } from '../../lib/dual-search.js';
import { type Vector, dot } from '../../lib/vector.js';
import type { DualMethod } from './dual-projection.js';
import type { ProjectionOutcome, ProjectionWatcher } from './pproj.js';
import type { ProjectionDual } from './projection-dual.js';

/** The paper's hybrid takes this many steps for each row before DASA. */
const HYBRID_STEPS_PER_ROW = 0.3;
/** The paper restarts after as many steps as there are rows, which is too often for very few rows. */
const MIN_CYCLE = 10;
/** Cycles without a new least error, after which the method gives up. */
const PATIENCE = 200;

/** Where the dual is flat, rounding alone would set the step. This proximal weight bounds it. */
const SHIFT = 1e-9;
/** A step this long has met almost no curvature, and may follow a ray. */
const RAY_STEP = 1e6;

export class DualCg implements DualMethod {
  private readonly search: DualSearch;
  private readonly direction: Vector;
  private readonly oldGradient: Vector;
  private readonly shifts: Vector;
  /** 1 for the columns that have been free in this cycle, and the diagonal of their A A'. */
  private readonly freed: Vector;
  private readonly diagonal: Vector;
  private oldFit = Infinity;

  constructor(
    private readonly dual: ProjectionDual,
    private readonly isPreconditioned: boolean,
  ) {
    const { rows, cols } = dual.A;
    this.search = new DualSearch(dual.A);
    [this.direction, this.oldGradient, this.shifts] = [zeros(rows), zeros(rows), zeros(rows).fill(SHIFT)];
    [this.freed, this.diagonal] = [zeros(cols), zeros(rows)];
  }

  solve(watcher: ProjectionWatcher): ProjectionOutcome {
    const { dual } = this;
    for (let idle = 0, least = Infinity; idle < PATIENCE; idle++) {
      const outcome = this.cycle(Math.max(MIN_CYCLE, dual.A.rows), watcher);
      if (outcome !== 'stalled') return outcome;
      if (dual.error < 0.9 * least) [idle, least] = [0, dual.error];
      else if (watcher.onRay(dual.multipliers)) return 'infeasible';
    }
    return 'stalled';
  }

  /** Up to `steps` steps from a restart. */
  cycle(steps: number, watcher: ProjectionWatcher): ProjectionOutcome {
    const { dual, direction } = this;
    this.freed.fill(0);
    this.oldFit = Infinity;
    for (let k = 0; k < steps && !dual.isSolved; k++) {
      watcher.onStep('dual-cg', dual.error);
      if (this.isPreconditioned) this.updatePreconditioner();
      this.chooseDirection();
      const step = this.search.run(dual, direction, this.shifts, Infinity, false);
      if (step > RAY_STEP && watcher.onRay(direction)) return 'infeasible';
      if (!(step > 0 && step <= RAY_STEP)) this.oldFit = Infinity;
      dual.measure();
    }
    return dual.isSolved ? 'solved' : 'stalled';
  }

  /** The set of freed columns only grows within a cycle, and each growth restarts the directions. */
  private updatePreconditioner(): void {
    const { freed, dual } = this;
    let hasGrown = this.oldFit === Infinity;
    for (let j = 0; j < freed.length; j++) {
      if (dual.columns[j] !== FREE || freed[j]) continue;
      freed[j] = 1;
      hasGrown = true;
    }
    if (!hasGrown) return;
    dual.A.gramDiagonal(this.diagonal, freed);
    this.oldFit = Infinity;
  }

  private chooseDirection(): void {
    const { direction, oldGradient, diagonal } = this;
    const { gradient, rows } = this.dual;
    let [fit, overlap] = [0, 0];
    for (let i = 0; i < rows.length; i++) {
      const scaled = gradient[i] / (diagonal[i] || 1);
      fit += scaled * gradient[i];
      overlap += scaled * oldGradient[i];
    }
    for (let beta = Math.max(0, (fit - overlap) / this.oldFit); ; beta = 0) {
      for (let i = 0; i < rows.length; i++)
        direction[i] = rows[i] === FREE ? 0 : gradient[i] / (diagonal[i] || 1) + beta * direction[i];
      if (!(beta > 0) || dot(direction, gradient) > 0) break;
    }
    oldGradient.set(gradient);
    this.oldFit = fit;
  }
}

/** Plain conjugate gradients come near cheaply, and an active set method finishes. */
export function hybrid(dual: ProjectionDual, finisher: DualMethod): DualMethod {
  let steps = Math.ceil(HYBRID_STEPS_PER_ROW * dual.A.rows);
  return {
    solve(watcher) {
      const outcome = new DualCg(dual, false).cycle(steps, watcher);
      steps = 0;
      return outcome === 'stalled' ? finisher.solve(watcher) : outcome;
    },
  };
}
