import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { scratchFiles } from '../support/helpers.js';

const bowTie = scratchFiles()('tie.csv', 'from,to\nann,bob\nann,cy\nbob,cy\ncy,di\ncy,ed\ndi,ed\n');
const run = (...args) =>
  spawnSync(process.execPath, ['dist/src/cli/main.js', 'separate', bowTie, ...args], { encoding: 'utf8' });

it('names the separator by its labels', () => {
  const { status, stdout } = run();
  expect(status).toBe(0);
  expect(stdout).toMatch(/Cost +1\n.*2 and 2\nSeparator +cy\n/);
});

it('takes limits on the shores', () => {
  const { objective, labels } = JSON.parse(run('--json', '--max-shore', '1').stdout);
  expect([objective, labels[2]]).toEqual([3, 'cy']);
  expect(run('--min-shore', '3').status).toBe(1);
});
