import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { fromSedumi, readProblem, solveSdp, writeProblem } from '../../src/index.js';
import { damaged, expectAnswerOrOurError } from '../support/damage.js';
import { dot, expectError, forSeeds, range, scratchFiles, transposed } from '../support/helpers.js';
import { matFile } from '../support/mat-writer.js';

const file = scratchFiles();
const read = (name, content, options) => readProblem(file(name, content), options);
const listed = ({ row, block, i, j, value }) =>
  Array.from(value, (v, k) => [...(row ? [row[k]] : []), block[k], i[k], j[k], v]);
const plain = ({ kind, sense, blocks, C, A, b }) => ({
  kind,
  sense,
  blocks,
  C: listed(C),
  A: listed(A),
  b: [...b],
});

const SDPA = `"A title, with 3 words
* A comment
  2 = mDIM
  2 =nBLOCK
  (2, -2) = bLOCKsTRUCT
{+1.5,
 -2D1}
0 1 1 2 -1
0 2 1 1 0
1,1,1,1,3e0
1 2 2 2 4 * a remark

2 1 2 2 .5
`;

describe('SDPA files', () => {
  const expected = {
    kind: 'sdp',
    sense: 'maximize',
    blocks: [
      { kind: 'semidefinite', size: 2 },
      { kind: 'nonnegative', size: 2 },
    ],
    C: [[0, 0, 1, -1]],
    A: [
      [0, 0, 0, 0, 3],
      [0, 1, 1, 1, 4],
      [1, 0, 1, 1, 0.5],
    ],
    b: [1.5, -20],
  };

  it.each([
    ['plain.dat-s', SDPA],
    ['UPPER.DAT-S.GZ', gzipSync(SDPA)],
    ['bare', SDPA.split('\n').slice(1).join('\r\n').trimEnd()],
    ['wide.txt', Buffer.from(`\ufeff${SDPA}`, 'utf16le')],
    ['lower.dat', SDPA.replace('0 1 1 2', '0 1 2 1')],
  ])('reads %s', (name, content) => expect(plain(read(name, content))).toEqual(expected));

  it.each([
    ['2 1 2 2 .5\n', '', /constraint 2 has no entries.*cut short/],
    ['2 1 2 2 .5\n', '2 1 2', /line 13: expected an entry/],
    ['2 1 2 2 .5', '2 1 2 2 0,5', /line 13: expected an entry/],
    ['2 1 2 2', '2 1 2 3', /line 13: the column must be an integer from 1 to 2/],
    ['2 1 2 2', '3 1 2 2', /the matrix must be/],
    ['1 2 2 2', '1 2 1 2', /block 2 is diagonal/],
    ['0 2 1 1 0', '0 1 2 1 -1', /line 9: .*one triangle/],
    ['+1.5', '1,5', /line 8: |line 7: /],
    ['3e0', 'inf', /not a finite number/],
    ['.5\n', '.5\n*INTEGER\n*1\n', /integer variables/],
  ])('refuses %j changed to %j', (from, to, message) =>
    expectError(() => read('bad.dat-s', SDPA.replace(from, to)), 'INVALID_FILE', message),
  );

  it('relaxes integers on request', () =>
    expect(read('relax.dat-s', `${SDPA}*INTEGER\n*1\n`, { relax: true }).warnings).toHaveLength(1));

  it('allocates nothing on the word of a header', () => {
    expectError(() => read('huge.dat-s', '200000000\n1\n2\n1 2 3'), 'INVALID_FILE', /cut short/);
    expectError(() => read('huge.dat-s', '1\n1\n1e12\n1'), 'TOO_LARGE', /limit/);
  });
});

describe('writing SDPA files', () => {
  const written = (problem, name = 'out.dat-s') => (
    writeProblem(file(name), problem),
    readProblem(file(name))
  );

  it('gives back the same numbers, in either sense', () =>
    forSeeds(20, (random) => {
      const problem = read('in.dat-s', SDPA);
      for (const values of [problem.C.value, problem.A.value, problem.b])
        values.set(random.vector(values.length));
      problem.sense = random.pick(['minimize', 'maximize']);
      expect(plain(written(problem, 'out.dat-s.gz'))).toEqual(plain(problem));
    }));

  it('keeps an empty last row and an unused last block', () =>
    expect(
      plain(
        written({
          blocks: [1, 2],
          A: [
            [[[1]], null],
            [null, null],
          ],
          b: [1, 0],
        }),
      ),
    ).toMatchObject({ b: [1, 0], A: [[0, 0, 0, 0, 1]] }));

  it('converts inequalities, free variables and a constant', () => {
    // The least of 2 X01 - t + 5 has the trace at 3, so X01 = -1.5, and t = -2.
    const problem = {
      blocks: [2, { kind: 'free', size: 1 }],
      C: [
        [
          [0, 1],
          [1, 0],
        ],
        [-1],
      ],
      A: [
        [
          [
            [1, 0],
            [0, 1],
          ],
          null,
        ],
        [null, [1]],
        [null, [1]],
        [null, [1]],
      ],
      rowLower: [1, -Infinity, -7, -Infinity],
      rowUpper: [3, -2, Infinity, Infinity],
      offset: 5,
    };
    expect(solveSdp(written(problem)).objective).toBeCloseTo(4, 4);
  });

  it.each([
    [{ Q: { entrywise: 1 } }, 'a.dat-s', /quadratic/],
    [{ lower: 0 }, 'a.dat-s', /bounds on entries/],
    [{ blocks: [{ kind: 'symmetric', size: 1 }] }, 'a.dat-s', /symmetric block/],
    [{}, 'a.mps', /\.dat-s/],
  ])('refuses %j in %s', (fields, name, message) =>
    expectError(() => writeProblem(file(name), { blocks: [1], ...fields }), 'INVALID_INPUT', message),
  );
});

describe('SeDuMi data', () => {
  const A = [
    [1, 2, 1, 0, 0, 1],
    [0, 0, 0, -4, 0, 0],
  ];
  const data = { A, b: [1, 2], c: [1, 0, 0, 1, 1, 0], K: { f: 1, l: 1, q: [], r: 0, s: 2 } };
  const variables = { b: [[1], [2]], c: { sparse: [data.c] }, K: { f: [[1]], l: [[1]], q: [], s: [[2]] } };
  const expected = {
    kind: 'sdp',
    sense: 'minimize',
    blocks: [
      { kind: 'free', size: 1 },
      { kind: 'nonnegative', size: 1 },
      { kind: 'semidefinite', size: 2 },
    ],
    C: [
      [0, 0, 0, 1],
      [2, 0, 1, 1],
    ],
    A: [
      [0, 0, 0, 0, 1],
      [0, 1, 0, 0, 2],
      [0, 2, 0, 0, 1],
      [0, 2, 1, 1, 1],
      [1, 2, 0, 1, -2],
    ],
    b: [1, 2],
  };

  it('converts A, At, and an A that fits only transposed', () => {
    for (const change of [{}, { A: transposed(A) }, { A: undefined, At: transposed(A) }])
      expect(plain(fromSedumi({ ...data, ...change }))).toEqual(expected);
  });

  it('keeps the value of unsymmetric data at any symmetric point', () =>
    forSeeds(30, (random) => {
      const s = range(1 + random.below(3)).map(() => 1 + random.below(4));
      const entry = (block, i, j) => Math.sin(block + 3 * Math.min(i, j) + 7 * Math.max(i, j));
      const x = s.flatMap((n, block) => range(n * n).map((p) => entry(block, p % n, Math.floor(p / n))));
      const c = random.vector(x.length);
      const terms = listed(fromSedumi({ A: [], b: [], c, K: { s } }).C);
      expect(
        terms.reduce((sum, [block, i, j, v]) => sum + (i === j ? 1 : 2) * v * entry(block, i, j), 0),
      ).toBeCloseTo(dot(c, x), 12);
    }));

  it.each([
    ['dense.mat', matFile({ A, ...variables })],
    ['big-endian.MAT', matFile({ A: { sparse: A }, ...variables }, { isBig: true })],
    ['compressed', matFile({ At: { sparse: transposed(A) }, ...variables }, { isCompressed: true })],
    ['struct.mat.gz', gzipSync(matFile({ problem: { A, ...variables } }))],
  ])('reads %s', (name, content) => expect(plain(read(name, content))).toEqual(expected));

  it('names what it refuses', () => {
    expectError(() => fromSedumi({ ...data, K: { q: [3, 3] } }), 'INVALID_INPUT', /second-order cones/);
    expectError(() => fromSedumi({ ...data, b: [1] }), 'INVALID_INPUT', /A is 2 by 6, but b has 1/);
    expectError(() => fromSedumi({ ...data, K: { s: 2 } }), 'INVALID_INPUT', /c has 6 entries/);
    const refuses = (content, message) =>
      expectError(() => read('bad.mat', content), 'INVALID_FILE', message);
    refuses(matFile({ A, ...variables, K: { r: [[6]] } }), /rotated second-order/);
    refuses(matFile({ A, x: A }), /holds A, x/);
    refuses(Buffer.from('MATLAB 7.3 MAT-file'.padEnd(600)), /-v7/);
  });

  it('refuses a file cut at any byte', () => {
    const whole = matFile({ A, ...variables }, { isCompressed: true });
    for (const length of range(whole.length))
      expectError(() => read('cut.mat', whole.subarray(0, length)), 'INVALID_FILE', /./);
  });

  it('gives a problem or our error after any damage', () =>
    forSeeds(400, (random) => {
      const content = random.pick([SDPA, matFile({ A, ...variables })]);
      expectAnswerOrOurError(() => read('damaged', damaged(content, random)));
    }));
});

describe('limits on files', () => {
  afterEach(() => vi.unstubAllEnvs());

  it.each([
    ['POLYCONE_MAX_LINE_BYTES', '15', SDPA],
    ['POLYCONE_MAX_UNZIPPED_BYTES', '100', gzipSync(SDPA)],
    ['POLYCONE_MAX_UNZIPPED_BYTES', '100', matFile({ A: [range(50)] }, { isCompressed: true })],
  ])('%s can be changed', (variable, value, content) => {
    vi.stubEnv(variable, value);
    expectError(
      () => read('limited', content),
      'INVALID_FILE',
      new RegExp(`over ${value} bytes.*${variable}`),
    );
  });
});
