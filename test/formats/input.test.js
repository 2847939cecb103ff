// What holds for every reader: other ways to save a file, cuts, and damage.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as polycone from '../../src/index.js';
import { damaged, expectAnswerOrOurError } from '../support/damage.js';
import { expectError, forSeeds, scratchFiles } from '../support/helpers.js';
import { CLI } from '../support/processes.js';

const { Model, readAssignment, readBinaryQp, readGraph, readPoint, readProblem, readSolution, readTable } =
  polycone;
const file = scratchFiles();
const example = (name) => readFileSync(`examples/${name}`, 'utf8');

function written(write, name, ...content) {
  write(file(name), ...content);
  return readFileSync(file(name), 'utf8');
}

const portfolio = readProblem('examples/portfolio.qps');
const table = readTable('examples/correlations.csv');
const loadModel = (path) => Model.load(path).compile();

/** The last item marks the formats that cannot show a cut at the end of a line. */
const SAMPLES = [
  ['a.qps', readProblem, example('portfolio.qps')],
  ['a.lp', readProblem, written(polycone.writeProblem, 'b.lp', portfolio)],
  ['a.dat-s', readProblem, '2\n1\n2\n1 2.5\n0 1 1 2 1.5\n1 1 1 1 1\n2 1 1 2 3\n2 1 2 2 1.25\n', true],
  ['a.clq', readGraph, example('petersen.clq')],
  ['a.gset', readGraph, '12 3\n1 2 1\n1 3 -1\n3 12 2.5\n'],
  ['a.graph', readGraph, '4 4\n2 3\n1 3\n1 2 4\n3\n'],
  ['a.edges', readGraph, '30 20\n10 20\n30 45\n', true],
  ['named.csv', readGraph, 'source,target\nBern,Basel\nBasel,Chur\n', true],
  ['graph.mtx', readGraph, '%%MatrixMarket matrix coordinate pattern general\n12 12 2\n2 1\n3 12\n'],
  ['a.sparse', readBinaryQp, example('binary.sparse')],
  ['a.dat', readAssignment, example('wards.dat')],
  ['a.csv', readTable, example('correlations.csv')],
  ['a.tsv', readTable, '4.25\t1\t2\n1\t3\t0.5\n2\t0.5\t4.255\n'],
  ['a.mtx', readTable, written(polycone.writeTable, 'b.mtx', table)],
  ['a.json', readSolution, written(polycone.writeSolution, 'b.json', polycone.solve(portfolio))],
  ['model.json', loadModel, readFileSync('test/model/version-1.json', 'utf8')],
];

const withoutWarnings = (content) => ({ ...content, warnings: undefined });

describe.each(SAMPLES)('%s', (name, reader, text, isOpenEnded) => {
  const read = (content) => reader(file(name, content));
  const whole = read(text);

  it('gives the same however it is saved', () => {
    const marked = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    const utf16 = Buffer.from(marked, 'utf16le');
    for (const content of [marked, utf16, Buffer.from(utf16).swap16(), gzipSync(utf16), `${text}\n\n`])
      expect(read(content)).toEqual(whole);
    expect(withoutWarnings(read(text.trimEnd()))).toEqual(withoutWarnings(whole));
  });

  it('is refused, or warned of, when it is cut short', () => {
    const step = Math.ceil(text.length / 150);
    for (let length = text.length - 1; length >= 0; length -= length > text.length - 20 ? 1 : step) {
      if (isOpenEnded && text[length - 1] === '\n') continue;
      let content;
      try {
        content = read(text.slice(0, length));
      } catch (error) {
        expect(error.code).toBe('INVALID_FILE');
        continue;
      }
      if (!/cut short/.test(content.warnings)) expect(content, `${length} bytes`).toEqual(whole);
    }
    expectError(() => read(gzipSync(text).subarray(0, -3)), 'INVALID_FILE', /unzip/);
    expectError(() => read(Buffer.from(text, 'utf16le').subarray(0, -1)), 'INVALID_FILE', /cut short/);
  });

  it('gives an answer or our error after any damage', () =>
    forSeeds(100, (random) => expectAnswerOrOurError(() => read(damaged(text, random)))));
});

it('gives a point or our error after any damage', () =>
  forSeeds(100, (random) =>
    expectAnswerOrOurError(() => readPoint(file('point', damaged(example('holdings.txt'), random)))),
  ));

it('reads Windows-1252 with a warning, and leaves valid UTF-8 beside it alone', () => {
  const bytes = Buffer.concat([Buffer.from(',\x80 \x8a,', 'latin1'), Buffer.from('é\na,1,2\nb,2,1\n')]);
  const { columnLabels, warnings } = readTable(file('legacy.csv', bytes));
  expect(columnLabels).toEqual(['€ Š', 'é']);
  expect(warnings).toEqual([expect.stringMatching(/not UTF-8.*"€ Š"/)]);
  expect(readGraph(file('remark.edges', Buffer.from('# Zürich\n1 2\n', 'latin1'))).warnings).toEqual([]);
});

it.each([
  ['book.xlsx', Buffer.from('504b03041400', 'hex'), /workbook/],
  ['wide.csv', Buffer.from('fffe000031000000', 'hex'), /UTF-32/],
  ['pasted.mtx', '%%MatrixMarket matrix array real general\n1\u00a01\n1\n', /no-break space/],
])('names what %s is', (name, content, cause) =>
  expectError(() => readTable(file(name, content)), 'INVALID_FILE', cause),
);

it('does not take a row of units for a row of the matrix', () => {
  const { matrix, warnings } = readTable(file('units.csv', ',a,b\n,-,-\na,1\nb,0.5,1\n'), { diagonal: 1 });
  expect([...matrix.data]).toEqual([1, 0.5, 0.5, 1]);
  expect(warnings).toEqual([expect.stringMatching(/Line 2/)]);
});

it('reads an edge list as a spreadsheet saves it', () => {
  const text = 'sep=;\nRoads;;\nfrom;to;cost\nZürich;Bern;1,5\nbern;Zu\u0308rich;2\n';
  const { labels, edgeWeights, warnings } = readGraph(file('roads.csv', text));
  expect([labels, [...edgeWeights]]).toEqual([
    ['Zürich', 'Bern', 'bern'],
    [1.5, 2],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/"Bern" and "bern"/)]);
});

it.skipIf(process.platform === 'win32')('reads from a pipe, though finding the format takes passes', () => {
  const script = 'cat examples/triangle.dat-s | "$0" "$1" solve /dev/stdin --json';
  const { objective } = JSON.parse(execFileSync('sh', ['-c', script, process.execPath, CLI]));
  expect(objective).toBeCloseTo(polycone.solve(readProblem('examples/triangle.dat-s')).objective, 6);
});

it('names the cell that spoils the first row of a triangle', () => {
  const spoilt = example('correlations.csv').replace('Stocks,1', 'Stocks,#DIV/0!');
  expectError(() => readTable(file('spoilt.csv', spoilt)), 'INVALID_FILE', /cell B3.*#DIV/);
});

it('does not take an empty file for a point', () => {
  expectError(() => readPoint(file('empty.txt', '')), 'INVALID_FILE', /no numbers/);
});
