// The one place that opens input files. It yields their content in chunks, unzipped and as 8-bit text.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import { PolyconeError } from '../../lib/errors.js';
import { limitOf } from '../../lib/limits.js';
import { guardMemory, heapInUse, requireHeap, requireMemory } from '../../lib/memory.js';
import { eightBit } from './encoding.js';
import { accessError, fileError, overLimit, pipes } from './input.js';

const CHUNK_SIZE = 1 << 20;
/** Node can unzip synchronously only in one piece. That is fastest, and is used up to this unzipped size. */
const MAX_UNZIPPED_AT_ONCE = 32 << 20;
/** Fed to the streaming unzipper at a time; small, since the output can be a thousand times as long. */
const ZIPPED_SLICE = 1 << 15;
/** Turning what a reader has collected into a problem takes about this many times its memory. */
const FINISHING = 2;

/** A pipe hands over little at a time, so this reads until the chunk is full. */
function nextChunk(file: number, size: number): Buffer {
  const chunk = guardMemory(() => Buffer.allocUnsafe(size));
  let length = 0;
  for (let more = 1; more > 0 && length < size; length += more)
    more = readSync(file, chunk, length, size - length, null);
  return chunk.subarray(0, length);
}

function* chunksOf(file: number, size: number): Generator<Buffer, void> {
  for (let chunk; (chunk = nextChunk(file, size)).length > 0;) yield chunk;
}

/** Refuses to collect more than can then be copied. */
function collected(path: string, chunks: Iterable<Buffer>): Buffer[] {
  let length = 0;
  return Array.from(chunks, (chunk) => {
    requireMemory(2 * (length += chunk.length), `Reading ${path} this far`);
    return chunk;
  });
}

export function joined(path: string, chunks: Iterable<Buffer>): Buffer {
  return Buffer.concat(collected(path, chunks));
}

function* rawChunks(path: string): Generator<Buffer, void> {
  let file: number | undefined;
  try {
    if (!pipes.has(path)) {
      const found = fstatSync((file = openSync(path, 'r')));
      const chunks = chunksOf(file, Math.min(found.size || CHUNK_SIZE, CHUNK_SIZE));
      if (!found.isFIFO()) return yield* chunks;
      pipes.set(path, collected(path, chunks));
    }
    yield* pipes.get(path)!;
  } catch (cause) {
    throw cause instanceof PolyconeError ? cause : accessError('read', path, cause);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function* streamUnzipped(zipped: Buffer): Generator<Buffer, void> {
  const { Inflate } = createRequire(import.meta.url)('pako') as typeof import('pako');
  const inflater = new Inflate({ chunkSize: CHUNK_SIZE });
  const ready: Buffer[] = [];
  let isWhole = false;
  inflater.onData = (data) => void ready.push(Buffer.from(data as Uint8Array));
  inflater.onEnd = (status) => void (isWhole = status === 0);
  for (let at = 0; at < zipped.length; at += ZIPPED_SLICE) {
    inflater.push(zipped.subarray(at, at + ZIPPED_SLICE));
    yield* ready.splice(0);
  }
  if (!isWhole) throw new Error('the data is damaged or cut short');
}

function* unzipped(path: string, zipped: Buffer): Generator<Buffer, void> {
  try {
    let whole: Buffer | undefined;
    try {
      whole = gunzipSync(zipped, { maxOutputLength: MAX_UNZIPPED_AT_ONCE, chunkSize: 1 << 18 });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    if (!whole) return yield* streamUnzipped(zipped);
    for (let at = 0; at < whole.length; at += CHUNK_SIZE) yield whole.subarray(at, at + CHUNK_SIZE);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    throw fileError(path, `cannot unzip it: ${(error as Error).message}.`);
  }
}

/** Lets `choose` look at the first chunk and replace the stream, that chunk included. */
function* byFirstChunk(
  chunks: Generator<Buffer, void>,
  choose: (first: Buffer, all: Iterable<Buffer>) => Iterable<Buffer>,
): Generator<Buffer, void> {
  try {
    const first = chunks.next();
    if (first.done) return;
    const all = (function* (): Generator<Buffer, void> {
      yield first.value;
      yield* chunks;
    })();
    yield* choose(first.value, all);
  } finally {
    chunks.return(undefined);
  }
}

function* limited(path: string, chunks: Iterable<Buffer>): Generator<Buffer, void> {
  let room = limitOf('unzipped');
  for (const chunk of chunks) {
    if ((room -= chunk.length) < 0) throw overLimit(path, 'unzipped');
    yield chunk;
  }
}

export function binaryChunks(path: string): Generator<Buffer, void> {
  return byFirstChunk(rawChunks(path), (first, all) =>
    first[0] === 0x1f && first[1] === 0x8b ? limited(path, unzipped(path, joined(path, all))) : all,
  );
}

/** No count in a header tells what a reader will hold, so its growth is watched from the second chunk on. */
function* watched(path: string, chunks: Iterable<Buffer>): Generator<Buffer, void> {
  let [count, heap, total] = [0, 0, 0];
  for (const chunk of chunks) {
    if (++count === 2) [heap, total] = [heapInUse(), process.memoryUsage.rss()];
    if (count > 2) {
      requireHeap(heapInUse() - heap, `Reading ${path} this far`, heap);
      requireMemory(FINISHING * (process.memoryUsage.rss() - total), `Reading ${path} this far`);
    }
    yield chunk;
  }
}

export function textChunks(path: string): Generator<Buffer, void> {
  return byFirstChunk(binaryChunks(path), (first, all) => watched(path, eightBit(path, first, all)));
}
