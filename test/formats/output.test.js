import { chmodSync, lstatSync, readFileSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Model, readProblem, solve, writeProblem, writeReport, writeSolution } from '../../src/index.js';
import { expectError, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const TEXT = readFileSync('examples/portfolio.qps', 'utf8');
const result = solve(readProblem('examples/portfolio.qps'));

it.each([
  ['a result', (path) => writeSolution(path, result)],
  ['a report', (path) => writeReport(path, result)],
  ['a model', (path) => new Model().save(path)],
])('does not let %s replace a problem that was read', (_, write) => {
  readProblem(file('input.qps', TEXT));
  expectError(() => write(`${file('.')}/./input.qps`), 'FILE_ACCESS', /would replace an input problem/);
  expect(readFileSync(file('input.qps'), 'utf8')).toBe(TEXT);
});

it('saves a changed problem where it came from', () => {
  writeProblem(file('edited.qps'), { ...readProblem(file('edited.qps', TEXT)), offset: 7 });
  expect(readProblem(file('edited.qps')).offset).toBe(7);
});

it('leaves the old file, and nothing else, when writing fails half way', () => {
  const before = [file('old.json', 'old'), readdirSync(file('.'))];
  const late = { ...result, x: new Float64Array(1e6), boundDuals: undefined, last: 1n };
  expectError(() => writeSolution(before[0], late), 'INVALID_INPUT', /cannot hold/);
  expect([readFileSync(before[0], 'utf8'), readdirSync(file('.'))]).toEqual(['old', before[1]]);
});

it.skipIf(process.platform === 'win32')('writes through a link, and keeps a private file private', () => {
  chmodSync(file('private.json', ''), 0o600);
  symlinkSync(file('private.json'), file('link.json'));
  writeSolution(file('link.json'), result);
  expect(lstatSync(file('link.json')).isSymbolicLink()).toBe(true);
  expect(statSync(file('private.json')).mode & 0o777).toBe(0o600);
  expect(JSON.parse(readFileSync(file('private.json'))).status).toBe('optimal');
});
