// When each phase runs, and when a method gives up. The papers leave both open.
import { Admm, type Sweep } from './admm.js';
import { NewtonPhase } from './newton-phase.js';
import type { LagrangianState } from './state.js';

interface Phase {
  iterate(): void;
}

/** A method has stalled when its least error has not fallen by a fifth in this much effort and as much as all before. */
const STALL_EFFORT = 5000;
const PROGRESS = 0.8;
/** No other method takes a Q, and Newton steps with one may cost thousands of products before they show a gain. */
const QUADRATIC_STALL_EFFORT = 20000;
/** With bounds, ADMM first gets this many times its usual iterations: Newton steps leave Z to converge as slowly. */
const BOUNDS_FACTOR = 6;
/** Newton steps bear a higher penalty than ADMM does. */
const NEWTON_PENALTY_FACTOR = 10;
/** A turn takes this share of the effort so far, and at least MIN_TURN. */
const TURN_SHARE = 0.25;
const MIN_TURN = 150;
/** The resting phase is tried again once the running one would need this many times the effort so far. */
const SLOW = 2;

class Progress {
  least = Infinity;
  private mark = Infinity;
  private markedAt = 0;
  isOver = false;

  constructor(private readonly state: LagrangianState) {}

  /** Runs a phase for this much effort, or to this error. Returns the digits gained for a unit of effort. */
  run(phase: Phase, effort: number, error = 0): number {
    const { state } = this;
    const [start, before] = [state.effort, this.least];
    const patience = state.form.Q ? QUADRATIC_STALL_EFFORT : STALL_EFFORT;
    while (!this.isOver && state.effort < start + effort && state.estimate.error > error) {
      phase.iterate();
      const { error: reached, primalError, dualError } = state.estimate;
      // The gap can dip by chance, so its shares are the measure.
      this.least = Math.min(this.least, Math.max(reached, primalError, dualError));
      if (this.least < PROGRESS * this.mark) [this.mark, this.markedAt] = [this.least, state.effort];
      this.isOver =
        state.task.isDone ||
        !(this.least > 0) ||
        state.effort > Math.min(2 * this.markedAt + patience, state.task.maxEffort);
    }
    return Math.log10(before / this.least) / (state.effort - start);
  }

  isSlow(rate: number): boolean {
    const { task, effort } = this.state;
    return rate * SLOW * effort < Math.max(Math.log10(this.least / task.goal), 0.3);
  }
}

export function admmAlone(state: LagrangianState, sweep: Sweep): void {
  new Progress(state).run(new Admm(state, sweep), Infinity, -1);
}

export function newtonAlone(state: LagrangianState): void {
  state.sigma *= NEWTON_PENALTY_FACTOR;
  new Progress(state).run(new NewtonPhase(state, 1), Infinity, -1);
}

/** ADMM, then Newton; after that they take turns for as long as the one that runs is slow. Each keeps its penalty. */
export function twoPhases(state: LagrangianState, sweep: Sweep, maxPasses: number): void {
  const { phaseOneTolerance, phaseOneIterations } = state.task.parameters;
  const progress = new Progress(state);
  const admm = new Admm(state, sweep);
  const isWarm = state.task.start !== undefined;
  progress.run(
    admm,
    isWarm ? 1 : phaseOneIterations * (state.Z ? BOUNDS_FACTOR : 1),
    state.Z ? 0 : phaseOneTolerance,
  );
  if (progress.isOver) return;

  const turns = [admm, new NewtonPhase(state, maxPasses)].map((phase) => ({
    phase,
    sigma: state.sigma,
    rate: Infinity,
    rested: 0,
  }));
  let [running, resting] = state.Z ? turns : turns.toReversed();
  while (!progress.isOver) {
    state.sigma = running.sigma;
    running.rate = progress.run(running.phase, Math.max(MIN_TURN, TURN_SHARE * state.effort), -1);
    [running.sigma, running.rested] = [state.sigma, 0];
    // The next turn may lose ground, and the judge keeps the best.
    if (!progress.isOver) state.task.offer(state);
    const isWorthTrying = resting.rate > running.rate || ++resting.rested > 2;
    if (progress.isSlow(running.rate) && isWorthTrying) [running, resting] = [resting, running];
  }
}
