// One solve in a SolverPool, from the snapshot of its input to its one outcome.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { describe, invalidInput } from '../../lib/errors.js';
import { summarized } from '../core/display.js';
import { Trace } from '../core/trace.js';
import { type ErrorCode, type Options, type Outcome, PolyconeError, type Progress } from '../index.js';
import { AbortError } from './abort-error.js';
import type { EntryPoint } from './entry-points.js';
import type { Reply, Task } from './pool-thread.js';
import { pack, unpack } from './transfer.js';

/** A thread that has not obeyed a stop by then, perhaps for a callback that never returns, is ended. */
const GRACE_MS = 800;

export function moduleUrl(module: unknown): string {
  if (module instanceof URL || (typeof module === 'string' && module.startsWith('file:')))
    return String(module);
  if (typeof module === 'string' && module !== '') return pathToFileURL(resolve(module)).href;
  throw invalidInput(`module must be a path or a file URL, not ${describe(module)}.`);
}

function resultIn({ answer, trace }: Extract<Reply, { answer: unknown }>): Outcome {
  const result = summarized(unpack(answer));
  new Trace(result.phases, trace);
  return result;
}

function thrownBy({ thrown, fields }: Extract<Reply, { thrown: unknown }>): unknown {
  if (fields?.name === 'PolyconeError')
    return new PolyconeError(fields.code as ErrorCode, (thrown as Error).message);
  return fields ? Object.assign(thrown as Error, fields) : thrown;
}

export class PoolJob {
  private readonly task: Task;
  private readonly buffers: ArrayBuffer[];
  private readonly kill = new AbortController();
  private killer?: NodeJS.Timeout;
  /** Set once the job must reject, whatever its thread answers. */
  private rejection?: (result?: Outcome) => unknown;
  private isStopping = false;

  constructor(
    solver: EntryPoint,
    { module, ...problem }: Record<string, unknown>,
    options: Record<string, unknown>,
    private readonly onProgress: Options['onProgress'],
  ) {
    const [input, buffers] = pack({ problem, options }, true);
    const stop = new Int32Array(new SharedArrayBuffer(4));
    this.task = { solver, input, stop, module: module === undefined ? undefined : moduleUrl(module) };
    this.buffers = buffers;
  }

  abort(reason: unknown): void {
    this.fail((result) => new AbortError(reason, result));
  }

  async run(piscina: Piscina): Promise<Outcome> {
    const channel = this.onProgress && new MessageChannel();
    channel?.port1.on('message', (progress: Progress) => this.report(progress));
    const transferList = [...this.buffers, ...(channel ? [channel.port2] : [])];
    const task = { ...this.task, progress: channel?.port2 };
    const [sent] = await Promise.allSettled([piscina.run(task, { transferList, signal: this.kill.signal })]);
    // Reports travel on a port of their own, and the last ones may not have been delivered yet.
    for (let last; channel && (last = receiveMessageOnPort(channel.port1));)
      this.report(last.message as Progress);
    channel?.port1.close();
    clearTimeout(this.killer);
    return this.outcomeOf(sent as PromiseSettledResult<Reply>);
  }

  private outcomeOf(sent: PromiseSettledResult<Reply>): Outcome {
    const reply = sent.status === 'fulfilled' ? sent.value : undefined;
    const result = reply && 'answer' in reply ? resultIn(reply) : undefined;
    if (this.rejection) throw this.rejection(result);
    if (result) return result;
    if (reply && 'thrown' in reply) throw thrownBy(reply);
    const cause = (sent as PromiseRejectedResult).reason as Error | undefined;
    if (cause?.name === 'DataCloneError')
      throw invalidInput(`The job cannot cross between threads: ${cause.message}`);
    throw new PolyconeError('WORKER_DIED', `The thread of this solve died: ${cause?.message}.`, { cause });
  }

  private report(progress: Progress): void {
    if (this.isStopping) return;
    try {
      if (this.onProgress?.(progress) === false) this.stop();
    } catch (error) {
      this.fail(() => error);
    }
  }

  private stop(): void {
    this.isStopping = true;
    Atomics.store(this.task.stop, 0, 1);
  }

  private fail(rejection: (result?: Outcome) => unknown): void {
    this.stop();
    this.rejection ??= rejection;
    this.killer ??= setTimeout(() => this.kill.abort(), GRACE_MS);
  }
}
