import { PolyconeError } from '../../lib/errors.js';
import { guardMemory } from '../../lib/memory.js';
import { checkDeadline, stopRequested, withKernels } from '../../lib/runtime.js';
import { type Scope, withScope } from '../../lib/scope.js';
import type { Settings } from './options.js';
import type { Limit, Result } from './result.js';
import { Trace } from './trace.js';

/** Unwinds a method from any depth when a limit is reached. It never leaves `Monitor.run`. */
class Halt extends Error {
  constructor(readonly limit?: Limit) {
    super(limit);
  }
}

/** Work without which there is no point to return may always take this long, in milliseconds. */
const SET_UP_GRACE = 250;

/** After a limit, work that only improves the answer may take this many milliseconds, or this share of the solve. */
const [WRAP_UP_TIME, WRAP_UP_SHARE] = [400, 0.1];

/** Runs one solve, from the check of its input to its result. */
export function monitored<T>(settings: Settings, solve: (monitor: Monitor) => T): T {
  return guardMemory(() => solve(new Monitor(settings)));
}

/** Counts iterations, reports progress and enforces the limits of one solve. */
export class Monitor {
  method = 'auto';
  iterations = 0;
  /** The limit that ended the run, if one did. */
  limit: Limit | undefined;
  /** Turns the objective that a method sees into the user's. */
  userObjective = (value: number): number => value;
  private lastIteration = Infinity;
  private readonly phases: Record<string, number> = {};
  private readonly trace = new Trace(this.phases);
  private readonly started = performance.now();
  private readonly deadline: number;

  constructor(private readonly settings: Settings) {
    this.deadline = this.started + 1000 * settings.timeLimit;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /**
   * Runs a method until it returns or a limit is reached, then frees its native objects. After `budget`
   * iterations it ends too, but leaves the solve free to try another.
   */
  run(work: (scope: Scope) => void, budget = Infinity): void {
    if (this.limit) return;
    this.lastIteration = this.iterations + budget;
    this.guard(this.deadline, () => withScope(work));
  }

  /** Runs work that comes before any method. Returns nothing if a limit ends it. */
  setUp<T>(work: () => T): T | undefined {
    return this.guard(Math.max(this.deadline, performance.now() + SET_UP_GRACE), work);
  }

  /** Runs work that improves the answer. Once time is up or a stop is requested, it returns nothing if it takes long. */
  wrapUp<T>(work: () => T): T | undefined {
    const allowed =
      this.limit && this.limit !== 'iteration-limit'
        ? Math.max(WRAP_UP_TIME, WRAP_UP_SHARE * 1000 * this.seconds)
        : Infinity;
    return this.guard(performance.now() + allowed, work, false);
  }

  private guard<T>(deadline: number, work: () => T, stoppable = true): T | undefined {
    try {
      return withKernels(this.settings.threads, deadline, work, stoppable);
    } catch (error) {
      if (error instanceof Halt) this.limit = error.limit;
      else if (error instanceof PolyconeError && error.code === 'INTERRUPTED')
        this.limit ??= stopRequested() ? 'stopped' : 'time-limit';
      else throw error;
      return undefined;
    }
  }

  /** Announces an iteration that is about to start from a point with this error. */
  iterate(phase: string, error: number, objective?: number): void {
    const { maxIterations, onProgress } = this.settings;
    if (this.iterations >= maxIterations) throw new Halt('iteration-limit');
    if (this.iterations >= this.lastIteration) throw new Halt();
    checkDeadline();
    const wish = onProgress?.({
      iteration: this.iterations + 1,
      seconds: this.seconds,
      method: this.method,
      phase,
      error,
      objective: objective === undefined ? undefined : this.userObjective(objective),
    });
    if (wish === false) throw new Halt('stopped');
    if (this.trace.wants(this.iterations))
      this.trace.add({ seconds: this.seconds, method: this.method, phase, error });
    this.iterations++;
    this.phases[phase] = (this.phases[phase] ?? 0) + 1;
  }

  /** Runs `work` on an objective that `factor` and then `constant` turn back into the present one. */
  withObjective(factor: number, constant: number, work: () => void): void {
    const outer = this.userObjective;
    this.userObjective = (value) => outer(factor * value + constant);
    try {
      work();
    } finally {
      this.userObjective = outer;
    }
  }

  summary(): Pick<Result, 'method' | 'iterations' | 'phases' | 'seconds'> {
    return { method: this.method, iterations: this.iterations, phases: this.phases, seconds: this.seconds };
  }
}
