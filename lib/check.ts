// Checks of numbers and arrays that come from users. `field` names the value in messages.
import { integers, zeros } from './allocate.js';
import { PolyconeError, describe, invalidInput } from './errors.js';
import { MAX_SIZES, requireSize } from './limits.js';
import type { Vector } from './vector.js';

export const MAX_DIMENSION = MAX_SIZES.dimension;
export const MAX_ENTRIES = MAX_SIZES.entries;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function checkDimension(value: unknown, field: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) {
    throw invalidInput(`${field} must be a nonnegative integer, not ${describe(value)}.`);
  }
  return requireSize(value, 'dimension', field);
}

export function checkList(value: unknown, field: string, length?: number): ArrayLike<unknown> {
  if (!isList(value)) throw invalidInput(`${field} must be an array of numbers, not ${describe(value)}.`);
  if (length !== undefined && value.length !== length) {
    throw invalidInput(`${field} has length ${value.length}, but must have length ${length}.`);
  }
  if (value.length > MAX_ENTRIES) requireSize(value.length, 'entries', `The length of ${field}`);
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
