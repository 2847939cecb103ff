// Writes to an open file descriptor, such as standard output, without holding the text in memory.
import { writeSync } from 'node:fs';
import { accessError } from './input.js';
import { batches } from './output.js';

const BATCH_LENGTH = 1 << 16;
const FULL_PIPE_WAIT_MS = 0.2;

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // Node makes a pipe non-blocking, so a slow reader shows as this error.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

/** A reader that has closed its pipe, as `head` does, ends the writing without an error. */
export function writeToDescriptor(descriptor: number, pieces: Iterable<string>): void {
  try {
    for (const text of batches(pieces, BATCH_LENGTH)) writeAll(descriptor, text);
  } catch (error) {
    const { code, name } = error as NodeJS.ErrnoException;
    if (name === 'PolyconeError') throw error;
    if (code !== 'EPIPE') throw accessError('write', `file descriptor ${descriptor}`, error);
  }
}
