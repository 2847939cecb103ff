// The client of a queue: it submits batches, and collects their results.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import { describe, invalidInput } from '../../lib/errors.js';
import { readerOf } from '../core/options.js';
import { type Outcome, PolyconeError, type Progress, solutionFromJson } from '../index.js';
import { AbortError } from './abort-error.js';
import { checkWatchers } from './pool.js';
import type { QueueJob, QueueOptions } from './queue-types.js';
import { QUEUE_RULES, connect, connectionError, failureFromText, hostOf, jobToText } from './redis.js';

/** How a job ended: with a result, or with an error. */
export type Collected = { id: string } & (
  { result: Outcome; error?: undefined } | { result?: undefined; error: PolyconeError }
);

export interface CollectOptions {
  onProgress?: (progress: Progress, id: string) => void;
  /** Ends the waiting, but not the jobs. */
  signal?: AbortSignal;
}

interface Link {
  readonly connection: Redis;
  readonly queue: Queue<string, string>;
  readonly events: QueueEvents<string>;
}

/** Events can be lost, in a reconnection or from a full stream, so the jobs are also looked up this often. */
const LOOK_UP_MS = 2000;
/** Each event of completion holds a result, so few are kept. */
const MAX_EVENTS = 1000;
/** About ten seconds of ioredis's attempts to reconnect. */
const RETRIES_PER_REQUEST = 20;

const readOptions = readerOf(QUEUE_RULES);

function checkIds(ids: readonly string[]): void {
  if (!Array.isArray(ids) || !ids.every((id) => typeof id === 'string' && id !== ''))
    throw invalidInput(`The ids must be an array that submit returned, not ${describe(ids)}.`);
}

function completed(id: string, text: string): Collected {
  try {
    return { id, result: solutionFromJson(text) };
  } catch (error) {
    return { id, error: error as PolyconeError };
  }
}

async function lookUp({ queue }: Link, id: string): Promise<Collected | undefined> {
  const state = await queue.getJobState(id);
  if (!['completed', 'failed', 'unknown'].includes(state)) return undefined;
  const job = await queue.getJob(id);
  if (!job) return { id, error: invalidInput(`The queue has no job ${describe(id)}.`) };
  if (state === 'unknown') return undefined;
  return state === 'failed'
    ? { id, error: failureFromText(job.failedReason) }
    : completed(id, job.returnvalue);
}

/**
 * Sends solves to the machines that run `polycone worker`. It needs the packages bullmq and ioredis.
 *
 * @example
 * const queue = new SolverQueue({ redis: 'redis://127.0.0.1:6379' });
 * const ids = await queue.submit([{ solver: 'solveLp', problem: { c: [1], lower: 2 } }]);
 * const [{ result, error }] = await queue.collect(ids);
 * await queue.remove(ids);
 * await queue.close();
 */
export class SolverQueue {
  readonly #settings: Required<QueueOptions>;
  readonly #closed = new AbortController();
  #link?: Promise<Link>;

  constructor(options: QueueOptions) {
    this.#settings = readOptions(options);
    hostOf(this.#settings.redis);
  }

  /** Returns an id for each job. If one job is malformed, none is sent. */
  async submit(jobs: readonly QueueJob[]): Promise<string[]> {
    if (!Array.isArray(jobs)) throw invalidInput(`The jobs must be an array, not ${describe(jobs)}.`);
    // With ids of our own, a request that is repeated after a reconnection adds nothing twice.
    const batch = jobs.map((job: QueueJob) => ({
      data: jobToText(job),
      name: job.solver,
      opts: { jobId: randomUUID() },
    }));
    await this.#use(({ queue }) => queue.addBulk(batch));
    return batch.map(({ opts }) => opts.jobId);
  }

  /** Waits until each job has ended, and answers in the order of `ids`. Any client can do so, at any time. */
  async collect(ids: readonly string[], { onProgress, signal }: CollectOptions = {}): Promise<Collected[]> {
    checkIds(ids);
    checkWatchers({ signal, onProgress });
    const link = await this.#use((opened) => Promise.resolve(opened));
    const open = new Set(ids);
    const ended = new Map<string, Collected>();
    const over = new AbortController();
    const end = (job?: Collected): void => {
      if (job && open.delete(job.id)) ended.set(job.id, job);
      if (open.size === 0) over.abort();
    };
    let thrown: { error: unknown } | undefined;
    const listeners = Object.entries({
      completed: ({ jobId, returnvalue }: Record<string, string>) =>
        open.has(jobId) && end(completed(jobId, returnvalue)),
      failed: ({ jobId, failedReason }: Record<string, string>) =>
        end({ id: jobId, error: failureFromText(failedReason) }),
      progress({ jobId, data }: { jobId: string; data: Progress }) {
        try {
          if (open.has(jobId)) onProgress?.(data, jobId);
        } catch (error) {
          thrown ??= { error };
          over.abort();
        }
      },
    }) as ['drained', () => void][];
    const waiting = AbortSignal.any([over.signal, this.#closed.signal, ...(signal ? [signal] : [])]);
    for (const [event, listener] of listeners) link.events.on(event, listener);
    try {
      while (open.size > 0 && !waiting.aborted) {
        await this.#use(() => Promise.all([...open].map(async (id) => end(await lookUp(link, id)))));
        await sleep(LOOK_UP_MS, undefined, { signal: waiting }).catch(() => {});
      }
    } finally {
      for (const [event, listener] of listeners) link.events.off(event, listener);
    }
    if (thrown) throw thrown.error;
    if (open.size > 0) throw new AbortError(waiting.reason);
    return ids.map((id) => ended.get(id)!);
  }

  /** Deletes jobs and their results, which Redis keeps until then. A job that is running stays: false says so. */
  async remove(ids: readonly string[]): Promise<boolean[]> {
    checkIds(ids);
    return this.#use(({ queue }) => Promise.all(ids.map(async (id) => (await queue.remove(id)) === 1)));
  }

  /** Ends the connections. Submitted jobs go on. */
  async close(): Promise<void> {
    this.#closed.abort(new PolyconeError('DISPOSED', 'The queue has been closed.'));
    const link = await this.#link?.catch(() => undefined);
    await Promise.all([link?.events.close(), link?.queue.close()]);
    link?.connection.disconnect();
  }

  async #open(): Promise<Link> {
    const { redis, queue: name } = this.#settings;
    const { bullmq, connection } = await connect(redis, RETRIES_PER_REQUEST);
    const queue = new bullmq.Queue<string, string>(name, {
      connection,
      streams: { events: { maxLen: MAX_EVENTS } },
    });
    // BullMQ connects a copy of this one, which has to wait for events without a limit.
    const patient = connection.duplicate({ maxRetriesPerRequest: null });
    const events = new bullmq.QueueEvents<string>(name, { connection: patient });
    // A lost connection shows in the request that needs it.
    queue.on('error', () => {});
    events.on('error', () => {}).setMaxListeners(0);
    await events.waitUntilReady();
    return { connection, queue, events };
  }

  async #use<T>(request: (link: Link) => Promise<T>): Promise<T> {
    this.#closed.signal.throwIfAborted();
    const link = await (this.#link ??= this.#open()).catch((error: unknown) => {
      this.#link = undefined;
      throw error;
    });
    return request(link).catch((error: unknown) => {
      this.#closed.signal.throwIfAborted();
      throw connectionError(this.#settings.redis, error);
    });
  }
}
