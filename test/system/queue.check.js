// The queue against a Redis server of its own, on loopback.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Queue, QueueEvents } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, expect, it } from 'vitest';
import { SparseMatrix } from '../../dist/lib/index.js';
import { solveLp } from '../../dist/src/index.js';
import { SolverQueue, startWorker } from '../../dist/src/server/index.js';
import { exampleRunner, examplesIn } from '../support/examples.js';
import { transportation } from '../support/generated.js';
import { expectClose, range } from '../support/helpers.js';
import { endlessProjection } from '../support/long-solves.js';
import { CLI, started } from '../support/processes.js';

const VALLEY = 'test/server/modules/valley.js';
const programs = [];
const launch = (...args) => programs[programs.push(started(...args)) - 1];

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const port = await freePort();
const redis = `redis://127.0.0.1:${port}`;
await launch('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '']).printed(
  'stdout',
  /Ready to accept/,
);
const connection = new Redis(redis, { maxRetriesPerRequest: null });
afterAll(() => {
  connection.disconnect();
  programs.forEach(({ child }) => child.kill('SIGKILL'));
});

async function workerProcess() {
  const flags = ['--redis', redis, '--size', '1', '--module', `valley=${VALLEY}`, '--lock-seconds', '3'];
  const worker = launch(process.execPath, [CLI, 'worker', ...flags]);
  await worker.printed('stderr', /Waiting for jobs/);
  return worker;
}

const valley = (data) => ({ solver: 'minimize', problem: { module: 'valley', data, x0: [-1.2, 1] } });

it('gives every job exactly one result when one of two workers is killed in mid-solve', async () => {
  const events = new QueueEvents('polycone', { connection, lastEventId: '0' });
  const seen = { completed: [], failed: [], stalled: [] };
  for (const name of Object.keys(seen)) events.on(name, ({ jobId }) => seen[name].push(jobId));
  const queue = new SolverQueue({ redis });
  const victim = await workerProcess();
  const [slow] = await queue.submit([valley({ a: 1, pauseMs: 60 })]);
  const solving = new AbortController();
  await expect(
    queue.collect([slow], { onProgress: () => solving.abort(), signal: solving.signal }),
  ).rejects.toThrow(/aborted/);
  victim.child.kill('SIGSTOP');
  const survivor = await workerProcess();
  const ids = [slow, ...(await queue.submit(range(30).map((k) => valley({ a: k / 10 }))))];
  victim.child.kill('SIGKILL');

  const reported = new Set();
  const ended = await queue.collect(ids, { onProgress: (_, id) => reported.add(id) });
  ended.forEach(({ result }, k) => expectClose([result.x[0]], [k === 0 ? 1 : (k - 1) / 10], 1e-4));
  await expect.poll(() => seen.completed.toSorted()).toEqual(ids.toSorted());
  expect([seen.stalled, seen.failed, reported.has(slow)]).toEqual([[slow], [], true]);

  survivor.child.kill('SIGTERM');
  expect(await survivor.ended).toEqual([0, null]);
  await Promise.all([queue.close(), events.close()]);
});

it('carries matrices and infinities, keeps results for a later client, and refuses code', async () => {
  const settings = { redis, queue: 'second' };
  const worker = await startWorker({ ...settings, size: 1, timeLimit: 1, modules: { valley: VALLEY } });
  const [first, later] = [new SolverQueue(settings), new SolverQueue(settings)];
  const lp = { ...transportation(SparseMatrix, 5, 6), upper: Infinity };
  const ids = await first.submit([
    { solver: 'solveLp', problem: lp, options: { threads: 1 } },
    { solver: 'project', ...endlessProjection },
    { solver: 'minimize', problem: { module: VALLEY, x0: [0, 0] } },
    valley({ fault: 'throw' }),
    valley({ fault: 'exit' }),
  ]);
  await expect(first.submit([{ solver: 'minimize', problem: { objective: () => 0 } }])).rejects.toThrow(
    /function/,
  );
  await first.close();
  const raw = new Queue('second', { connection });
  const stored = [
    '{"formatVersion":1,"solver":"solveLp","problem":{"c":[1],"lower":2,"upper":"Infinity"},"types":{"problem":{"upper":"number"}}}',
    '{"formatVersion":1,"solver":"writeProblem","problem":{}}',
    '{"formatVersion":2}',
    'not JSON',
  ];
  for (const data of stored) ids.push((await raw.add('job', data)).id);

  const ended = await later.collect(ids);
  expect({ ...ended[0].result, seconds: 0 }).toEqual({ ...solveLp(lp, { threads: 1 }), seconds: 0 });
  expect(
    ended.slice(1).map(({ result, error }) => result?.status ?? `${error.code} ${error.message}`),
  ).toEqual(
    [
      /^time-limit/,
      /^INVALID_INPUT .* not on this worker's list/,
      /^JOB_FAILED No data/,
      /^WORKER_DIED/,
      /^optimal/,
      /no solver/,
      /Upgrade/,
      /damaged/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect((await later.collect(ids)).map(({ error }) => error?.message)).toEqual(
    ended.map(({ error }) => error?.message),
  );
  expect(await later.remove(ids)).not.toContain(false);
  expect((await later.collect([ids[0]]))[0].error.message).toMatch(/has no job/);
  await Promise.all([worker.close(), later.close(), raw.close()]);
});

it.each(examplesIn('js redis'))('runs %s, example %d', exampleRunner({ REDIS_URL: redis }));

it('says that a server refuses it, without the password', async () => {
  const guardedPort = await freePort();
  const guarded = launch('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    guardedPort,
    '--save',
    '',
    '--requirepass',
    'right',
  ]);
  await guarded.printed('stdout', /Ready to accept/);
  const url = `redis://:mistaken@127.0.0.1:${guardedPort}`;
  const worker = launch(process.execPath, [CLI, 'worker', '--redis', url]);
  expect(await worker.ended).toEqual([2, null]);
  expect(worker.output.stderr).toMatch(/^polycone: Cannot use Redis at 127.0.0.1:\d+: WRONGPASS[^\n]*\n$/);
  expect(worker.output.stderr).not.toContain('mistaken');
  const queue = new SolverQueue({ redis: url });
  await expect(queue.submit([valley({})])).rejects.toMatchObject({ code: 'NO_CONNECTION' });
  await queue.close();
});
