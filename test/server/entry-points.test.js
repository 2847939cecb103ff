// Every entry point through every door. A new one is listed in src/server/entry-points.ts and support/samples.js.
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import { withStopFlag } from '../../dist/lib/runtime.js';
import * as polycone from '../../dist/src/index.js';
import { SolverPool, entryPoints } from '../../dist/src/server/index.js';
import { jobFromText, jobToText } from '../../dist/src/server/redis.js';
import { scratchFiles } from '../support/helpers.js';
import { SAMPLES } from '../support/samples.js';

const file = scratchFiles();
const pool = new SolverPool({ size: 1 });
afterAll(() => pool.close());

/** As JSON, which has no -0, and without the times. */
const timeless = (result, names) => polycone.solutionToJson(result, names).replace(/"seconds":[^,}]*/g, '');

it('lists every public function that solves', () => {
  const OTHERS = /^([A-Z]|read|write|from|solution|interruptible$)/;
  const solvers = Object.keys(polycone)
    .filter((name) => !OTHERS.test(name))
    .sort();
  expect([entryPoints.toSorted(), Object.keys(SAMPLES).sort()]).toEqual([solvers, solvers]);
});

describe.each(Object.entries(SAMPLES))('%s', async (solver, sample) => {
  const problem = sample.module ? { ...sample, ...(await import(sample.module)).default() } : sample;
  const options = { threads: 1 };

  it('gives one answer directly, in the pool, from a stored job and from a file', async () => {
    const direct = polycone[solver](problem, options);
    expect(direct.status).toBeOneOf(['optimal', 'feasible']);
    expect(inspect(direct)).toMatch(/^(optimal|feasible): /);

    const job = jobFromText(jobToText({ solver, problem: sample, options }));
    const pooled = await pool[solver](job.problem, job.options);
    expect(timeless(pooled)).toBe(timeless(direct));

    polycone.writeSolution(file('result.json'), pooled);
    const warmStart = polycone.readSolution(file('result.json'));
    expect(timeless(warmStart, {})).toBe(timeless(direct, {}));
    expect(polycone[solver](problem, { warmStart }).objective).toBeCloseTo(direct.objective, 3);

    polycone.writeReport(file('report.html'), pooled, { problem });
    expect(readFileSync(file('report.html'), 'utf8')).toContain('id="chart"');
  });

  it('obeys a stop', () => {
    const flag = new Int32Array(new SharedArrayBuffer(4)).fill(1);
    expect(withStopFlag(flag, () => polycone[solver](problem)).status).toBe('stopped');
  });
});
