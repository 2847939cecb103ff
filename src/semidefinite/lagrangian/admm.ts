// The alternating direction methods. They differ only in their sweep.
import { combine } from '../../../lib/vector.js';
import { symmetricSweep } from '../../iterative/gauss-seidel.js';
import { Penalty } from '../../iterative/penalty.js';
import { Acceleration, type Carried, carriedPastBox } from './acceleration.js';
import { linearizedSweep } from './linearized.js';
import type { LagrangianState } from './state.js';
import { quadraticStep, rowSet, rowStep } from './steps.js';

export interface Sweep extends Carried {
  /** Minimizes once over every block of the dual, and then moves the multipliers by `step` times the penalty. */
  readonly run: (step: number) => void;
}

/** Convergence is proved below the golden ratio; longer steps are allowed while the residuals are summable. */
export const SAFE_STEP = 1.618;
const LONG_STEP = 1.95;
const STEP_CUT = 0.97;
/** The start's error swings, and shrinks only by the step less one, so the long step waits this many iterations. */
const SETTLING = 150;
/** Until then the penalty changes too often for extrapolation. Doing it more often than this gains nothing. */
const PLAIN_START = 50;
const EXTRAPOLATION_INTERVAL = 5;
/** Rays are looked for, and rounding is cleared from R, this often. */
const REVIEW_INTERVAL = 50;

function withMultiplierStep(state: LagrangianState, carried: Carried, sweep: () => void): Sweep {
  const run = (step: number): void => {
    sweep();
    combine(state.X, 1, state.X, step * state.sigma, state.R);
  };
  return { ...carried, run };
}

/** Without bounds and Q the rows and the cone are two plain blocks, and need no second pass. */
function twoGroups(state: LagrangianState, rows: ReturnType<typeof rowStep>[]): Sweep {
  const curved = quadraticStep(state);
  const [first, ...others] = rows;
  return withMultiplierStep(state, state.Z || state.W ? carriedPastBox(state) : {}, () => {
    if (state.Z) symmetricSweep(() => state.stepInBox(), [curved]);
    else curved(false);
    if (state.Z || state.W) return symmetricSweep(() => state.stepInCone(), rows);
    state.stepInCone();
    symmetricSweep(() => first(false), others);
  });
}

/** Sun, Toh, Yuan and Zhao, "SDPNAL+": one system for all rows. */
export function jointSweep(state: LagrangianState): Sweep {
  return twoGroups(state, [rowStep(state, rowSet(state.form, 'all'))]);
}

/** Chen, Sun and Toh, "An efficient inexact symmetric Gauss-Seidel based majorized ADMM": one for each kind of row. */
export function splitSweep(state: LagrangianState): Sweep {
  const kinds = ['inequalities', 'equalities'] as const;
  return twoGroups(
    state,
    kinds.map((kind) => rowStep(state, rowSet(state.form, kind))),
  );
}

/** Sun, Toh and Yang, "A convergent 3-block semiproximal alternating direction method of multipliers". */
export function threeBlockSweep(state: LagrangianState): Sweep {
  if (state.form.inequalities.length > 0) return linearizedSweep(state);
  const rows = rowStep(state, rowSet(state.form, 'all'));
  return withMultiplierStep(state, { dual: [state.Z] }, () => {
    state.stepInCone();
    if (state.Z) symmetricSweep(() => state.stepInBox(), [rows]);
    else rows(false);
  });
}

export class Admm {
  private readonly penalty = new Penalty();
  private readonly acceleration: Acceleration;
  private step = LONG_STEP;
  private count = 0;
  private summableScale = 0;

  constructor(
    private readonly state: LagrangianState,
    private readonly sweep: Sweep,
  ) {
    this.acceleration = new Acceleration(state, sweep, PLAIN_START, EXTRAPOLATION_INTERVAL);
  }

  /** The long step is cut back whenever the squared residual stands above a summable sequence. */
  private guardStep(): void {
    const scaled = this.state.estimate.movement ** 2 * this.count ** 1.2;
    if (this.count <= SETTLING) this.summableScale = Math.max(this.summableScale, scaled);
    else if (scaled > this.summableScale)
      this.step = Math.max(STEP_CUT * this.step, Math.min(this.step, SAFE_STEP));
  }

  iterate(): void {
    const { state } = this;
    state.task.iterate('admm', state.estimate);
    this.acceleration.around(() => this.sweep.run(this.count < SETTLING ? SAFE_STEP : this.step));
    state.assess();
    this.count++;
    this.guardStep();
    state.sigma = this.penalty.balance(state.sigma, state.estimate.dualError, state.estimate.primalError);
    if (this.count % REVIEW_INTERVAL !== 0) return;
    state.refresh();
    state.lookForRays();
  }
}
