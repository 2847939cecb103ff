// Checks of numbers and arrays that come from users. `field` names the value in messages.
import { integers, zeros } from './allocate.js';
import { PolyconeError, describe, invalidInput } from './errors.js';
import type { Vector } from './vector.js';

/** The kernels index with 32 bits, and add rows to columns. */
export const MAX_DIMENSION = 2 ** 28;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function checkDimension(value: unknown, field: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) {
    throw invalidInput(`${field} must be a nonnegative integer, not ${describe(value)}.`);
  }
  if (value > MAX_DIMENSION)
    throw new PolyconeError('TOO_LARGE', `${field} is ${value}; the limit is ${MAX_DIMENSION}.`);
  return value;
}

export function checkList(value: unknown, field: string, length?: number): ArrayLike<unknown> {
  if (!isList(value)) throw invalidInput(`${field} must be an array of numbers, not ${describe(value)}.`);
  if (length !== undefined && value.length !== length) {
    throw invalidInput(`${field} has length ${value.length}, but must have length ${length}.`);
  }
  checkDimension(value.length, `The length of ${field}`);
  return value;
}

export function notFinite(field: string, value: unknown): PolyconeError {
  return invalidInput(`${field} must be a finite number, not ${describe(value)}.`);
}

/** A copy of an array of finite numbers. */
export function readVector(value: unknown, field: string, length?: number): Vector {
  const list = checkList(value, field, length);
  const out = zeros(list.length);
  for (let i = 0; i < out.length; i++) {
    const entry = list[i];
    if (typeof entry !== 'number' || entry - entry !== 0) throw notFinite(`${field}[${i}]`, entry);
    out[i] = entry;
  }
  return out;
}

/** A copy of an array of integers from 0 up to, but not including, `limit`. */
export function readIndices(value: unknown, field: string, limit: number, length?: number): Int32Array {
  const list = checkList(value, field, length);
  const out = integers(list.length);
  for (let i = 0; i < out.length; i++) {
    const entry = list[i];
    if (typeof entry !== 'number' || (entry | 0) !== entry || entry < 0 || entry >= limit) {
      throw invalidInput(`${field}[${i}] must be an integer from 0 to ${limit - 1}, not ${describe(entry)}.`);
    }
    out[i] = entry;
  }
  return out;
}
