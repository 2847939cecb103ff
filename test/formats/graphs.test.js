import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readBinaryQp, readGraph, readTable } from '../../src/index.js';
import { damaged, expectAnswerOrOurError } from '../support/damage.js';
import { dot, expectError, forSeeds, range, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const read = (name, content, options) => readGraph(file(name, content), options);
const pairs = ({ edges }) =>
  range(edges.length / 2)
    .map((k) => [...edges.subarray(2 * k, 2 * k + 2)].sort().join(''))
    .sort();

// A triangle with a tail, and perhaps a fifth vertex alone.
const EDGES = ['01', '02', '12', '23'];
const FILES = {
  dimacs: 'c a comment\np edge 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n',
  gset: '5 4\n1 2 1\n1 3 -1\n2 3 1\n3 4 2.5\n',
  metis: '% a comment\n5 4\n2 3\n1 3\n1 2 4\n3\n\n',
  'matrix-market':
    '%%MatrixMarket matrix coordinate pattern symmetric\n% a comment\n5 5 5\n1 1\n2 1\n3 1\n3 2\n4 3\n',
  'edge-list': '# Nodes: 4 Edges: 6\n30\t20\n10 20\n20 10\n10 30\n30 45\n45 45\n',
};

describe.each(Object.entries(FILES))('the %s format', (format, text) => {
  it.each([
    ['plain', text],
    ['zipped.gz', gzipSync(text)],
    ['windows.TXT', Buffer.from(`\ufeff${text.trimEnd().replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['upper', text.toUpperCase().replaceAll(' ', '\t')],
  ])('is known by its content: %s', (name, content) => {
    const graph = read(name, content);
    expect([graph.format, graph.vertices, pairs(graph)]).toEqual([
      format,
      format === 'edge-list' ? 4 : 5,
      EDGES,
    ]);
  });

  it('is refused without its last line', () =>
    expectError(() => read('cut', text.trimEnd().replace(/.*$/, '')), 'INVALID_FILE', /cut short/));

  it('gives a graph or our error after any damage', () =>
    forSeeds(100, (random) => expectAnswerOrOurError(() => read('damaged', damaged(text, random)))));
});

it('keeps labels and weights', () => {
  expect([...read('a', FILES['edge-list']).labels]).toEqual([10, 20, 30, 45]);
  expect([...read('a', FILES.dimacs).labels]).toEqual([1, 2, 3, 4, 5]);
  expect([...read('a', FILES.gset).edgeWeights]).toEqual([1, -1, 1, 2.5]);
  expect([...read('a', `${FILES.dimacs}n 2 7\n`).vertexWeights]).toEqual([1, 7, 1, 1, 1]);
  const metis = read('a.graph', '3 2 11\n4 2 7\n5 1 7 3 8\n6 2 8\n');
  expect([[...metis.vertexWeights], [...metis.edgeWeights]]).toEqual([
    [4, 5, 6],
    [7, 8],
  ]);
  const named = read('a.csv', 'Source,Target,Weight\n"New York",Zürich,2\nZürich,Oslo,3\nOslo,Zürich,4\n');
  expect([named.labels, [...named.edgeWeights], named.warnings.length]).toEqual([
    ['New York', 'Zürich', 'Oslo'],
    [2, 3],
    1,
  ]);
});

it('reads the cells of a spreadsheet', () => {
  expect(read('a.csv', 'New York,San Jose\n"Rome, Italy",New York\n,\n').labels).toEqual([
    'New York',
    'San Jose',
    'Rome, Italy',
  ]);
  expect([...read('a.csv', 'weight;note;to;from\n1.5;;b;a\n').edgeWeights]).toEqual([1.5]);
  expectError(
    () => read('a.csv', 'source,target,weight\n,Bob,1.5\n'),
    'INVALID_FILE',
    /line 2: expected two vertices/,
  );
  expectError(() => read('a.edges', '1 2 1,5\n'), 'INVALID_FILE', /"1,5" is not a number/);
});

it('tells regular METIS graphs from lists of edges', () => {
  expect(read('cycle', '4 4\n2 4\n1 3\n2 4\n1 3\n').format).toBe('metis');
  expect(read('cubic', '4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n').format).toBe('metis');
  expect(read('weighted', '1 2 1\n2 3 1\n').format).toBe('edge-list');
});

it('takes a DIMACS file that lists each edge twice', () =>
  expect(pairs(read('twice.col', 'p col 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n'))).toEqual(['01', '12']));

it('asks where a file is ambiguous', () => {
  const text = '4 3\n1 2\n2 3\n1 4\n';
  expectError(() => read('a', text), 'INVALID_FILE', /first edge, or the numbers/);
  expect(['gset', 'edge-list'].map((format) => pairs(read('a', text, { format })).length)).toEqual([3, 4]);
  expectError(() => read('a', 'u v\n1 2\n'), 'INVALID_FILE', /column titles/);
});

it.each([
  ['a.graph', FILES.metis.replace('1 3\n', '1 4\n'), /neighbours of vertex/],
  ['a.graph', FILES.metis.replace('1 3\n', '0 3\n'), /line 4: a neighbour must be an integer from 1 to 5/],
  ['a', FILES.dimacs.replace('e 3 4', 'e 3 6'), /line 6: a vertex must be/],
  ['a', FILES['matrix-market'].replace('symmetric', 'general').replace('5 5 5', '5 6 5'), /square/],
  ['a', '', /no edges/],
])('names the fault in %s: %j', (name, text, message) =>
  expectError(() => read(name, text), 'INVALID_FILE', message),
);

it.each([
  [
    'coordinate real general\n2 2 2\n1 2 1.5\n2 1 -2',
    [
      [0, 1.5],
      [-2, 0],
    ],
  ],
  [
    'coordinate pattern symmetric\n2 2 2\n1 1\n2 1',
    [
      [1, 1],
      [1, 0],
    ],
  ],
  [
    'array integer general\n2 2\n1\n2\n3\n4',
    [
      [1, 3],
      [2, 4],
    ],
  ],
  [
    'array real symmetric\n2 2\n1\n2\n3',
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    'array real skew-symmetric\n3 3\n1\n2\n3',
    [
      [0, -1, -2],
      [1, 0, -3],
      [2, 3, 0],
    ],
  ],
])('reads the Matrix Market matrix %j', (text, rows) =>
  expect(readTable(file('a.mtx', `%%MatrixMarket matrix ${text}`)).matrix.toArray()).toEqual(rows),
);

it('reads a Biq Mac file, in which an entry off the diagonal counts twice', () => {
  const { Q, c, sense } = readBinaryQp(file('a.sparse', '2 3\n1 1 -5\n1 2 2\n2 2 -4\n'));
  const values = [
    [1, 0],
    [0, 1],
    [1, 1],
  ].map((x) => dot(x, Q.multiply(x)) / 2 + dot(c, x));
  expect([sense, values]).toEqual(['minimize', [-5, -4, -5]]);
  expectError(() => readBinaryQp(file('b', '2 2\n1 2 1\n2 1 1\n')), 'INVALID_FILE', /one triangle/);
  expectError(() => readBinaryQp(file('b', '2 2\n1 2 1\n')), 'INVALID_FILE', /cut short/);
});
