// Which kernels run, on how many threads, and for how long.
import { availableParallelism } from 'node:os';
import { addon } from './addon.js';
import { PolyconeError, describe } from './errors.js';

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
let current = { threads: defaultThreads, deadline: Infinity };

function apply(settings: typeof current): void {
  if (settings.threads === current.threads && settings.deadline === current.deadline) return;
  addon.configure(settings.threads, (settings.deadline - performance.now()) / 1000);
  current = settings;
}

/**
 * Runs `work` with these kernel settings, then restores the earlier ones, since a callback may start a solve
 * of its own. Past the deadline, a time of `performance.now()`, long kernels throw INTERRUPTED.
 */
export function withKernels<T>(threads: number, deadline: number, work: () => T): T {
  const earlier = current;
  apply({ threads, deadline });
  try {
    return work();
  } finally {
    apply(earlier);
  }
}

/** For inner loops, whose steps are not counted as iterations. */
export function checkDeadline(): void {
  if (current.deadline !== Infinity && performance.now() >= current.deadline) {
    throw new PolyconeError('INTERRUPTED', 'The time limit has passed.');
  }
}

/** Runs `work` free of the deadline of any solve that it is called from. */
export function uninterrupted<T>(work: () => T): T {
  return withKernels(current.threads, Infinity, work);
}

addon.configure(defaultThreads, Infinity);
if (process.env.POLYCONE_KERNELS) useKernelPath(process.env.POLYCONE_KERNELS);
