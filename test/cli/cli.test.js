import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { expectClose, scratchFiles } from '../support/helpers.js';
import { CLI, started } from '../support/processes.js';

const file = scratchFiles();
const run = (...args) => spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' });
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
  [['solve', glass, '--report', glass], /replace the input/],
  [['bound', 'gamma', glass], /one of theta/],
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

it("lists a command's own flags, which may stand before its name", () => {
  expect(run('project', '--help').stdout).toMatch(/--point FILE +the point[^]*--seed N/);
  expect(run('--point', file('point.txt', '9 0'), 'project', glass, '--seed', '3').status).toBe(0);
});

it('solves a semidefinite program, and reports on it', () => {
  // The largest eigenvalue of [[2, 1], [1, 2]].
  const sdpa = file(
    'eigenvalue.dat-s',
    '1\n1\n2\n1\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n',
  );
  const { status, stdout } = run('solve', sdpa, '--output', file('sdp.json'), '--report', file('sdp.html'));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/1 block of order 2, 1 constraint\n/)]);
  expectClose(JSON.parse(readFileSync(file('sdp.json'), 'utf8')).X.flat(2), [0.5, 0.5, 0.5, 0.5], 1e-5);
  expect(readFileSync(file('sdp.html'), 'utf8')).toContain('Heat map of X');
});

it('prints the best point so far on Ctrl-C', async () => {
  const model = file('thin.lp', 'min\n x\nst\n x + y = 1\n x + 1.001 y = 2\nbounds\n x free\nend');
  const flags = [
    '--point',
    file('point.txt', '9 9'),
    '--method',
    'hlwb',
    '--tolerance',
    '1e-15',
    '--json',
    '--log',
  ];
  const { child, printed, ended, output } = started(process.execPath, [CLI, 'project', model, ...flags]);
  await printed('stderr', /hlwb/);
  child.kill('SIGINT');
  expect(await ended).toEqual([1, null]);
  expect(JSON.parse(output.stdout)).toMatchObject({
    status: 'stopped',
    x: [expect.any(Number), expect.any(Number)],
  });
});

it('streams a result through a pipe that fills, or that closes', async () => {
  const script = `process.stdout; require('polycone').writeSolution(1, { status: 'optimal', x: new Float64Array(4e5).fill(0.5) })`;
  const [slow, closed] = [0, 1].map(() => started(process.execPath, ['-e', script]));
  closed.child.stdout.destroy();
  slow.child.stdout.once('data', () => {
    slow.child.stdout.pause();
    setTimeout(() => slow.child.stdout.resume(), 50);
  });
  expect(await Promise.all([slow.ended, closed.ended])).toEqual([
    [0, null],
    [0, null],
  ]);
  expect(JSON.parse(slow.output.stdout).x).toHaveLength(4e5);
});

it('opens a REPL with the library loaded', () => {
  const input = "solveLp({ c: [1], lower: 2 })\nnew DenseMatrix(1, 1)\nnew Model('mine')\n";
  const { status, stdout } = spawnSync(process.execPath, [CLI, 'repl'], { input, encoding: 'utf8' });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^optimal: .*\n {2}objective +2 [^]*\nDenseMatrix 1 x 1\n[^]*\nModel mine\n/),
  ]);
});
