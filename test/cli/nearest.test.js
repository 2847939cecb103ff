import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const run = (...args) =>
  spawnSync(process.execPath, ['dist/src/cli/main.js', 'nearest', ...args], { encoding: 'utf8' });
const higham = file('higham.csv', 'Title\n;x;y;z\nx;100;0;0\ny;100;100;0\nz;0;100;100\n');

it('repairs a table, says what moved, and writes it in the same shape', () => {
  const { status, stdout, stderr } = run('correlation', higham, '--output', file('out.csv'));
  expect(status).toBe(0);
  expect(stderr).toMatch(/One triangle is all zeros[^]*percentages/);
  expect(stdout).toMatch(/Distance +0.527790[^]*\nx +y +1 +0.76069 +-0.23931\n/);
  expect(readFileSync(file('out.csv'), 'utf8')).toMatch(/^Title\n;x;y;z\nx;100%;76,06\d+%;15,72\d+%\n/);
});

it('takes fixed entries from a table, and writes nothing if they conflict', () => {
  const fixed = (rows) => ['--fixed', file('fixed.csv', `,x,y,z\n${rows}`), '--output', file('never.csv')];
  const { status, stdout } = run('correlation', higham, ...fixed('x,0\ny,1,0\nz,1,1,0\n'));
  expect([status, existsSync(file('never.csv'))]).toEqual([1, false]);
  expect(stdout).toMatch(/infeasible/);
  expect(run('correlation', higham, '--fixed', file('other.csv', 'x,z,y\n0\n1,0\n0,0,0\n')).stderr).toMatch(
    /Variable 2 is "z"/,
  );
});

it.each([
  ['stochastic', '1,0\n0.5,0.5\n', [0.75, 0.25, 0.25, 0.75], 0.5],
  ['dnn', '1,-1\n-1,1\n', [1, 0, 0, 1], Math.SQRT2],
])('prints the nearest %s matrix as JSON', (kind, content, entries, distance) => {
  const result = JSON.parse(run(kind, file(`${kind}.csv`, content), '--json').stdout);
  expect([...result.X.flat(), result.distance]).toEqual(
    [...entries, distance].map((value) => expect.closeTo(value, 7)),
  );
});

it('ends with status 2 on a missing entry or a misplaced flag', () => {
  expect(run('correlation', file('gap.csv', '1,,0\n0,1,0\n0,0,1\n'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cell B1/),
  });
  expect(run('dnn', higham, '--covariance').status).toBe(2);
});
