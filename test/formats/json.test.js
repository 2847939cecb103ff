import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DenseMatrix, SparseMatrix } from '../../lib/index.js';
import { parseLarge } from '../../src/formats/json-reader.js';
import { summarized } from '../../src/core/display.js';
import { readSolution, solutionFromJson, solutionToJson, solveLp, writeSolution } from '../../src/index.js';
import { transportation } from '../support/generated.js';
import { expectError, range, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const number = fc.double().filter((value) => !Object.is(value, -0));
const dense = fc.tuple(fc.nat(20), fc.nat(3), number).map(([rows, cols, first]) => {
  const matrix = new DenseMatrix(rows, cols, range(rows * cols));
  matrix.data.fill(first, 0, 1);
  return matrix;
});
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    number,
    fc.constantFrom('NaN', 'Infinity', null, true, SparseMatrix.fromTriplets(2, 3, [1], [2], [5])),
    fc.array(number).map((list) => Float64Array.from(list)),
    fc.int32Array(),
    fc.int8Array(),
    dense,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.string(), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

it('loads any result back whole', () => {
  fc.assert(
    fc.property(number, value, (objective, extra) => {
      const result = { status: 'stalled', objective, extra };
      expect(solutionFromJson(solutionToJson(result))).toStrictEqual(result);
    }),
    { numRuns: 300 },
  );
});

it('writes matrices as rows, and long vectors in pieces', () => {
  const result = {
    status: 'optimal',
    X: new DenseMatrix(2, 2, [1, 2, 3, 4]),
    x: Int32Array.from(range(40000)),
  };
  expect(JSON.parse(solutionToJson(result))).toMatchObject({
    X: [
      [1, 3],
      [2, 4],
    ],
    x: range(40000),
  });
});

it('parses in pieces as JSON.parse does in one', () => {
  fc.assert(
    fc.property(
      fc.jsonValue({ stringUnit: 'binary' }),
      fc.nat(2),
      fc.integer({ min: 8, max: 60 }),
      (data, indent, piece) => {
        const text = JSON.stringify([data, { 'é"\\,': data }], null, indent);
        expect(parseLarge(Buffer.from(text), piece)).toEqual(JSON.parse(text));
      },
    ),
  );
});

it('starts warm from a saved result', () => {
  const lp = transportation(SparseMatrix, 8, 9);
  const cold = solveLp(lp, { method: 'lp-dasa' });
  writeSolution(file('saved.json.gz'), cold);
  const warmStart = readSolution(file('saved.json.gz'));
  expect([warmStart.x, warmStart.objective]).toEqual([cold.x, cold.objective]);
  expect(solveLp(lp, { method: 'lp-dasa', warmStart }).iterations).toBeLessThan(cold.iterations / 2);
});

it('opens a result as release 0.1 wrote it', () => {
  const saved =
    '{"formatVersion":1,"status":"unbounded","objective":"-Infinity","x":[0],"rowDuals":[],"boundDuals":[0],' +
    '"residuals":{"primal":0,"dual":1,"gap":"NaN"},"certificate":{"direction":[-1]},"columnNames":["NaN"]}';
  expect(solutionFromJson(saved)).toMatchObject({
    objective: -Infinity,
    x: Float64Array.of(0),
    residuals: { gap: NaN },
    certificate: { direction: Float64Array.of(-1) },
    columnNames: ['NaN'],
  });
});

it.each([
  ['{"formatVersion":1,"status":"opt', /cut short/],
  ['[]', /no formatVersion/],
  ['{"formatVersion":2}', /Upgrade/],
  ['{"formatVersion":1}', /lacks a status/],
  ['{"formatVersion":1,"x":[1,null]}', /x holds null/],
  ['{"formatVersion":1,"X":[[1]],"types":{"X":"DenseMatrix 1x999999999"}}', /X\[0\] must be an array/],
])('names the fault in %s', (text, pattern) => {
  expectError(() => readSolution(file('bad.json', text)), 'INVALID_FILE', pattern);
});

it('prints results and matrices briefly, however large', () => {
  const X = new DenseMatrix(300, 300);
  const result = summarized({ ...solveLp({ c: Array(500).fill(1), lower: 2 }), X, blocks: [X, X] });
  expect(inspect(result)).toMatch(/^optimal: .*\n {2}objective +1000 \(global\)\n/);
  expect(inspect(result)).toMatch(/x +\[2, 2, 2, 2, 2, 2, 2, 2, \.\.\. 500 in all\]/);
  expect(inspect(result).split('\n').length).toBeLessThan(22);
  expect(inspect([[[result]]])).toContain('[optimal, objective 1000]');
  expect(inspect(new DenseMatrix(2, 2, [1, 2, 3, 0.5]))).toBe('DenseMatrix 2 x 2\n    1    3\n    2  0.5');
  expect(inspect(SparseMatrix.fromTriplets(2, 2, [1], [0], [7]))).toBe(
    'SparseMatrix 2 x 2, 1 nonzero\n  .  .\n  7  .',
  );
});
