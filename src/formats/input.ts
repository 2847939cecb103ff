// What every public reader runs within, and the errors that name a file.
import { statSync } from 'node:fs';
import { PolyconeError, describe, invalidInput } from '../../lib/errors.js';
import { LIMITS, limitOf } from '../../lib/limits.js';
import { guardMemory } from '../../lib/memory.js';

/** What a file holds. */
export type FileKind = 'problem' | 'model' | 'table' | 'result' | 'report';

const MAX_REMEMBERED = 1000;
/** The files that were read last, by `identityOf`. */
const inputs = new Map<string, FileKind>();

/** A pipe can be read once, but finding a format takes several passes. This holds it until the reader returns. */
export const pipes = new Map<string, Buffer[]>();

export function fileError(path: string, problem: string, line?: number): PolyconeError {
  return new PolyconeError('INVALID_FILE', `${path}${line ? `, line ${line}` : ''}: ${problem}`);
}

export function accessError(verb: string, path: string, cause: unknown): PolyconeError {
  const reason = (cause as Error).message.replace(/^\w+: |, \w+( '.*')?$/g, '');
  return new PolyconeError('FILE_ACCESS', `Cannot ${verb} ${path}: ${reason}.`, { cause });
}

export function overLimit(path: string, name: 'line' | 'unzipped', line?: number): PolyconeError {
  const subject = name === 'line' ? 'a line' : 'its unzipped content';
  const advice = `Set ${LIMITS[name].variable} to allow more.`;
  return fileError(path, `${subject} is over ${limitOf(name)} bytes long. ${advice}`, line);
}

export function checkPath(path: unknown): string {
  if (typeof path !== 'string' || path === '')
    throw invalidInput(`The path must be a string, not ${describe(path)}.`);
  return path;
}

/** The same under every name of a regular file, until it is changed. */
function identityOf(path: string): string | undefined {
  try {
    const found = statSync(path, { bigint: true });
    return found.isFile() ? `${found.dev} ${found.ino} ${found.size} ${found.mtimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

/** What the file at `path` was read as, if it was. */
export function readAs(path: string): FileKind | undefined {
  return inputs.get(identityOf(path) ?? '');
}

/** Runs a reader, and names the file in any complaint about its data. */
export function reading<T>(path: string, kind: FileKind, read: () => T): T {
  const identity = identityOf(checkPath(path));
  try {
    const content = guardMemory(read);
    if (identity) inputs.set(identity, kind);
    if (inputs.size > MAX_REMEMBERED) inputs.delete(inputs.keys().next().value!);
    return content;
  } catch (error) {
    throw error instanceof PolyconeError && error.code === 'INVALID_INPUT'
      ? fileError(path, error.message)
      : error;
  } finally {
    pipes.delete(path);
  }
}
