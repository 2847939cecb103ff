// What the page says. test/system/report.check.js looks at it in a browser.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DenseMatrix } from '../../lib/index.js';
import { project, solutionFromJson, solutionToJson, solveLp, writeReport } from '../../src/index.js';
import { expectError, scratchFiles } from '../support/helpers.js';
import { endlessProjection } from '../support/long-solves.js';

const file = scratchFiles();

function page(result, options) {
  writeReport(file('report.html'), result, options);
  const text = readFileSync(file('report.html'), 'utf8');
  const cells = [...text.matchAll(/<td[^>]*>(.*?)<\/td>/g)].map(([, cell]) => cell);
  return { text, cells, ...JSON.parse(/id="data">(.*?)<\/script>/.exec(text)[1]) };
}

it('lists what binds, dearest first, with names as text', () => {
  const A = [
    [1, 0],
    [3, 2],
    [0, 2],
  ];
  const problem = {
    sense: 'maximize',
    c: [3, 5],
    A,
    rowUpper: [4, 18, 12],
    lower: 0,
    rowNames: ['slack', '<b>', 'dear'],
  };
  const { cells, picture } = page(solveLp(problem), { problem });
  expect(cells).toEqual([
    'dear',
    'upper',
    '12',
    '1.5',
    '&#60;b&#62;',
    'upper',
    '18',
    '1',
    'x1',
    '6',
    'x0',
    '2',
  ]);
  expect(picture.cells).toEqual([1, 0, 1, 1, 0, 1]);
});

it('shows the proof where there is no answer', () => {
  const problem = {
    c: [1, 1],
    A: [
      [1, 1],
      [1, 1],
    ],
    rowLower: [3, null],
    rowUpper: [null, 2],
    rowNames: ['low', 'high'],
  };
  expect(page(solveLp(problem, { findConflict: true })).cells).toEqual([
    'low',
    'row',
    'lower',
    'high',
    'row',
    'upper',
  ]);
  expect(page(solveLp({ c: [1] })).cells).toEqual(['x0', '-1']);
});

it('stays small for a long solve and a large matrix', () => {
  const result = project(endlessProjection.problem, { ...endlessProjection.options, maxIterations: 5000 });
  const matrix = new DenseMatrix(960, 480);
  matrix.data.set([1, -7, 2]);
  const { course, picture } = page(result, { matrix });
  expect([course.seconds.length, course.seconds.at(-1)]).toEqual([5000 / 8 + 1, result.seconds]);
  expect([picture.cells.length, picture.cells[0]]).toEqual([240 * 240, -7]);
  expect(page(solutionFromJson(solutionToJson(result))).text).toContain('no longer has the record');
});

it('refuses what is no result', () => {
  expectError(
    () => writeReport(file('x.html'), { status: 'optimal' }),
    'INVALID_INPUT',
    /one that a solver returned/,
  );
  expectError(
    () => writeReport(file('x.html'), solveLp({ c: [0] }), { titel: '' }),
    'INVALID_OPTION',
    /title/,
  );
});
