// The course of a solve, kept for its report.
import type { Outcome } from './result.js';

export interface TracePoint {
  readonly seconds: number;
  readonly method: string;
  readonly phase: string;
  readonly error: number;
}

/** About as many as a chart has pixels across. */
const MAX_POINTS = 1024;

/** Keyed by a result's `phases`, the one object that its monitor shares with it and with every spread copy of it. */
const traces = new WeakMap<object, Trace>();

/** Evenly spaced iterations, thinned as they grow in number. */
export class Trace {
  private stride = 1;

  constructor(
    phases: Outcome['phases'],
    public points: TracePoint[] = [],
  ) {
    traces.set(phases, this);
  }

  static of({ phases }: Outcome): TracePoint[] {
    return traces.get(phases)?.points ?? [];
  }

  wants(iteration: number): boolean {
    return iteration % this.stride === 0;
  }

  add(point: TracePoint): void {
    if (this.points.push(point) < MAX_POINTS) return;
    this.points = this.points.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }
}
