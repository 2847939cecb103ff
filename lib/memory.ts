// How much memory there is, and the refusal of what would not fit. See docs/limits.md.
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { PolyconeError } from './errors.js';
import { LIMITS, limitOf } from './limits.js';

/** Any machine has this much, so smaller needs are not checked. */
export const TRIFLE = 2 ** 22;
/** A full heap ends the process. Arrays need room to grow, and the collector to work. */
const HEAP_SHARE = 0.7;
/** The part of V8's limit that holds only new objects. */
const YOUNG_HEAP = 48 * 2 ** 20;
const ARRAY_BYTES = 56;

/** The messages of V8 and Node for an allocation that failed, or that is more than their structures hold. */
const FAILED_ALLOCATION =
  /^(Array buffer allocation failed|Failed to allocate memory|Invalid typed array length: \d|Invalid string length|(Map|Set) maximum size|Cannot create a (Buffer|string) l)/;

interface Room {
  readonly bytes: number;
  /** Completes "but ... only 2 GB". */
  readonly source: string;
}

/** What a resource limit of Linux leaves, beyond what the process has already mapped. */
function leftByUlimit(limit: string, used: string): number {
  const figure = (file: string, name: string): number =>
    Number(new RegExp(`^${name}\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1]);
  try {
    const most = figure('limits', limit);
    return most > 0 ? Math.max(0, most - 1024 * figure('status', used)) : Infinity;
  } catch {
    return Infinity;
  }
}

/** Measured once, so that what is refused does not depend on when the collector last ran. */
const SYSTEM: Room = [
  { bytes: totalmem(), source: 'this machine has' },
  { bytes: process.constrainedMemory() || Infinity, source: 'the container has' },
  { bytes: leftByUlimit('Max address space', 'VmSize:'), source: 'ulimit -v leaves' },
  { bytes: leftByUlimit('Max data size', 'VmData:'), source: 'ulimit -d leaves' },
].reduce((least, room) => (room.bytes < least.bytes ? room : least));

function room(): Room {
  const bytes = limitOf('memory');
  return bytes < Infinity ? { bytes, source: `${LIMITS.memory.variable} allows` } : SYSTEM;
}

function bytesText(bytes: number): string {
  const power = Math.min(Math.max(Math.floor(Math.log10(bytes) / 3), 2), 5);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${'MGTP'[power - 2]}B`;
}

/** Why `bytes` do not fit, as "needs about ...", or undefined if they do. */
export function shortfall(bytes: number): string | undefined {
  if (bytes <= TRIFLE) return undefined;
  const { bytes: most, source } = room();
  if (bytes <= most) return undefined;
  return `needs about ${bytesText(bytes)} of memory, but ${source} only ${bytesText(most)}`;
}

/** Refuses, before it is allocated, what is estimated to need more memory than there is. */
export function requireMemory(bytes: number, subject: string): void {
  const reason = shortfall(bytes);
  if (reason) throw new PolyconeError('TOO_LARGE', `${subject} ${reason}.`);
}

export function heapInUse(): number {
  return getHeapStatistics().used_heap_size;
}

/** As `requireMemory`, for strings, objects and plain arrays that come on top of `inUse` bytes of them. */
export function requireHeap(bytes: number, subject: string, inUse?: number): void {
  if (bytes <= TRIFLE) return;
  requireMemory(bytes, subject);
  const { heap_size_limit: whole, used_heap_size: used } = getHeapStatistics();
  const left = HEAP_SHARE * Math.max(0, Math.max(whole - YOUNG_HEAP, whole / 3) - (inUse ?? used));
  if (bytes <= left) return;
  const reason = `needs about ${bytesText(bytes)} of JavaScript's heap, but only ${bytesText(left)} can be spared`;
  throw new PolyconeError('TOO_LARGE', `${subject} ${reason}. Raise Node's --max-old-space-size.`);
}

export function requireRoomForRows(rows: number, cols: number): void {
  requireHeap(rows * (8 * cols + ARRAY_BYTES), `An array of ${rows} rows of ${cols} numbers`);
}

/** Runs `work`, and reports an allocation that fails in it as our error. */
export function guardMemory<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof Error && FAILED_ALLOCATION.test(cause.message))) throw cause;
    throw new PolyconeError('OUT_OF_MEMORY', 'There is not enough memory for this problem.', { cause });
  }
}
