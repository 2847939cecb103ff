import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect } from 'vitest';
import { PolyconeError } from '../../lib/errors.js';
import { seeded } from './random.js';

export const range = (n) => [...Array(n).keys()];
export const dot = (u, v) => range(u.length).reduce((sum, i) => sum + u[i] * v[i], 0);
export const times = (rows, x) => rows.map((row) => dot(row, x));
export const transposed = (rows, cols = rows[0].length) => range(cols).map((j) => rows.map((row) => row[j]));
export const largest = (values) =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const diagonal = (values) =>
  range(values.length).map((i) => range(values.length).map((j) => (i === j ? values[i] : 0)));

export function expectClose(actual, expected, tolerance = 1e-7) {
  expect(actual.length).toBe(expected.length);
  expect(largest(range(actual.length).map((i) => actual[i] - expected[i]))).toBeLessThanOrEqual(tolerance);
}

export function expectError(work, code, pattern) {
  let thrown;
  try {
    work();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(PolyconeError);
  expect(thrown.code).toBe(code);
  expect(thrown.message).toMatch(pattern);
}

/** A property over seeded random sources. A failure reports its seed. */
export function forSeeds(numRuns, check) {
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => void check(seeded(seed))),
    { numRuns },
  );
}

/** Returns a function that gives a path in a temporary folder, and writes to it if there is content. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'polycone-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
