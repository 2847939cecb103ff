// highs runs in a worker, because on large QPs it can trap, or pass its time limit by minutes.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { skip } from './peers.js';

const GRACE_SECONDS = 0.7;
export const hasHighs = await import('highs').then(
  () => true,
  () => skip('highs', 'npm install'),
);
let worker;

/** The best time in which highs reports an optimum with the right objective, or Infinity. */
export async function timeHighs(problem, objective, seconds) {
  worker ??= new Worker(new URL('highs-worker.js', import.meta.url));
  worker.postMessage({ problem, objective, seconds });
  try {
    const [time] = await once(worker, 'message', {
      signal: AbortSignal.timeout(1000 * (seconds + GRACE_SECONDS)),
    });
    worker.unref();
    return time;
  } catch {
    await worker.terminate();
    worker = undefined;
    return Infinity;
  }
}
