// When each phase runs, and when a method gives up.
import { Admm, type Sweep } from './admm.js';
import { NewtonPhase } from './newton-phase.js';
import type { LagrangianState } from './state.js';

interface Phase {
  iterate(): void;
}

/** A method has stalled when its least error has not fallen by a fifth in this much effort, or in all before. */
const STALL_EFFORT = 5000;
const PROGRESS = 0.8;

class Progress {
  least = Infinity;
  private reachedAt = 0;

  constructor(private readonly state: LagrangianState) {}

  /** Runs a phase until `isEnough`. Returns whether the method should go on. */
  run(phase: Phase, isEnough: () => boolean = () => false): boolean {
    const { state } = this;
    while (!state.task.isDone && !isEnough()) {
      phase.iterate();
      const { error } = state.estimate;
      if (Number.isNaN(error) || state.effort > 2 * this.reachedAt + STALL_EFFORT) return false;
      if (error < PROGRESS * this.least) [this.least, this.reachedAt] = [error, state.effort];
    }
    return !state.task.isDone;
  }
}

export function admmAlone(state: LagrangianState, sweep: Sweep): void {
  new Progress(state).run(new Admm(state, sweep));
}

export function newtonAlone(state: LagrangianState): void {
  new Progress(state).run(new NewtonPhase(state, 1));
}

export function twoPhases(state: LagrangianState, sweep: Sweep, maxPasses: number): void {
  const { phaseOneTolerance, phaseOneIterations } = state.task.parameters;
  const progress = new Progress(state);
  const admm = new Admm(state, sweep);
  if (
    !progress.run(admm, () => state.estimate.error <= phaseOneTolerance || state.effort >= phaseOneIterations)
  )
    return;
  progress.run(new NewtonPhase(state, maxPasses));
}
