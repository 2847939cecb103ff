import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readAssignment } from '../../src/index.js';
import { bestCost } from '../support/assignment.js';
import { expectError, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const run = (...words) =>
  spawnSync(process.execPath, ['dist/src/cli/main.js', ...words], { encoding: 'utf8' });
const rowsOf = ({ A, B, C }) => ({ A: A.toArray(), B: B.toArray(), C: C?.toArray() });
const PAIR = {
  A: [
    [0, 1],
    [2, 0],
  ],
  B: [
    [3, -4],
    [5.5, 6],
  ],
};

it.each([
  ['plain', '2\n\n0 1\n2 0\n\n3 -4\n5.5 6\n'],
  ['on one line', '2 0 1 2 0 3 -4 5.5 6'],
  ['with the optimum in its header', '2 7 7\r\n0 1 2\r\n0 3 -4 5.5 6\r\n'],
  ['with commas and comments', '\ufeff# two rooms\n2,\n0,1\n2,0\n3,\u22124\n5.5,6'],
  ['gzipped', gzipSync('2\n0 1 2 0 3 -4 5.5 6')],
])('reads a QAPLIB file that is %s', (name, content) =>
  expect(rowsOf(readAssignment(file('pair.dat', content)))).toEqual(PAIR),
);

it('reads a third matrix as linear costs', () => {
  expect(rowsOf(readAssignment(file('linear.dat', '1\n2\n3\n4\n')))).toEqual({
    A: [[2]],
    B: [[3]],
    C: [[4]],
  });
});

it.each([
  ['', /no numbers/],
  ['2\n0 1 2 0\n3 4 5', /have 8 entries, but it holds 7/],
  ['1000000000\n1 2', /but it holds 2/],
  ['2.5\n1 2', /positive integer, not 2.5/],
  ['1\n2\nx', /line 3: "x" is not a finite number/],
])('refuses %j', (content, pattern) =>
  expectError(() => readAssignment(file('bad.dat', content)), 'INVALID_FILE', pattern),
);

it('assigns, in either sense, with a bound on request', () => {
  const problem = rowsOf(readAssignment('examples/wards.dat'));
  const { stdout, status } = run('assign', 'examples/wards.dat', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    0,
    { status: 'feasible', objective: bestCost(problem) },
  ]);
  expect(run('assign', file('pair.dat', '2 0 1 2 0 3 -4 5.5 6'), '--maximize', '--bound').stdout).toMatch(
    /Objective +7\nBound +7.*\nPlaces +0 1/,
  );
});

it('bounds an assignment', () => {
  const { objective, status } = JSON.parse(
    run('bound', 'assignment', 'examples/wards.dat', '--json', '--method', 'projected-qp').stdout,
  );
  expect(status).toBe('optimal');
  expect(objective).toBeLessThanOrEqual(bestCost(rowsOf(readAssignment('examples/wards.dat'))));
});

it('orders a graph by the names in its file', () => {
  const { stdout, status } = run('bandwidth', file('path.txt', '10 40\n40 20\n20 30\n'));
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/Bandwidth +1, from 3.*\nOrder +(10 40 20 30|30 20 40 10)/),
  ]);
});
