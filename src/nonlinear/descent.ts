// What PASA, NPASA and ASA share: the two kinds of step, the best point so far, and the reasons to end.
import { type Vector, combine, normInf } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import type { FaceMethod, FaceStep } from './face-method.js';
import { GradientProjection } from './gradient-projection.js';
import type { Line } from './line.js';
import type { Iterate } from './region.js';

/** The caller's side of a run. */
export interface Goal {
  /**
   * Whether to stop at the present iterate, which it may put right. Before it accepts a point, it calls
   * `leaveSaddle`, which tells whether it has moved on from there.
   */
  isReached(leaveSaddle: () => boolean): boolean;
  /** Whether a direction proves that the objective has no lower bound. */
  isEndless?(direction: Vector): boolean;
}

/** Steps in a row that may fail before the run ends. */
const MAX_FAILURES = 8;
/** Steps that may pass with neither a lower value nor a lower error, beyond one for each variable. */
const BASE_PATIENCE = 300;
const MAX_PATIENCE = 5000;
/** Each time x has grown by this factor, its course is tested as an endless direction. */
const RUNAWAY_GROWTH = 100;

export class Descent {
  readonly projection: GradientProjection;
  private hasEnded = false;
  private failures = 0;
  private idle = 0;
  private leastError = Infinity;
  private leastValue = Infinity;
  /** A point below the present one, which nonmonotone steps have left. */
  private saved: Pick<Iterate, 'x' | 'g' | 'value'> | undefined;
  private milestone: { x: Vector; size: number } | undefined;

  constructor(
    readonly line: Line,
    private readonly goal: Goal,
    private readonly monitor: Monitor,
    readonly face: FaceMethod,
  ) {
    this.projection = new GradientProjection(line);
  }

  get isOver(): boolean {
    return this.hasEnded;
  }

  /** The point of least value so far, if that is not the present one. */
  get betterPoint(): typeof this.saved {
    return this.saved && this.saved.value < this.line.current.value - this.line.noise
      ? this.saved
      : undefined;
  }

  begin(): void {
    this.review(true);
  }

  /** A step of phase one. */
  projectGradient(): void {
    const { line } = this;
    this.announce('gradient-projection');
    const hasMoved = this.projection.advance(false);
    if (hasMoved && line.other.value < Math.min(line.current.value, this.saved?.value ?? Infinity)) {
      this.saved ??= { x: line.other.x.slice(), g: line.other.g.slice(), value: NaN };
      this.saved.g.set(line.other.g);
      this.saved.x.set(line.other.x);
      this.saved.value = line.other.value;
    }
    this.review(hasMoved);
  }

  /** A step of active set gradient projection. Returns whether more constraints became active. */
  projectOnFace(): boolean {
    const before = this.line.current.activeCount;
    this.announce('face-projection');
    this.review(this.projection.advance(true));
    return this.line.current.activeCount > before;
  }

  /** A step of phase two. */
  descendOnFace(): FaceStep {
    this.announce(this.face.phase);
    const outcome = this.face.advance();
    if (outcome === 'endless') this.hasEnded = this.goal.isEndless?.(this.line.direction) ?? false;
    if (this.face.spectralStep > 0) this.projection.step = this.face.spectralStep;
    this.review(outcome === 'moved' || outcome === 'boundary');
    return outcome;
  }

  private readonly leaveSaddle = (): boolean => {
    const escape = this.face.findEscape?.();
    if (!escape) return false;
    this.announce('saddle-escape');
    const outcome = escape();
    if (outcome === 'endless') this.hasEnded = this.goal.isEndless?.(this.line.direction) ?? false;
    return outcome !== 'failed';
  };

  private announce(phase: string): void {
    this.monitor.iterate(phase, this.line.current.globalError, this.line.current.value);
  }

  private review(hasMoved: boolean): void {
    this.failures = hasMoved ? 0 : this.failures + 1;
    const isDone = this.hasEnded || this.goal.isReached(this.leaveSaddle);
    this.hasEnded ||= isDone || this.hasRunAway() || this.failures > MAX_FAILURES || this.hasStalled();
  }

  private hasStalled(): boolean {
    const { value, globalError, x } = this.line.current;
    if (globalError < 0.99 * this.leastError || value < this.leastValue - this.line.noise / 100) {
      this.leastError = Math.min(this.leastError, globalError);
      this.leastValue = Math.min(this.leastValue, value);
      this.idle = 0;
    }
    return ++this.idle > Math.min(BASE_PATIENCE + x.length, MAX_PATIENCE) || !Number.isFinite(value);
  }

  private hasRunAway(): boolean {
    if (!this.goal.isEndless) return false;
    const { x } = this.line.current;
    const size = Math.max(1, normInf(x));
    const last = (this.milestone ??= { x: x.slice(), size });
    if (size < RUNAWAY_GROWTH * last.size) return false;
    combine(last.x, 1, x, -1, last.x);
    this.milestone = { x: x.slice(), size };
    return this.goal.isEndless(last.x);
  }
}
