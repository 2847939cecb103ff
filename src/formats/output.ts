// The one place that writes files.
import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PolyconeError } from '../../lib/errors.js';
import { guardMemory } from '../../lib/memory.js';
import { type FileKind, accessError, checkPath, readAs } from './input.js';

const BATCH_LENGTH = 1 << 20;
/** These look like regular files when the shell redirects them to one. */
const OPEN_STREAM = /^\/(dev\/(stdout|stderr|fd\/)|proc\/)/;

/** The extension in lower case, ignoring a final .gz. */
export function extensionOf(path: string): string {
  return /\.([\w-]+)$/.exec(path.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
}

/** The name of a file without its folder and extensions. */
export function stemOf(path: string): string {
  return parse(path.replace(/\.gz$/i, '')).name;
}

/** Joins pieces of text into ones that are worth a system call. The last may be empty. */
export function* batches(pieces: Iterable<string>, length: number): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    if ((batch += piece).length < length) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

function withOpen(path: string, flags: string, write: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    write(file);
  } finally {
    closeSync(file);
  }
}

/** Writes under another name first, so that a failure leaves an existing file as it was. */
function replace(path: string, mode: number | undefined, write: (file: number) => void): void {
  const temporary = join(dirname(path), `.polycone-${crypto.randomUUID()}.tmp`);
  try {
    withOpen(temporary, 'wx', (file) => {
      if (mode !== undefined) fchmodSync(file, mode);
      write(file);
      fsyncSync(file);
    });
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw error;
  }
}

/** A file that was read can be saved again, but not lost to something of another kind. */
export function writeText(path: string, kind: FileKind, pieces: Iterable<string>): void {
  const held = readAs(checkPath(path)) ?? kind;
  if (held !== kind)
    throw new PolyconeError(
      'FILE_ACCESS',
      `Cannot write ${path}: this ${kind} would replace an input ${held}.`,
    );
  const write = (file: number): void =>
    guardMemory(() => {
      // Gzip members may follow one another in a file.
      for (const text of batches(pieces, BATCH_LENGTH))
        writeFileSync(file, /\.gz$/i.test(path) ? gzipSync(text) : text);
    });
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) replace(path, undefined, write);
    else if (found.isFile() && !OPEN_STREAM.test(path))
      replace(realpathSync(path), found.mode & 0o777, write);
    else withOpen(path, 'a', write);
  } catch (error) {
    throw error instanceof PolyconeError ? error : accessError('write', path, error);
  }
}
