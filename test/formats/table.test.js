import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readTable, writeTable } from '../../src/index.js';
import { expectError, forSeeds, range, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const MATRIX = [
  [1, 0.5, -0.25],
  [0.5, 1, 0.125],
  [-0.25, 0.125, 1],
];
const PLAIN = '1,0.5,-0.25\n0.5,1,0.125\n-0.25,0.125,1\n';
const LABELLED = ',a,b,c\na,1,0.5,-0.25\nb,0.5,1,0.125\nc,-0.25,0.125,1\n';
const ABC = ['a', 'b', 'c'];
const read = (content, options) => readTable(file('in.csv', content), options);

/** These are written back as they came. */
const KEPT = [
  ['bare numbers', PLAIN],
  ['labels', LABELLED, ABC, ABC],
  ['a header alone', `a,b,c\n${PLAIN}`, undefined, ABC],
  ['row labels alone', LABELLED.slice(7), ABC],
  ['a title, a corner and a note', `Risk report,Q1\nname${LABELLED}Source: the desk\n`, ABC, ABC],
  ['semicolons and decimal commas', LABELLED.replaceAll(',', ';').replaceAll('.', ','), ABC, ABC],
  ['quoted decimal commas', '1,"0,5","-0,25"\n"0,5",1,"0,125"\n"-0,25","0,125",1\n'],
  ['percentages', '100%,50%,-25%\n50%,100%,12.5%\n-25%,12.5%,100%\n'],
  ['a lower triangle', ',a,b,c\na,1\nb,0.5,1\nc,-0.25,0.125,1\n', ABC, ABC],
  ['an upper triangle', '1,0.5,-0.25\n,1,0.125\n,,1\n'],
  ['an upper triangle set flush', '1,0.5,-0.25\n1,0.125\n1\n'],
  [
    'indices as labels',
    LABELLED.replace(/[abc]/g, (letter) => ABC.indexOf(letter)),
    ['0', '1', '2'],
    ['0', '1', '2'],
  ],
  ['columns in another order', ',c,a,b\na,-0.25,1,0.5\nb,0.125,0.5,1\nc,1,-0.25,0.125\n', ABC, ABC],
];

describe('readTable', () => {
  it.each([
    ...KEPT,
    ['tabs and Windows line ends', LABELLED.replaceAll(',', '\t').replaceAll('\n', '\r\n'), ABC, ABC],
    ["R's spaces", '"a" "b" "c"\n"a" 1 0.5 -0.25\n"b"  0.5 1 0.125\n"c" -0.25 0.125 1\n', ABC, ABC],
    [
      'empty rows and columns',
      `\n,,,\n${LABELLED.replace(/^(?=.)/gm, ',').replaceAll('\n', ',,\n\n')}`,
      ABC,
      ABC,
    ],
    ['a byte-order mark', `\ufeff${LABELLED}`, ABC, ABC],
    ['UTF-16', Buffer.from(`\ufeff${LABELLED}`, 'utf16le'), ABC, ABC],
    ['gzip', gzipSync(PLAIN)],
    ['a declared separator', `sep=|\n${PLAIN.replaceAll(',', '|')}`],
    ['a dated title', `Year,2024\n${LABELLED}`, ABC, ABC],
    ['years as a header', `2020,2021,2022\n${PLAIN}`, undefined, ['2020', '2021', '2022']],
    ['dressed numbers', '1.0, .5**, (0.25)\n5e-1, +1, 0.125\n\u22120.25, 12.5 %, 1.\n'],
    ['wide digits and a late minus', PLAIN.replace('1,', '\uff11,').replaceAll('-0.25', '0.25-')],
    ['NA in one half', '1,NA,NA\n0.5,1,NA\n-0.25,0.125,1\n'],
    ['no diagonal', ',a,b,c\na,,,\nb,0.5,,\nc,-0.25,0.125,\n', ABC, ABC],
    [
      'dashes on the diagonal',
      'Variable,1,2,3\na,\u2014\nb,.5,\u2014\nc,-.25,.125,\u2014\n',
      ABC,
      ['1', '2', '3'],
    ],
    ['Matrix Market', '%%MatrixMarket matrix array real symmetric\n3 3\n1\n.5\n-.25\n1\n.125\n1\n'],
  ])('reads %s', (_, content, rowLabels, columnLabels) => {
    const table = read(content, { diagonal: 1 });
    expect([table.matrix.toArray(), table.rowLabels, table.columnLabels]).toEqual([
      MATRIX,
      rowLabels,
      columnLabels,
    ]);
  });

  it('warns of totals', () =>
    expect(read(',a,b,Total\na,1,2,3\nb,4,5,9\nTotal,5,7,12\n').warnings[0]).toMatch(/totals/));

  it('takes a decimal mark where the file leaves it in doubt', () => {
    const content = '1,234;5\n5;2,000\n';
    expectError(() => read(content), 'INVALID_FILE', /cell A1 is "1,234", which may be 1234 or 1.234/);
    expect([...read(content, { decimal: ',' }).matrix.data]).toEqual([1.234, 5, 5, 2]);
    expect([...read(content, { decimal: '.' }).matrix.data]).toEqual([1234, 5, 5, 2000]);
  });

  it.each([
    [LABELLED.replace('b,0.5', 'b,'), /cell B3 \(row 2, column 1 of the matrix\) is missing/],
    [PLAIN.replace('0.125', 'NA'), /cell C2 .* is missing/],
    [PLAIN.replace('0.125', '#DIV/0!'), /cell C2 .* is "#DIV\/0!"/],
    [PLAIN.replace('0.125', '1e999'), /cell C2 .* not a finite number/],
    [PLAIN.replace('1,0.5', ',0.5'), /cell A1 .* is missing/],
    ['1;0.5\n0,5;1\n', /cell B1 .* decimal mark ","/],
    [PLAIN.replace('0.125\n', '0.125,7\n'), /cell D2 lies outside/],
    [PLAIN.slice(0, -14), /2 rows and 3 columns/],
    [',a,b,c\na,1\nb,0.5,1\n', /header names 3 columns, but 2 rows/],
    ['1\n0.5,1\n0.1,0.2,1\npage,two\n0.1,0.2,0.3,1\n', /line 4: "page,two" interrupts/],
    [`"a,b,c\n${PLAIN}`, /line 1: a quotation mark/],
    ['', /no numbers/],
  ])('refuses %j', (content, pattern) => expectError(() => read(content), 'INVALID_FILE', pattern));
});

describe('writeTable', () => {
  const written = (table, name = 'out.csv') => {
    writeTable(file(name), table);
    return readFileSync(file(name), 'utf8');
  };

  it.each(KEPT)('keeps %s', (_, content) => expect(written(read(content))).toBe(content));

  it('keeps labels text in a spreadsheet, and reads them back', () => {
    const labels = ['=1+1', '007', 'MAR1', 'a, "b"\nc', 'é'];
    const text = written({
      matrix: labels.map((_, i) => labels.map((_, j) => i - j / 3)),
      rowLabels: labels,
      columnLabels: labels,
    });
    expect(text).toMatch(/^\ufeff,'=1\+1,'007,'MAR1,"a, ""b""\nc",é\n'=1\+1,0,/);
    expect(readTable(file('out.csv'))).toMatchObject({ rowLabels: labels, columnLabels: labels });
  });

  it('loses no digit in any format', () =>
    forSeeds(30, (random) => {
      const n = 1 + random.below(6);
      const matrix = range(n).map(() => range(n).map(() => random.normal() * 10 ** random.between(-30, 30)));
      const path = file(random.pick(['m.csv', 'm.tsv', 'm.mtx', 'm.csv.gz']));
      writeTable(path, { matrix });
      expect(readTable(path).matrix.toArray()).toEqual(matrix);
    }));

  it('refuses labels of the wrong length', () =>
    expectError(() => written({ matrix: MATRIX, rowLabels: ['a'] }), 'INVALID_INPUT', /3 strings/));
});
