// The limits on input. Each is far above real use, and an environment variable changes it. See docs/limits.md.
import { PolyconeError, describe } from './errors.js';

/** The kernels index with 32 bits, and add rows to columns. */
const MAX_INDEX = 2 ** 28;

export const LIMITS = {
  dimension: { variable: 'POLYCONE_MAX_DIMENSION', fallback: MAX_INDEX, most: MAX_INDEX },
  entries: { variable: 'POLYCONE_MAX_ENTRIES', fallback: MAX_INDEX, most: MAX_INDEX },
  line: { variable: 'POLYCONE_MAX_LINE_BYTES', fallback: 2 ** 26, most: Infinity },
  unzipped: { variable: 'POLYCONE_MAX_UNZIPPED_BYTES', fallback: 2 ** 34, most: Infinity },
  memory: { variable: 'POLYCONE_MAX_MEMORY_BYTES', fallback: Infinity, most: Infinity },
};

export function limitOf(name: keyof typeof LIMITS): number {
  const { variable, fallback, most } = LIMITS[name];
  const text = process.env[variable];
  if (!text) return fallback;
  const value = Number(text);
  if (Number.isInteger(value) && value > 0 && value <= most) return value;
  const wanted = most < Infinity ? `an integer from 1 to ${most}` : 'a positive integer';
  throw new PolyconeError('INVALID_OPTION', `${variable} must be ${wanted}, not ${describe(text)}.`);
}

/** Every solve checks these two, so they are read once. */
export const MAX_SIZES = { dimension: limitOf('dimension'), entries: limitOf('entries') };

export type SizeLimit = keyof typeof MAX_SIZES;

/** Refuses a dimension, or a number of entries or nonzeros, that is over its limit. */
export function requireSize(value: number, name: SizeLimit, subject: string): number {
  if (value <= MAX_SIZES[name]) return value;
  const source = MAX_SIZES[name] < MAX_INDEX ? `, set by ${LIMITS[name].variable}` : '';
  throw new PolyconeError('TOO_LARGE', `${subject} is ${value}; the limit is ${MAX_SIZES[name]}${source}.`);
}
