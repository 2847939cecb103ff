// What runs on each thread of a SolverPool.
import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { invalidInput } from '../../lib/errors.js';
import { withStopFlag } from '../../lib/runtime.js';
import { CALLBACKS } from '../core/fields.js';
import { Trace, type TracePoint } from '../core/trace.js';
import * as polycone from '../index.js';
import type { EntryPoint } from './entry-points.js';
import { type Parcel, pack, unpack } from './transfer.js';

type Fields = Record<string, unknown>;
type Callback = (...args: unknown[]) => unknown;

export interface Task {
  readonly solver: EntryPoint;
  readonly input: Parcel<{ problem: Fields; options: Fields }>;
  /** The URL of the module that has the problem's functions. */
  readonly module?: string;
  readonly stop: Int32Array;
  readonly progress?: MessagePort;
}

/** Cloning keeps neither an error's class, if it is not a standard one, nor its fields. */
export type Reply =
  { answer: Parcel<polycone.Outcome>; trace: TracePoint[] } | { thrown: unknown; fields?: Fields };

/** After a burst of this many reports, so many a second get through, lest they flood the main thread. */
const REPORTS_PER_SECOND = 100;

async function withFunctions(url: string, { data, ...problem }: Fields): Promise<Fields> {
  const loaded = (await import(url).catch((error: NodeJS.ErrnoException) => {
    throw error?.code === 'ERR_MODULE_NOT_FOUND'
      ? invalidInput(`Cannot load ${url}: ${error.message}`)
      : error;
  })) as Fields;
  if (typeof loaded.default === 'function')
    return { ...((await (loaded.default as Callback)(data)) as Fields), ...problem };
  const exported = { ...(loaded.default as Fields), ...loaded };
  const names = CALLBACKS.filter((name) => typeof exported[name] === 'function');
  if (names.length === 0) throw invalidInput(`${url} exports neither a default function nor an objective.`);
  const bound = names.map((name): [string, Callback] => [
    name,
    (...args) => (exported[name] as Callback)(...args, data),
  ]);
  return { ...Object.fromEntries(bound), ...problem };
}

function reporter(port: MessagePort): (progress: polycone.Progress) => void {
  let sent = 0;
  return (progress) => {
    if (sent >= REPORTS_PER_SECOND * (1 + progress.seconds)) return;
    sent++;
    port.postMessage(progress);
  };
}

function failure(thrown: unknown): Reply {
  if (!(thrown instanceof Error)) return { thrown: typeof thrown === 'function' ? String(thrown) : thrown };
  const fields = Object.entries(thrown).filter(([, value]) => ['string', 'number'].includes(typeof value));
  return { thrown, fields: Object.fromEntries(fields) };
}

export default async function runTask({ solver, input, module, stop, progress }: Task): Promise<unknown> {
  try {
    const { problem, options } = unpack(input);
    const whole = module ? await withFunctions(module, problem) : problem;
    const onProgress = progress && reporter(progress);
    const result = withStopFlag(stop, () =>
      (polycone[solver] as Callback)(whole, { ...options, onProgress }),
    );
    const trace = Trace.of(result as polycone.Outcome);
    const [answer, buffers] = pack(result as polycone.Outcome, false);
    return Piscina.move({
      [Piscina.transferableSymbol]: buffers,
      [Piscina.valueSymbol]: { answer, trace },
    } as never);
  } catch (thrown) {
    return failure(thrown);
  } finally {
    progress?.close();
  }
}
