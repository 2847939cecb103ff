// What the queue's client and its workers share: the connection, and the stored forms of a job and of a failure.
import type { Redis } from 'ioredis';
import { describe } from '../../lib/errors.js';
import { type Rule, invalidOption } from '../core/options.js';
import { readStored } from '../formats/json-reader.js';
import { jsonPieces } from '../formats/json.js';
import { type ErrorCode, PolyconeError } from '../index.js';
import { checkJob } from './pool.js';
import type { QueueJob, QueueOptions } from './queue-types.js';
import { pack, unpack } from './transfer.js';

const JOB_VERSION = 1;
/** Redis takes strings of 512 MB, and BullMQ quotes ours once more. */
const MAX_JOB_LENGTH = 400 << 20;

export const QUEUE_RULES: Record<keyof QueueOptions, Rule<string>> = {
  redis: { fallback: '', wanted: 'a URL', accepts: (value) => typeof value === 'string' },
  queue: {
    fallback: 'polycone',
    wanted: 'a name without a colon',
    accepts: (value) => typeof value === 'string' && /^[^:]+$/.test(value),
  },
};

/** No message shows the whole URL, which may hold a password. */
export function hostOf(redis: string): string {
  if (/^rediss?:\/\/[^/]/.test(redis) && URL.canParse(redis)) return new URL(redis).host;
  throw invalidOption('redis must be a URL such as redis://127.0.0.1:6379.');
}

export function connectionError(redis: string, cause: unknown): PolyconeError {
  const { message, code } = cause as NodeJS.ErrnoException;
  return new PolyconeError('NO_CONNECTION', `Cannot use Redis at ${hostOf(redis)}: ${message || code}`);
}

/** The first attempt must succeed. A connection that is lost later is tried again and again. */
export async function connect(
  redis: string,
  maxRetriesPerRequest: number | null,
): Promise<{ bullmq: typeof import('bullmq'); connection: Redis }> {
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(
    (cause: unknown) => {
      throw new PolyconeError(
        'NO_CONNECTION',
        'A queue needs two more packages: npm install bullmq ioredis',
        { cause },
      );
    },
  );
  const connection = new Redis(redis, { lazyConnect: true, maxRetriesPerRequest });
  let fault: unknown;
  connection.on('error', (error) => (fault ??= error));
  try {
    await connection.connect();
    return { bullmq, connection };
  } catch (error) {
    connection.disconnect();
    throw connectionError(redis, fault ?? error);
  }
}

export function jobToText(job: QueueJob): string {
  checkJob(job?.solver, job?.problem, job?.options);
  const { solver, problem, options = {} } = job;
  let text = '';
  const [parcel] = pack({ formatVersion: JOB_VERSION, solver, problem, options }, false);
  for (const piece of jsonPieces(unpack(parcel))) {
    if (text.length + piece.length > MAX_JOB_LENGTH)
      throw new PolyconeError('TOO_LARGE', 'The job is too large for Redis.');
    text += piece;
  }
  return text;
}

export function jobFromText(text: unknown): Required<QueueJob> {
  const bytes = Buffer.from(typeof text === 'string' ? text : (JSON.stringify(text) ?? ''));
  const { solver, problem, options = {} } = readStored(bytes, 'job', JOB_VERSION);
  checkJob(solver, problem, options);
  return { solver, problem, options } as Required<QueueJob>;
}

/** BullMQ stores only the message of an error. */
export function failureToText(error: unknown): string {
  if (error instanceof PolyconeError) return `${error.code}: ${error.message}`;
  return `JOB_FAILED: ${error instanceof Error ? error.message : describe(error)}`;
}

export function failureFromText(text: string): PolyconeError {
  const [, code = 'JOB_FAILED', message = text] = /^([A-Z_]+): (.*)/s.exec(text) ?? [];
  return new PolyconeError(code as ErrorCode, message);
}
