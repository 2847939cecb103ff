// The one place that opens input files. It yields their content in chunks, unzipped and as 8-bit text.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import { PolyconeError, describe, invalidInput } from '../../lib/errors.js';
import { limitOf, overLimit } from './limits.js';

const CHUNK_SIZE = 1 << 20;
/** Node can unzip synchronously only in one piece. That is fastest, and is used up to this unzipped size. */
const MAX_UNZIPPED_AT_ONCE = 32 << 20;
/** Fed to the streaming unzipper at a time; small, since the output can be a thousand times as long. */
const ZIPPED_SLICE = 1 << 15;

export function fileError(path: string, problem: string, line?: number): PolyconeError {
  return new PolyconeError('INVALID_FILE', `${path}${line ? `, line ${line}` : ''}: ${problem}`);
}

export function accessError(verb: string, path: string, cause: unknown): PolyconeError {
  const reason = (cause as Error).message.replace(/^\w+: |, \w+( '.*')?$/g, '');
  return new PolyconeError('FILE_ACCESS', `Cannot ${verb} ${path}: ${reason}.`, { cause });
}

export function checkPath(path: unknown): string {
  if (typeof path !== 'string' || path === '')
    throw invalidInput(`The path must be a string, not ${describe(path)}.`);
  return path;
}

function* rawChunks(path: string): Generator<Buffer> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const size = Math.min(fstatSync(file).size || CHUNK_SIZE, CHUNK_SIZE);
    for (;;) {
      const chunk = Buffer.allocUnsafe(size);
      const length = readSync(file, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } catch (cause) {
    throw accessError('read', path, cause);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function* streamUnzipped(zipped: Buffer): Generator<Buffer> {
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

function* unzipped(path: string, zipped: Buffer): Generator<Buffer> {
  try {
    let whole: Buffer | undefined;
    try {
      whole = gunzipSync(zipped, { maxOutputLength: MAX_UNZIPPED_AT_ONCE, chunkSize: 1 << 18 });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    yield* whole ? [whole] : streamUnzipped(zipped);
  } catch (error) {
    throw fileError(path, `cannot unzip it: ${(error as Error).message}.`);
  }
}

/** Lets `choose` look at the first chunk and replace the stream, that chunk included. */
function* byFirstChunk(
  chunks: Generator<Buffer>,
  choose: (first: Buffer, all: Iterable<Buffer>) => Iterable<Buffer>,
): Generator<Buffer> {
  try {
    const first = chunks.next();
    if (first.done) return;
    const all = (function* (): Generator<Buffer> {
      yield first.value;
      yield* chunks;
    })();
    yield* choose(first.value, all);
  } finally {
    chunks.return(undefined);
  }
}

/** A byte-order mark shows the encoding; without one, so does the zero half of an ASCII character. */
function markedEncoding([first, second, third]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined;
}

function* asUtf8(chunks: Iterable<Buffer>, encoding: string): Generator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

function* limited(path: string, chunks: Iterable<Buffer>): Generator<Buffer> {
  let room = limitOf('unzipped');
  for (const chunk of chunks) {
    if ((room -= chunk.length) < 0) throw overLimit(path, 'unzipped');
    yield chunk;
  }
}

export function binaryChunks(path: string): Generator<Buffer> {
  return byFirstChunk(rawChunks(path), (first, all) =>
    first[0] === 0x1f && first[1] === 0x8b ? limited(path, unzipped(path, Buffer.concat([...all]))) : all,
  );
}

export function textChunks(path: string): Generator<Buffer> {
  return byFirstChunk(binaryChunks(path), (first, all) => {
    const encoding = markedEncoding(first);
    return encoding ? asUtf8(all, encoding) : all;
  });
}
