import { totalmem } from 'node:os';
import { PolyconeError } from './errors.js';

/** Any machine has this much, so smaller needs skip the system calls. */
const TRIFLE = 2 ** 26;

const gigabytes = (bytes: number): string => `${(bytes / 1e9).toPrecision(3)} GB`;

/** Refuses, before it is allocated, what is estimated to need more than the machine or its container has. */
export function requireMemory(bytes: number, subject: string): void {
  if (bytes <= TRIFLE) return;
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (bytes <= available) return;
  const message = `${subject} needs about ${gigabytes(bytes)} of memory, but there is only ${gigabytes(available)}.`;
  throw new PolyconeError('TOO_LARGE', message);
}
