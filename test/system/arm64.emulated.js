import { expect, it } from 'vitest';
import { kernelPaths } from '../../lib/runtime.js';
import { readProblem, solve } from '../../src/index.js';

it('runs on arm64, with the NEON kernels first', () => {
  expect([process.arch, kernelPaths[0]]).toEqual(['arm64', 'neon']);
  expect(solve(readProblem('examples/portfolio.qps')).status).toBe('optimal');
});
