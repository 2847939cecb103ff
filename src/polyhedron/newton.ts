// The regularized nonsmooth Newton method of Censor, Moursi, Weames and Wolkowicz, "Regularized nonsmooth
// Newton algorithms for best approximation". The paper takes full steps, and has no proof that they converge.
// Here a step ends where the dual stops rising, which is the full step once the face is right.
import { zeros } from '../../lib/allocate.js';
import { DualSearch } from '../../lib/dual-search.js';
import { type Vector, clip, normInf } from '../../lib/vector.js';
import { type NewtonModel, semismoothNewton } from '../iterative/semismooth-newton.js';
import type { DualMethod } from './dual-projection.js';
import type { FaceSystem } from './face-system.js';
import type { ProjectionOutcome, ProjectionWatcher } from './pproj.js';
import type { ProjectionDual } from './projection-dual.js';

/** The paper's regularization: the relative residual, up to this. */
const MAX_SHIFT = 1e-3;
const MIN_SHIFT = 1e-16;
/** A badly scaled face needs less than that. Its share falls after each step that met no breakpoint, and recovers. */
const SHARE_DECAY = 0.1;
const SHARE_RECOVERY = 1.5;
const PATIENCE = 1000;
const RAY_INTERVAL = 10;

export class NewtonProjection implements DualMethod, NewtonModel {
  private readonly direction: Vector;
  private readonly noShift: Vector;
  private readonly lineSearch: DualSearch;
  private share = 1;

  constructor(
    private readonly dual: ProjectionDual,
    private readonly system: FaceSystem,
  ) {
    [this.direction, this.noShift] = [zeros(dual.A.rows), zeros(dual.A.rows)];
    this.lineSearch = new DualSearch(dual.A);
  }

  private isInfeasible = false;

  get error(): number {
    return this.dual.error / (1 + normInf(this.dual.sizes));
  }

  get isDone(): boolean {
    return this.dual.isSolved || this.isInfeasible;
  }

  solve(watcher: ProjectionWatcher): ProjectionOutcome {
    let steps = 0;
    semismoothNewton(this, PATIENCE, () => {
      watcher.onStep('newton', this.dual.error);
      if (++steps % RAY_INTERVAL === 0)
        this.isInfeasible = watcher.onRay(this.direction) || watcher.onRay(this.dual.multipliers);
    });
    return this.isInfeasible ? 'infeasible' : this.dual.isSolved ? 'solved' : 'stalled';
  }

  findDirection(forcing: number): void {
    const { dual, system } = this;
    system.select(dual.rows, dual.columns, clip(this.share * this.error, MIN_SHIFT, this.share * MAX_SHIFT));
    system.solve(this.direction, dual.gradient, forcing);
  }

  search(): boolean {
    const step = this.lineSearch.run(this.dual, this.direction, this.noShift, 1, false);
    this.share = clip(this.share * (step === 1 ? SHARE_DECAY : SHARE_RECOVERY), MIN_SHIFT / MAX_SHIFT, 1);
    this.dual.measure();
    return step > 0;
  }
}
