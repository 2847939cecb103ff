import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const run = (...args) => spawnSync(process.execPath, ['dist/src/cli/main.js', ...args], { encoding: 'utf8' });
const PORTFOLIO = 'examples/portfolio.qps';
const glass = file(
  'glass.lp',
  'max\n 3 doors + 5 windows\nst\n a: doors <= 4\n b: 2 windows <= 12\n c: 3 doors + 2 windows <= 18\nend',
);

it('prints a readable answer by name', () => {
  const { status, stdout } = run('solve', glass);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Objective +36\n[^]*doors +2\nwindows +6\n[^]*b +1.5\n/);
});

it('keeps standard output for the JSON, and the log on standard error', () => {
  const { stdout, stderr } = run('solve', PORTFOLIO, '--json', '--log', '--method', 'pasa', '--threads', '1');
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ status: 'optimal', method: 'pasa' });
  expect(result.objective).toBeCloseTo(JSON.parse(run('solve', PORTFOLIO, '--json').stdout).objective, 9);
  expect(stderr.trim().split('\n')).toHaveLength(result.iterations + 1);
});

it('projects a point, and writes the answer', () => {
  expect(
    run('project', glass, '--point', file('point.txt', '9 0'), '--output', file('out.json')).status,
  ).toBe(0);
  expect(JSON.parse(readFileSync(file('out.json'), 'utf8')).x).toEqual([4, 0]);
});

it('exits with 1 for an infeasible model or a limit', () => {
  const { status, stdout } = run(
    'solve',
    file('bad.lp', 'min\n x\nst\n low: x + y >= 3\n spare: x - y <= 9\n high: x + y <= 2\nend'),
    '--conflict',
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/Conflict\nlower side of row low\nupper side of row high\n$/);
  expect(run('solve', PORTFOLIO, '--time-limit', '0').status).toBe(1);
});

it.each([
  [[], /Give a command/],
  [['solve', 'missing.mps'], /Cannot read missing.mps/],
  [['solve', glass, '--fast'], /Unknown option '--fast'/],
  [['solve', glass, '--tolerance', 'tight'], /--tolerance must be a number/],
  [['solve', glass, '--output', glass], /replace the input/],
  [['project', glass], /--point/],
])('exits with 2 and one line for %j', (args, pattern) => {
  const { status, stdout, stderr } = run(...args);
  expect([status, stdout, stderr.trim().split('\n').length]).toEqual([2, '', 1]);
  expect(stderr).toMatch(pattern);
});

it('loads through require, by its package name', () => {
  const script =
    "console.log(require('polycone').solveLp({ c: [1], lower: 2 }).objective, typeof require('polycone/linalg').SparseMatrix)";
  expect(spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' }).stdout).toBe('2 function\n');
});
