import { once } from 'node:events';
import { startWorker } from '../../server/index.js';
import { type Service, usageError } from '../command.js';
import { printable } from '../summary.js';

function modulesOf(pairs: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, path] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
      if (!path) throw usageError(`--module must be NAME=PATH, not "${pair}".`);
      return [name, path];
    }),
  );
}

/** After the first signal, another has its usual effect, and the jobs that it cuts off go to other workers. */
async function firstSignal(): Promise<void> {
  const done = new AbortController();
  await Promise.race(['SIGINT', 'SIGTERM'].map((name) => once(process, name, { signal: done.signal })));
  done.abort();
}

export const command: Service = {
  flags: {
    redis: { value: 'URL', help: 'the Redis server (default: the variable REDIS_URL)' },
    queue: { value: 'NAME', help: 'the name of the queue (default: polycone)' },
    size: { value: 'N', help: 'how many jobs run at once (default: the cores)' },
    module: { value: 'NAME=PATH', help: 'a module of callbacks that jobs may name; repeat it for more' },
    'time-limit': { value: 'SECONDS', help: 'the longest that a job may take' },
    'lock-seconds': {
      value: 'SECONDS',
      help: "give a silent worker's job to another after this long (default: 30)",
    },
  },
  async start(call) {
    const redis = call.text('redis') ?? process.env.REDIS_URL;
    if (redis === undefined) throw usageError('worker needs --redis URL.');
    const worker = await startWorker({
      redis,
      queue: call.text('queue'),
      size: call.number('size'),
      modules: modulesOf(call.texts('module')),
      timeLimit: call.number('time-limit'),
      lockSeconds: call.number('lock-seconds'),
      onError: (error) => console.error(`Warning: ${printable(error.message)}`),
    });
    const signalled = firstSignal();
    console.error('Waiting for jobs.');
    await signalled;
    console.error('Finishing the running jobs.');
    await worker.close();
  },
};
