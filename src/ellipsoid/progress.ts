import type { Vector } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import { BallApproximation } from './ball-approximation.js';
import type { Frame } from './frame.js';
import { Lagrangian } from './lagrangian.js';
import { advance } from './quadric.js';

/** The methods aim at this share of the tolerance, which leaves room for the rounding on the way back. */
const AIM = 0.9;
const [GAP_SHARE, BRANCH_SHARE] = [0.25, 0.1];
/** A local search ends once a step promises this share of the gap that is allowed. */
const LOCAL_SHARE = 1e-4;
/** It is given up after the first number of steps unless it has beaten the best point. */
const [TRIAL_STEPS, MAX_LOCAL_STEPS] = [20, 2000];

/** What the methods share during one solve: the best feasible point and the best bound, in the frame. */
export class Progress {
  value: number;
  bound = -Infinity;
  readonly lagrangian: Lagrangian;

  constructor(
    readonly frame: Frame,
    public x: Vector,
    private readonly tolerance: number,
    private readonly monitor: Monitor,
  ) {
    this.value = frame.objective.value(x);
    this.lagrangian = new Lagrangian(x.length);
  }

  readonly allowedGap = (value = this.value): number => {
    const { frame } = this;
    return (AIM * this.tolerance * frame.gapUnit(frame.programValue(value))) / frame.unit;
  };

  /** A region whose bound reaches this holds nothing that is worth finding. */
  get cutoff(): number {
    return this.value - this.allowedGap();
  }

  /** How exactly a bound near this value is worth knowing. A region that will be split anyway needs few digits. */
  precisionAt(value: number): number {
    return Math.max(GAP_SHARE * this.allowedGap(), BRANCH_SHARE * (this.cutoff - value));
  }

  get isClosed(): boolean {
    return this.bound >= this.cutoff;
  }

  iterate(phase: string): void {
    const error = (AIM * this.tolerance * (this.value - this.bound)) / this.allowedGap();
    this.monitor.iterate(phase, error, this.frame.programValue(this.value));
  }

  offer(x: Vector, value: number): void {
    if (value < this.value) [this.x, this.value] = [x.slice(), value];
  }

  /** Searches locally from y, or from as near to it as a line from the best point stays feasible. */
  searchFrom(y: Vector): void {
    const { objective, constraints } = this.frame;
    const start = advance(
      constraints,
      this.x,
      y.map((entry, i) => entry - this.x[i]),
      1,
    );
    const method = new BallApproximation(objective, constraints, start);
    const rival = this.value - LOCAL_SHARE * this.allowedGap();
    for (let steps = 0; steps < (method.value < rival ? MAX_LOCAL_STEPS : TRIAL_STEPS); steps++) {
      const promised = method.step();
      this.offer(method.x, method.value);
      if (promised <= LOCAL_SHARE * this.allowedGap()) return;
    }
  }
}
