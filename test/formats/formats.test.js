import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  PolyconeError,
  readPoint,
  readProblem,
  solveLp,
  writeProblem,
  writeSolution,
} from '../../src/index.js';
import { diagonal, expectError, forSeeds, scratchFiles } from '../support/helpers.js';
import { plantedOptimum } from '../support/planted.js';

const file = scratchFiles();
const INF = Infinity;
const read = (name, content, options) => readProblem(file(name, content), options);
const plain = (problem) => ({
  ...problem,
  ...Object.fromEntries(
    ['c', 'lower', 'upper', 'rowLower', 'rowUpper'].map((field) => [
      field,
      Array.from(problem[field], (value) => value + 0),
    ]),
  ),
  A: problem.A.toArray?.() ?? problem.A,
  Q: problem.Q?.toArray?.() ?? problem.Q,
});

const MPS = `* A comment
NAME demo model
OBJSENSE
  MAX
ROWS
 N profit
 N ignored
 L cap
 G need
 E band
COLUMNS
 café profit 1 cap 2
 café ignored 9 $ a remark
 y profit -1.5D0 need 1
 y band 1
 z band .5e1
RHS
 rhs profit -7 cap 10
 need 1 band 4
RANGES
 r cap 3 band -2
BOUNDS
 UP b café -1
 FR b y
 LO z 2
 UP b z 1e30
QUADOBJ
 café café -2
 y café 0.5
ENDATA
`;

const LP = `\\ Problem name: demo model
Maximize
 profit: café - 1.5 y + 0z + [ -2 café ^2 + y*café ]/2 + 7
Subject To
 cap: 7 <= 2 café <= 10
 need: y
   >= 1 \\ a remark
 band: 2 <= y + 5 z =< 4
Bounds
 café <= -1
 y free
 2 <= z <= +infinity
End
`;

const EXPECTED = {
  kind: 'qp',
  name: 'demo model',
  sense: 'maximize',
  offset: 7,
  c: [1, -1.5, 0],
  Q: [
    [-2, 0.5, 0],
    [0.5, 0, 0],
    [0, 0, 0],
  ],
  A: [
    [2, 0, 0],
    [0, 1, 0],
    [0, 1, 5],
  ],
  rowLower: [7, 1, 2],
  rowUpper: [10, INF, 4],
  lower: [-INF, -INF, 2],
  upper: [-1, INF, INF],
  rowNames: ['cap', 'need', 'band'],
  columnNames: ['café', 'y', 'z'],
  warnings: [expect.stringMatching(/negative upper bound.*café/)],
};

describe.each([
  ['mps', MPS],
  ['lp', LP],
])('%s files', (extension, text) => {
  it.each([
    ['as written', text],
    ['gzipped', gzipSync(text)],
    ['with CRLF and a byte-order mark', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['with CR alone and no final newline', text.trimEnd().replaceAll('\n', '\r')],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['with tabs', text.replace(/^ /gm, '\t')],
  ])('are read %s, whatever their name', (_, content) => {
    expect(plain(read(`a.${extension.toUpperCase()}`, content))).toEqual(EXPECTED);
    expect(plain(read('model', content))).toEqual(EXPECTED);
  });

  it('are read in a legacy code page, with a warning', () => {
    const warnings = [...EXPECTED.warnings, expect.stringMatching(/Windows-1252, giving "café"/)];
    expect(plain(read('model', Buffer.from(text, 'latin1')))).toEqual({ ...EXPECTED, warnings });
  });

  it('are never taken as whole when cut short', () => {
    for (let length = 0; length < text.trimEnd().length; length += 3)
      expectError(() => read(`cut.${extension}`, text.slice(0, length)), 'INVALID_FILE', /cut\./);
    expectError(() => read(`cut.${extension}`, gzipSync(text).subarray(0, -5)), 'INVALID_FILE', /unzip/);
  });

  it('give a problem or our error after any damage', () =>
    forSeeds(1500, (random) => {
      const at = random.below(text.length);
      const damaged =
        text.slice(0, at) +
        random.pick(['', '\n', ' ', '-', '*', '[', '1e999', ':', '\0', 'nan', '<=']) +
        text.slice(at + random.below(9));
      let outcome;
      try {
        outcome = read(`damaged.${extension}`, damaged).c.every(Number.isFinite);
      } catch (error) {
        outcome = error instanceof PolyconeError;
      }
      expect(outcome).toBe(true);
    }));

  it('read back equal to what was written', () =>
    forSeeds(200, (random) => {
      const { problem } = plantedOptimum(random, random.pick(['linear', 'diagonal', 'convex']));
      const given = {
        ...problem,
        c: problem.c.map((cost) => cost * random() * 10 ** (random.below(60) - 30)),
        offset: random.normal(),
        sense: random.pick(['minimize', 'maximize']),
      };
      if (given.Q?.flat().every((value) => value === 0)) given.Q = undefined;
      const path = file(`written.${extension}${random.pick(['', '.gz'])}`);
      writeProblem(path, given);
      const unsigned = (rows) => rows?.map((row) => row.map((value) => value + 0));
      expect(plain(readProblem(path))).toMatchObject({
        ...plain(given),
        A: unsigned(given.A),
        Q: unsigned(given.Q),
      });
    }));

  it('keep names, even those that the format cannot hold', () => {
    writeProblem(file(`named.${extension}`), read('a.mps', MPS));
    expect(plain(readProblem(file(`named.${extension}`)))).toEqual({ ...EXPECTED, warnings: [] });
    const names = ['a b', '1st', 'x+y', 'end', '*', '', 'two\nlines', 'twin', 'twin', '_n0'];
    const problem = {
      c: names.map((_, j) => j),
      A: diagonal(names.map(() => 2)),
      rowUpper: 1,
      rowNames: names,
      columnNames: names,
    };
    writeProblem(file(`odd.${extension}`), problem);
    const { c, A } = problem;
    expect(plain(readProblem(file(`odd.${extension}`)))).toMatchObject({
      c,
      A,
      rowNames: names,
      columnNames: names,
    });
  });
});

describe('MPS', () => {
  const FIXED = [
    'NAME',
    'ROWS',
    ' N  COST',
    ' G  ROW 1',
    'COLUMNS',
    '    MY X      COST                 2',
    '              ROW 1                4',
    'RHS',
    '              ROW 1                8',
    'ENDATA',
  ].join('\n');

  it('reads the fixed format, with spaces in names and blank fields, and writes it back', () => {
    const expected = { c: [2], A: [[4]], rowLower: [8], columnNames: ['MY X'], rowNames: ['ROW 1'] };
    expect(plain(read('fixed.mps', FIXED))).toMatchObject(expected);
    writeProblem(file('again.mps'), read('fixed.mps', FIXED));
    expect(plain(readProblem(file('again.mps')))).toMatchObject(expected);
  });

  it('reads the three quadratic sections alike', () => {
    const full = MPS.replace('QUADOBJ', 'QMATRIX').replace('ENDATA', ' café y 0.5\nENDATA');
    for (const text of [full, MPS.replace('QUADOBJ', 'QSECTION profit')])
      expect(read('q.qps', text).Q.toArray()).toEqual(EXPECTED.Q);
  });

  it('refuses integer variables unless they are to be relaxed', () => {
    const text = MPS.replace(' y profit', " m 'MARKER' 'INTORG'\n y profit").replace(
      ' z band',
      " m 'MARKER' 'INTEND'\n z band",
    );
    expectError(() => read('int.mps', text), 'INVALID_FILE', /integer.*\(y\).*--relax/);
    expect(read('int.mps', text, { relax: true }).warnings).toContainEqual(
      expect.stringMatching(/Relaxed.*y/),
    );
  });

  it('streams a zipped file that is too large to unzip at once', () => {
    const zipped = gzipSync(MPS.replace('ROWS', `${`*${'-'.repeat(999)}\n`.repeat(35000)}ROWS`), {
      level: 1,
    });
    expect(plain(read('large.mps.gz', zipped))).toEqual(EXPECTED);
    expectError(() => read('large.mps.gz', zipped.subarray(0, -9)), 'INVALID_FILE', /unzip/);
  });
});

it.each([
  ['a.mps', MPS.replace('y band 1', 'y bond 1'), /line 15: row "bond"/],
  ['a.mps', MPS.replace('cap 10', 'cap 1,5'), /line 18: "1,5" is not a number/],
  ['a.mps', MPS.replace('QUADOBJ', 'QCMATRIX cap'), /line 27.*quadratic constraints/],
  ['a.lp', LP.replace('>= 1', '>= one'), /line 7: expected a number/],
  ['a.lp', LP.replace('need: y', 'need: [ y^2 ]'), /line 6.*quadratic constraints/],
  ['a.lp', LP.replace('End', 'General\n z\nEnd'), /integer/],
])('gives the line and the cause of a fault in %s', (name, text, pattern) =>
  expectError(() => read(name, text), 'INVALID_FILE', pattern),
);

it('says why a file cannot be opened', () =>
  expectError(() => readProblem(file('missing.mps')), 'FILE_ACCESS', /no such file/));

it('reads points', () => {
  for (const text of ['1\n-2.5\n3e0', '[1, -2.5, 3]', '# weights\n1;-2.5;3\r\n'])
    expect([...readPoint(file('p', text), 3)]).toEqual([1, -2.5, 3]);
  expectError(() => readPoint(file('p', '1,5\n2,5'), 2), 'INVALID_FILE', /decimals/);
  expectError(() => readPoint(file('p', '1\nx')), 'INVALID_FILE', /line 2/);
});

it('writes solutions by name', () => {
  const problem = {
    c: [1, 2],
    A: [[1, 1]],
    rowLower: 3,
    lower: 0,
    columnNames: ['a,b', '=SUM(1)'],
    rowNames: ['need'],
  };
  for (const name of ['out.csv', 'out.json']) writeSolution(file(name), solveLp(problem), problem);
  expect(readFileSync(file('out.csv'), 'utf8').split('\n').slice(2)).toEqual([
    'objective,optimal,3,',
    'variable,"a,b",3,0',
    "variable,'=SUM(1),0,1",
    'row,need,3,1',
    '',
  ]);
  const saved = JSON.parse(readFileSync(file('out.json'), 'utf8'));
  expect(saved).toMatchObject({
    formatVersion: 1,
    x: [3, 0],
    rowDuals: [1],
    columnNames: problem.columnNames,
  });
  expect(solveLp(problem, { warmStart: saved }).objective).toBe(3);
});
