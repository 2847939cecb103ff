import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

it('keeps memory flat over 100,000 synchronous solves', { timeout: 400_000 }, () => {
  const samples = JSON.parse(execFileSync(process.execPath, ['--expose-gc', 'test/system/many-solves.js']));
  const least = (kind, some) => Math.min(...some.map((sample) => sample[kind]));
  // The compiler is still at work in the first sample, and any one sample may catch garbage on its way out.
  const growth = (kind) => least(kind, samples.slice(-3)) - least(kind, samples.slice(1, 4));
  expect(samples).toHaveLength(10);
  expect(growth('objects')).toBe(0);
  expect(growth('heap')).toBeLessThan(1.5e6);
  expect(growth('native')).toBeLessThan(30e6);
});
