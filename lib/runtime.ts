// Which kernels run, on how many threads, and for how long.
import { availableParallelism } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { addon } from './addon.js';
import { PolyconeError, describe, invalidInput } from './errors.js';

/** Beyond this the kernels gain little, and a server has other work. `threads` can still ask for more. */
const MAX_DEFAULT_THREADS = 8;
export const MAX_THREADS = 64;

/** The instruction sets that this processor can run, fastest first. */
export const kernelPaths: readonly string[] = addon.paths;

export function useKernelPath(name: string): void {
  if (!kernelPaths.includes(name)) {
    const message = `POLYCONE_KERNELS is ${describe(name)}; this processor runs ${kernelPaths.join(', ')}.`;
    throw new PolyconeError('INVALID_OPTION', message);
  }
  addon.usePath(name);
}

function threadsFromEnvironment(): number {
  const text = process.env.POLYCONE_THREADS;
  if (!text) return Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
  const threads = Number(text);
  if (Number.isInteger(threads) && threads >= 1) return Math.min(threads, MAX_THREADS);
  throw new PolyconeError(
    'INVALID_OPTION',
    `POLYCONE_THREADS must be a positive integer, not ${describe(text)}.`,
  );
}

export const defaultThreads: number = threadsFromEnvironment();
const AT_REST = { threads: defaultThreads, deadline: Infinity, stoppable: false };
let current = AT_REST;
let isResetDue = false;
let isWatching = false;

function apply(settings: typeof current): void {
  const { threads, deadline, stoppable } = settings;
  if (threads === current.threads && deadline === current.deadline && stoppable === current.stoppable) return;
  addon.configure(threads, (deadline - performance.now()) / 1000, Number(stoppable));
  current = settings;
  if (isResetDue) return;
  // Node's REPL ends code at Ctrl-C without running its `finally` blocks, which would leave a deadline behind.
  isResetDue = true;
  queueMicrotask(() => {
    apply(AT_REST);
    isResetDue = false;
  });
}

/**
 * Runs `work` with these kernel settings, then restores the earlier ones, since a callback may start a solve
 * of its own. Past the deadline, a time of `performance.now()`, long kernels throw INTERRUPTED. If `stoppable`,
 * they also do so once a stop is requested.
 */
export function withKernels<T>(
  threads: number,
  deadline: number,
  work: () => T,
  stoppable = current.stoppable && deadline !== Infinity,
): T {
  const earlier = current;
  apply({ threads, deadline, stoppable: stoppable && isWatching });
  try {
    return work();
  } finally {
    apply(earlier);
  }
}

/** Whether an abort or Ctrl-C has asked the running solve to end. */
export function stopRequested(): boolean {
  return isWatching && addon.stopRequested() !== 0;
}

/** For inner loops, whose steps are not counted as iterations. */
export function checkDeadline(): void {
  if (current.stoppable && stopRequested()) throw new PolyconeError('INTERRUPTED', 'A stop was requested.');
  if (current.deadline !== Infinity && performance.now() >= current.deadline) {
    throw new PolyconeError('INTERRUPTED', 'The time limit has passed.');
  }
}

/** Runs `work` free of the deadline of any solve that it is called from, and of any request to stop. */
export function uninterrupted<T>(work: () => T): T {
  return withKernels(current.threads, Infinity, work);
}

function whileWatching<T>(work: () => T): T {
  isWatching = true;
  try {
    return uninterrupted(work);
  } finally {
    isWatching = false;
    addon.unwatch();
  }
}

/** Runs `work`, whose solves end as `stopped` once another thread sets `flag`, an integer in shared memory. */
export function withStopFlag<T>(flag: Int32Array, work: () => T): T {
  addon.watchFlag(flag);
  return whileWatching(work);
}

/**
 * Runs synchronous `work` so that Ctrl-C makes its solves return their best point, with the status `stopped`.
 * A second Ctrl-C acts as it usually does. Only the main thread receives Ctrl-C.
 *
 * @example
 * interruptible(() => solve(readProblem('examples/portfolio.qps'))).status; // 'optimal', unless you are quick
 */
export function interruptible<T>(work: () => T): T {
  if (typeof work !== 'function')
    throw invalidInput(`interruptible takes a function, not ${describe(work)}.`);
  if (!isMainThread) return work();
  addon.watchInterrupt();
  return whileWatching(work);
}

addon.configure(defaultThreads, Infinity, 0);
if (process.env.POLYCONE_KERNELS) useKernelPath(process.env.POLYCONE_KERNELS);
