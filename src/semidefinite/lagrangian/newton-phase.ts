// The method of multipliers, with semismooth Newton-CG inside.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine } from '../../../lib/vector.js';
import { Penalty } from '../../iterative/penalty.js';
import { semismoothNewton } from '../../iterative/semismooth-newton.js';
import type { LagrangianState } from './state.js';
import { Subproblem } from './subproblem.js';

/** Newton steps without a new least gradient, before a subproblem is given up. */
const PATIENCE = 8;
const EASY_STEPS = 4;

export class NewtonPhase {
  private readonly subproblem: Subproblem;
  private readonly penalty = new Penalty();
  private readonly earlierZ?: Vector;

  /** With bounds, `maxPasses` is how often Z and the other blocks take turns for one X. */
  constructor(
    private readonly state: LagrangianState,
    private readonly maxPasses: number,
  ) {
    this.subproblem = new Subproblem(state);
    this.earlierZ = state.Z && zeros(state.Z.length);
  }

  private minimize(): number {
    const { state, subproblem } = this;
    subproblem.begin();
    return semismoothNewton(subproblem, PATIENCE, () => state.task.iterate('newton', state.estimate));
  }

  /** The accelerated block descent of Sun, Toh and Yang: the momentum is in Z, and Newton finds the rest. */
  private minimizeWithBounds(Z: Vector, earlier: Vector): number {
    const { state } = this;
    let steps = 0;
    state.stepInBox();
    for (let pass = 1; ; pass++) {
      steps += this.minimize();
      const { primalError, dualError } = state.estimate;
      if (pass === this.maxPasses || state.task.isDone || primalError <= dualError) return steps / pass;
      if (pass === 1) earlier.set(Z);
      state.stepInBox();
    }
  }

  iterate(): void {
    const { state, subproblem } = this;
    const before = state.estimate.dualError;
    state.task.iterate('outer', state.estimate);
    const steps = state.Z ? this.minimizeWithBounds(state.Z, this.earlierZ!) : this.minimize();
    if (state.task.isDone) return;
    combine(state.X, 1, state.X, (state.Z && this.maxPasses === 1 ? 1.618 : 1) * state.sigma, state.R);
    const { primalError, dualError } = state.estimate;
    const difficulty = !subproblem.isSolved ? 'unsolved' : steps <= EASY_STEPS ? 'easy' : 'hard';
    state.sigma = state.Z
      ? this.penalty.balance(state.sigma, dualError, primalError)
      : Penalty.afterSubproblem(state.sigma, dualError / before, difficulty);
    state.lookForRays();
  }
}
