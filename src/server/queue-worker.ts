// Takes jobs from a BullMQ queue, and solves them in a pool.
import { statSync } from 'node:fs';
import type { Job } from 'bullmq';
import { describe, invalidInput } from '../../lib/errors.js';
import { invalidOption, nonnegative, readerOf } from '../core/options.js';
import { type Options, type Progress, solutionToJson } from '../index.js';
import { moduleUrl } from './pool-job.js';
import { SIZE_RULE, SolverPool } from './pool.js';
import type { QueueOptions } from './queue-types.js';
import { QUEUE_RULES, connect, failureToText, hostOf, jobFromText } from './redis.js';

export interface QueueWorkerOptions extends QueueOptions {
  /** How many jobs run at once. The default is the number of cores. */
  size?: number;
  /** The only modules that a job may name: paths or file URLs, by name. */
  modules?: Record<string, string | URL>;
  /** The most seconds that a job may take, whatever it asks for. */
  timeLimit?: number;
  /** A job goes to another worker once its own has been silent for this long. The default is 30. */
  lockSeconds?: number;
  /** Told of a lost connection or lock, after which the worker goes on. */
  onError?: (error: Error) => void;
}

export interface QueueWorker {
  /** Takes no more jobs, and waits for those that are running. */
  close(): Promise<void>;
}

/** A job that has lost its worker more often than this probably kills workers, and fails. */
const MAX_LOST_WORKERS = 3;
/** Each report is a write to Redis. */
const REPORT_SECONDS = 0.25;
/** How long after its time limit a solve is taken to be stuck in a callback. */
const OVERTIME_SECONDS = 30;
const MAX_TIMER_MS = 2 ** 31 - 1;

const readOptions = readerOf<Required<QueueWorkerOptions>>({
  ...QUEUE_RULES,
  size: SIZE_RULE,
  timeLimit: nonnegative(Infinity),
  modules: { fallback: {}, wanted: 'an object of paths', accepts: (value) => value?.constructor === Object },
  lockSeconds: {
    fallback: 30,
    wanted: 'a number from 1 to 86400',
    accepts: (value) => typeof value === 'number' && value >= 1 && value <= 86400,
  },
  onError: { fallback: () => {}, wanted: 'a function', accepts: (value) => typeof value === 'function' },
});

function listModules(modules: Record<string, string | URL>): Map<unknown, string> {
  const urls = new Map(Object.entries(modules).map(([name, path]) => [name, moduleUrl(path)]));
  for (const [name, url] of urls) {
    if (!statSync(new URL(url), { throwIfNoEntry: false })?.isFile())
      throw invalidOption(`The module ${name} is not a file: ${String(modules[name])}.`);
  }
  return urls;
}

function withListedModule(problem: { module?: unknown }, modules: Map<unknown, string>): object {
  if (problem.module === undefined) return problem;
  if (modules.has(problem.module)) return { ...problem, module: modules.get(problem.module) };
  const listed = [...modules.keys()].join(', ') || 'none';
  throw invalidInput(
    `The module ${describe(problem.module)} is not on this worker's list, which has ${listed}.`,
  );
}

function reporter(job: Job): (progress: Progress) => void {
  let due = 0;
  return (progress) => {
    if (progress.seconds < due) return;
    due = progress.seconds + REPORT_SECONDS;
    // JSON would turn an infinite error into null. A report that is lost does no harm.
    const data = { ...progress, error: Number.isFinite(progress.error) ? progress.error : Number.MAX_VALUE };
    job.updateProgress(data).catch(() => {});
  };
}

/**
 * Serves a queue, as `polycone worker` does. It needs the packages bullmq and ioredis.
 *
 * @example
 * const worker = await startWorker({ redis: 'redis://127.0.0.1:6379', modules: { fit: './fit.js' } });
 * await worker.close();
 */
export async function startWorker(options: QueueWorkerOptions): Promise<QueueWorker> {
  const settings = readOptions(options);
  const modules = listModules(settings.modules);
  hostOf(settings.redis);
  const { bullmq, connection } = await connect(settings.redis, null);
  const pool = new SolverPool({ size: settings.size });

  async function solveJob(job: Job, _token?: string, lostLock?: AbortSignal): Promise<string> {
    const giveUp = new AbortController();
    lostLock?.addEventListener('abort', () => giveUp.abort());
    const patience = 1000 * (settings.timeLimit + OVERTIME_SECONDS);
    const timer = patience > MAX_TIMER_MS ? undefined : setTimeout(() => giveUp.abort(), patience);
    try {
      const { solver, problem, options: given } = jobFromText(job.data);
      const asked = (given as Options).timeLimit;
      const timeLimit = (asked ?? Infinity) > settings.timeLimit ? settings.timeLimit : asked;
      const chosen = { ...given, timeLimit, signal: giveUp.signal, onProgress: reporter(job) };
      return solutionToJson(await pool.run(solver, withListedModule(problem, modules), chosen));
    } catch (error) {
      throw new bullmq.UnrecoverableError(failureToText(error));
    } finally {
      clearTimeout(timer);
    }
  }

  const lockDuration = Math.round(1000 * settings.lockSeconds);
  const worker = new bullmq.Worker(settings.queue, solveJob, {
    connection,
    concurrency: settings.size,
    lockDuration,
    stalledInterval: lockDuration,
    maxStalledCount: MAX_LOST_WORKERS,
  });
  worker.on('error', settings.onError);
  // Another worker has the job now, and Redis would refuse our result.
  worker.on('lockRenewalFailed', (ids) => ids.forEach((id) => worker.cancelJob(id)));
  await worker.waitUntilReady();
  return {
    async close() {
      await worker.close(connection.status !== 'ready');
      await pool.close({ force: true });
      connection.disconnect();
    },
  };
}
