// The one place that writes files.
import { closeSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { threadId } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import { PolyconeError } from '../../lib/errors.js';
import { accessError, checkPath } from './bytes.js';

const BATCH_LENGTH = 1 << 20;

/** The extension in lower case, ignoring a final .gz. */
export function extensionOf(path: string): string {
  return /\.([\w-]+)$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

/** The name of a file without its folder and extensions. */
export function stemOf(path: string): string {
  return parse(path.replace(/\.gz$/i, '')).name;
}

function writeBatches(target: string, pieces: Iterable<string>, isZipped: boolean): void {
  const file = openSync(target, 'w');
  try {
    // Gzip members may follow one another in a file.
    const flush = (text: string): void => writeFileSync(file, isZipped ? gzipSync(text) : text);
    let batch = '';
    for (const piece of pieces) {
      if ((batch += piece).length < BATCH_LENGTH) continue;
      flush(batch);
      batch = '';
    }
    flush(batch);
  } finally {
    closeSync(file);
  }
}

/** Writes under another name first, so that a failure leaves an existing file as it was. */
export function writeText(path: string, pieces: Iterable<string>): void {
  const temporary = `${checkPath(path)}.${process.pid}-${threadId}.tmp`;
  let isDevice = true;
  try {
    isDevice = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    writeBatches(isDevice ? path : temporary, pieces, /\.gz$/i.test(path));
    if (!isDevice) renameSync(temporary, path);
  } catch (error) {
    if (!isDevice) rmSync(temporary, { force: true });
    throw error instanceof PolyconeError ? error : accessError('write', path, error);
  }
}
