// A worker may end at any moment. It must take its native objects and threads with it, and leave the rest working.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { solveLp } from '../../src/index.js';

const countThreads = () => (process.platform === 'linux' ? readdirSync('/proc/self/task').length : 0);
const holdings = () => ({ threads: countThreads(), blocks: addon.faults?.liveBlocks() });

async function solving(workerData) {
  const worker = new Worker(new URL('../support/busy-worker.js', import.meta.url), { workerData });
  await once(worker, 'message');
  return worker;
}

it('ends workers that are solving, factoring or failing', async () => {
  const before = holdings();
  const workers = await Promise.all(['solve', 'factor', 'fail'].map(solving));
  for (const worker of workers) {
    await setTimeout(30);
    expect(await worker.terminate()).toBe(1);
    expect(solveLp({ c: [1], lower: 2 }, { threads: 1 }).objective).toBe(2);
  }
  expect(holdings().blocks).toBe(before.blocks);
  // Node may start its own four threads for reading files meanwhile.
  expect(holdings().threads).toBeLessThanOrEqual(before.threads + 4);
});

it('lets a worker exit from inside a solve', async () => {
  const before = holdings();
  const worker = new Worker(new URL('../support/busy-worker.js', import.meta.url), { workerData: 'exit' });
  expect(await once(worker, 'exit')).toEqual([7]);
  expect(holdings().blocks).toBe(before.blocks);
});
