// The method of multipliers, with semismooth Newton-CG inside.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine } from '../../../lib/vector.js';
import { Penalty } from '../../iterative/penalty.js';
import { semismoothNewton } from '../../iterative/semismooth-newton.js';
import { Acceleration, carriedPastBox } from './acceleration.js';
import { SAFE_STEP } from './admm.js';
import type { LagrangianState } from './state.js';
import { Subproblem } from './subproblem.js';

/** Newton steps without a new least gradient, before a subproblem is given up. */
const PATIENCE = 8;
const EASY_STEPS = 4;
/** With bounds the outer steps converge as ADMM does, and are extrapolated likewise. */
const PLAIN_START = 20;
const EXTRAPOLATION_INTERVAL = 5;

export class NewtonPhase {
  private readonly subproblem: Subproblem;
  private readonly penalty = new Penalty();
  private readonly acceleration: Acceleration;
  private readonly last?: Vector;
  private readonly momentum?: Vector;

  /** With bounds, `maxPasses` is how often Z and the other blocks may take turns for one X. */
  constructor(
    private readonly state: LagrangianState,
    private readonly maxPasses: number,
  ) {
    this.subproblem = new Subproblem(state);
    this.acceleration = new Acceleration(state, carriedPastBox(state), PLAIN_START, EXTRAPOLATION_INTERVAL);
    if (state.Z && maxPasses > 1) [this.last, this.momentum] = [zeros(state.Z.length), zeros(state.Z.length)];
  }

  private minimize(): number {
    const { state, subproblem } = this;
    subproblem.begin();
    return semismoothNewton(subproblem, PATIENCE, () => state.task.iterate('newton', state.estimate));
  }

  /** Carries the other blocks' sum on along its last move, by Nesterov's weights, for the next step in Z alone. */
  private stepInBoxAhead(pass: number): void {
    const { state, last, momentum } = this;
    const { R, Z } = state;
    if (!Z || !last || !momentum) return state.stepInBox();
    const weight = Math.max(pass - 2, 0) / (pass + 1);
    combine(momentum, 1, R, -1, Z);
    combine(last, weight, momentum, -weight, last);
    combine(R, 1, R, 1, last);
    state.stepInBox();
    combine(R, 1, R, -1, last);
    last.set(momentum);
  }

  /** One pass is the step of SDPNAL+. More are the accelerated block descent that QSDPNAL uses. */
  private iterateWithBounds(): void {
    const { state, maxPasses } = this;
    for (let pass = 1; pass <= maxPasses && !state.task.isDone; pass++) {
      this.stepInBoxAhead(pass);
      this.minimize();
      if (state.estimate.primalError <= state.estimate.dualError) break;
    }
    combine(state.X, 1, state.X, (maxPasses === 1 ? SAFE_STEP : 1) * state.sigma, state.R);
    state.sigma = this.penalty.balance(state.sigma, state.estimate.dualError, state.estimate.primalError);
  }

  private iterateWithoutBounds(): void {
    const { state, subproblem } = this;
    const before = state.estimate.dualError;
    const steps = this.minimize();
    const difficulty = !subproblem.isSolved ? 'unsolved' : steps <= EASY_STEPS ? 'easy' : 'hard';
    state.X.set(state.x);
    state.sigma = Penalty.afterSubproblem(state.sigma, state.estimate.dualError / before, difficulty);
  }

  iterate(): void {
    const { state } = this;
    state.task.iterate('outer', state.estimate);
    if (state.Z) this.acceleration.around(() => this.iterateWithBounds());
    else this.iterateWithoutBounds();
    if (!state.task.isDone) state.lookForRays();
  }
}
