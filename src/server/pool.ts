import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { describe, invalidInput } from '../../lib/errors.js';
import { defaultThreads } from '../../lib/runtime.js';
import { flag, integer, invalidOption, readerOf } from '../core/options.js';
import { type Options, type Outcome, PolyconeError } from '../index.js';
import { type Abortable, entryPoints, type EntryPoint, type Solvers, isEntryPoint } from './entry-points.js';
import { AbortError } from './abort-error.js';
import { PoolJob } from './pool-job.js';

export interface PoolOptions {
  /** How many solves run at once. The default is the number of cores. */
  size?: number;
  /** How many may wait beyond those. The default is 1024. */
  maxQueue?: number;
}

const MAX_SIZE = 1024;
export const SIZE_RULE = integer(availableParallelism(), 1, MAX_SIZE);
const readOptions = readerOf({ size: SIZE_RULE, maxQueue: integer(1024, 0) });
const readCloseOptions = readerOf({ force: flag(false) });

const isObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function checkJob(solver: unknown, problem: unknown, options: unknown = {}): void {
  if (!isEntryPoint(solver))
    throw invalidInput(`There is no solver ${describe(solver)}. The choices are ${entryPoints.join(', ')}.`);
  if (!isObject(problem)) throw invalidInput(`The problem must be an object, not ${describe(problem)}.`);
  if (!isObject(options)) throw invalidOption(`The options must be an object, not ${describe(options)}.`);
}

export function checkWatchers({ signal, onProgress }: Abortable & { onProgress?: unknown }): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw invalidOption(`signal must be an AbortSignal, not ${describe(signal)}.`);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw invalidOption(`onProgress must be a function, not ${describe(onProgress)}.`);
}

/** Gives the pool its one method for each entry point. */
const WithSolvers = class {} as new () => Solvers;

/**
 * Worker threads that run every entry point as a promise, so that a solve does not block the event loop.
 *
 * @example
 * const pool = new SolverPool({ size: 2 });
 * await pool.solveLp({ c: [1], lower: 2 }, { signal: AbortSignal.timeout(5000) });
 * await pool.close();
 */
export class SolverPool extends WithSolvers {
  readonly size: number;
  readonly maxQueue: number;
  /** The most kernel threads that one solve gets: its share of the cores. */
  readonly threads: number;
  readonly #piscina: Piscina;
  /** Jobs wait here and not in piscina, whose abort would end a thread and lose its best point. */
  readonly #waiting = new Map<PoolJob, { start: () => void; reject: (error: AbortError) => void }>();
  readonly #running = new Map<PoolJob, Promise<unknown>>();
  #closing?: Promise<void>;

  constructor(options?: PoolOptions) {
    super();
    ({ size: this.size, maxQueue: this.maxQueue } = readOptions(options));
    this.threads = Math.max(1, Math.floor(availableParallelism() / this.size));
    this.#piscina = new Piscina({
      filename: new URL('pool-thread.js', import.meta.url).href,
      minThreads: this.size,
      maxThreads: this.size,
      recordTiming: false,
      // Node refuses to start a thread from a file if this flag is inherited.
      execArgv: process.execArgv.some((word) => word.startsWith('--input-type')) ? [] : undefined,
    });
    // A thread that dies between jobs is replaced, and no job is there to be told.
    this.#piscina.on('error', () => {});
    for (const name of entryPoints)
      Object.defineProperty(this, name, {
        value: this.run.bind(this, name),
        configurable: true,
        writable: true,
      });
  }

  get running(): number {
    return this.#running.size;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** Runs an entry point by its name. The input is copied before this returns. */
  async run(solver: EntryPoint, problem: object, options: object = {}): Promise<Outcome> {
    checkJob(solver, problem, options);
    const { signal, onProgress, threads = defaultThreads, ...others } = options as Options & Abortable;
    checkWatchers({ signal, onProgress });
    if (this.#closing) throw new PolyconeError('DISPOSED', 'The pool has been closed.');
    if (signal?.aborted) throw new AbortError(signal.reason);
    if (this.running + this.waiting >= this.size + this.maxQueue) {
      const load = `${this.running} running and ${this.waiting} waiting`;
      throw new PolyconeError(
        'QUEUE_FULL',
        `The queue is full, with ${load}. Try again later, or raise maxQueue.`,
      );
    }
    const share = Number.isInteger(threads) ? Math.min(threads, this.threads) : threads;
    const job = new PoolJob(
      solver,
      problem as Record<string, unknown>,
      { ...others, threads: share },
      onProgress,
    );
    const abort = (): void => this.#abort(job, signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      return await new Promise((resolve, reject) => {
        const start = (): void => {
          const finished = job.run(this.#piscina).finally(() => this.#advance(job));
          this.#running.set(job, finished.then(resolve, reject));
        };
        if (this.running < this.size) start();
        else this.#waiting.set(job, { start, reject });
      });
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Refuses new solves, waits for the others, and ends the threads. With `force` it aborts them instead. */
  async close(options?: { force?: boolean }): Promise<void> {
    if (readCloseOptions(options).force) {
      for (const job of [...this.#waiting.keys(), ...this.#running.keys()])
        this.#abort(job, new PolyconeError('DISPOSED', 'The pool has been closed.'));
    }
    await (this.#closing ??= this.#drain());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #drain(): Promise<void> {
    while (this.running > 0) await Promise.all(this.#running.values());
    await this.#piscina.destroy();
  }

  #advance(finished: PoolJob): void {
    this.#running.delete(finished);
    const [next] = this.#waiting;
    if (!next) return;
    this.#waiting.delete(next[0]);
    next[1].start();
  }

  #abort(job: PoolJob, reason: unknown): void {
    this.#waiting.get(job)?.reject(new AbortError(reason));
    if (!this.#waiting.delete(job) && this.#running.has(job)) job.abort(reason);
  }
}
