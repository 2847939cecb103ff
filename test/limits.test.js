import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { DenseMatrix, SparseCholesky, SparseMatrix, eigenSymmetric } from '../lib/index.js';
import * as polycone from '../src/index.js';
import { expectError, range, scratchFiles } from './support/helpers.js';
import { CLI } from './support/processes.js';
import { seeded } from './support/random.js';

const { readGraph, readProblem, readTable, solve, solveLp, solveQp, solveSdp } = polycone;
const file = scratchFiles();
const allow = (bytes) => vi.stubEnv('POLYCONE_MAX_MEMORY_BYTES', String(bytes));
const empty = (rows, cols = rows) => SparseMatrix.fromTriplets(rows, cols, [], [], []);
afterEach(() => vi.unstubAllEnvs());

describe('small input that states a huge problem', () => {
  const matrix = empty(1e4);
  const ends = range(1e4 - 1).flatMap((v) => [v, v + 1]);
  const market = '%%MatrixMarket matrix coordinate real general\n16000 16000 0\n';

  it.each(
    Object.entries({
      'blocks of an SDP': () => solveSdp({ blocks: [16000], lower: 0 }),
      'an SDPA header': () => solve(readProblem(file('a.dat-s', '1\n1\n16000\n1\n1 1 1 1 1\n'))),
      'a row index of an SDP': () =>
        solveSdp({ blocks: [1], A: { row: [2e8], i: [0], j: [0], value: [1] }, rowUpper: 1 }),
      'cones of SeDuMi': () => polycone.fromSedumi({ A: [[1]], b: [1], c: [0], K: { s: [16000] } }),
      'a DIMACS header': () => readGraph(file('a.clq', 'p edge 200000000 0\n')),
      'a Matrix Market header': () => readTable(file('a.mtx', market)),
      'rows of an LP': () => solveLp({ c: [1], A: empty(1e7, 1), rowUpper: 1 }),
      'a dense matrix': () => new DenseMatrix(2e4, 2e4),
      'a sparse matrix': () => empty(2e8),
      'an array of rows': () => empty(2e4).toArray(),
      eigenvalues: () => eigenSymmetric(matrix),
      correlation: () => polycone.nearestCorrelation({ matrix }),
      'doubly stochastic': () => polycone.nearestDoublyStochastic({ matrix }),
      'doubly nonnegative': () => polycone.nearestDoublyNonnegative({ matrix }),
      'least squares': () => polycone.leastSquaresSdp({ matrix }),
      'a Birkhoff QP': () => polycone.solveBirkhoffQp({ C: matrix, Q: () => {} }),
      assignment: () => polycone.quadraticAssignment({ A: matrix, B: matrix }),
      'an assignment bound': () => polycone.assignmentBound({ A: matrix, B: matrix }),
      ellipsoids: () => polycone.minimizeOverEllipsoids({ Q: matrix, ellipsoids: [{ radius: 1 }] }),
      separator: () => polycone.vertexSeparator({ vertices: 1e8, edges: [] }),
      bandwidth: () => polycone.reduceBandwidth({ vertices: 1e8, edges: [] }),
      theta: () => polycone.lovaszTheta({ vertices: 1e4, edges: ends }),
      'theta of a complement': () => polycone.lovaszTheta({ vertices: 5000, edges: [], complement: true }),
      'a binary QP': () => polycone.binaryQpBound({ Q: matrix }),
      'a model': () => new polycone.Model().variable('x', 3e7),
    }),
  )('is refused before it is allocated: %s', (_, work) => {
    allow(1e9);
    const before = process.memoryUsage();
    expectError(
      work,
      'TOO_LARGE',
      /needs about [\d.]+ [GT]B of memory, but POLYCONE_MAX_MEMORY_BYTES allows only 1 GB/,
    );
    const { arrayBuffers, heapUsed } = process.memoryUsage();
    expect(arrayBuffers - before.arrayBuffers + heapUsed - before.heapUsed).toBeLessThan(1e8);
  });
});

/** A random graph's matrix, whose factor fills in. With `diagonal` above its degrees it is dominant. */
function expander(n, diagonal) {
  const random = seeded(1);
  const [i, j] = [range(3 * n).map((k) => k % n), range(3 * n).map(() => random.below(n))];
  const values = [...Array(6 * n).fill(1), ...Array(n).fill(diagonal)];
  return SparseMatrix.fromTriplets(n, n, [...i, ...j, ...range(n)], [...j, ...i, ...range(n)], values);
}

describe('a factor that fills in', () => {
  const n = 5000;
  const Q = expander(n, 30);
  const x = range(n).map((k) => 1 + (k % 3));
  const isNear = (found) => x.every((value, k) => Math.abs(found[k] - value) < 1e-5);

  it('is refused where it is asked for', () => {
    allow(1e7);
    expectError(() => SparseCholesky.factor(Q), 'TOO_LARGE', /sparse factor of \d+ nonzeros needs about/);
  });

  it('is avoided by auto', () => {
    allow(1e7);
    const b = Q.multiply(x);
    const rows = { A: Q, rowLower: b, rowUpper: b, lower: 0 };
    expectError(() => solveLp({ c: x, ...rows }, { method: 'interior-point' }), 'TOO_LARGE', /factor/);
    const sum = x.reduce((total, value) => total + value);
    const loose = { A: [Array(n).fill(1), x], rowLower: [sum, 0] };
    const results = [
      solveLp({ c: x, ...rows }),
      polycone.project({ point: Array(n).fill(0), ...rows }),
      solveQp({ Q, c: b.map((value) => -value), ...loose }),
    ];
    expect(results.map(({ method }) => method)).toEqual(['snipal', 'pproj', 'pasa']);
    for (const result of results) expect([result.status, isNear(result.x)]).toEqual(['optimal', true]);
  });
});

it('leaves the interior method when its Schur complement does not fit', () => {
  // The entries of the identity of order 42, one in each row.
  const pairs = range(42).flatMap((i) => range(i + 1).map((j) => [i, j]));
  const [i, j] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const problem = {
    blocks: [42],
    C: { i, j, value: i.map(() => 1) },
    A: { row: range(i.length), i, j, value: i.map(() => 1) },
    b: pairs.map(([row, column]) => Number(row === column)),
  };
  expect(solveSdp(problem, { maxIterations: 0 }).method).toBe('interior-point');
  allow(6e6);
  expectError(
    () => solveSdp(problem, { method: 'interior-point' }),
    'TOO_LARGE',
    /interior-point needs about/,
  );
  expect(solveSdp(problem)).toMatchObject({
    status: 'optimal',
    method: 'sdpnal-plus',
    objective: expect.closeTo(42, 3),
  });
});

it('holds a time limit while an assignment bound is set up', () => {
  const A = range(201).map((i) => range(201).map((j) => 1 + ((i + j) % 2)));
  const { status, objective } = polycone.assignmentBound({ A, B: A }, { timeLimit: 0 });
  expect(status).toBe('time-limit');
  // Each entry of A meets at least a 1.
  expect(objective).toBe(A.flat().reduce((sum, entry) => sum + entry));
});

it('counts lone vertices in theta without a solve for each', () => {
  const problem = { vertices: 5, edges: [[1, 2]], weights: [2, 1, 3, 0, 4], plus: true };
  const result = polycone.lovaszTheta(problem);
  expect([result.status, result.objective, result.rounded.objective]).toEqual([
    'optimal',
    expect.closeTo(9, 4),
    9,
  ]);
  expect(polycone.lovaszTheta(problem, { warmStart: result }).objective).toBeCloseTo(9, 4);
  const iterations = (vertices) => polycone.lovaszTheta({ vertices, edges: [] }).iterations;
  expect(iterations(1000)).toBe(iterations(1));
});

it('turns only a failed allocation into OUT_OF_MEMORY', () => {
  const failing = (fail) => () => polycone.minimize({ objective: fail, x0: [1] });
  expectError(
    failing(() => new ArrayBuffer(2 ** 52)),
    'OUT_OF_MEMORY',
    /not enough memory/,
  );
  expect(failing(() => new Array(-1))).toThrow(RangeError);
});

it('refuses a limit that is no number', () => {
  allow('2G');
  expectError(() => solveSdp({ blocks: [2000] }), 'INVALID_OPTION', /POLYCONE_MAX_MEMORY_BYTES must be/);
});

describe.skipIf(process.platform !== 'linux')('the command line', () => {
  /** `before` is a piece of shell script that ends where the command starts. */
  function refusal(before, ...args) {
    const { status, stderr } = spawnSync('sh', [
      '-c',
      `${before} "$@"`,
      'sh',
      process.execPath,
      CLI,
      ...args,
    ]);
    expect(status, String(stderr)).toBe(2);
    return String(stderr);
  }
  const huge = () => file('huge.dat-s', '1\n1\n12000\n1\n1 1 1 1 1\n');

  it('respects ulimit -v', () =>
    expect(refusal('ulimit -v 3000000;', 'solve', huge())).toMatch(/about 6.91 GB.*ulimit -v leaves only/));

  it('reports an allocation that fails in spite of the estimate', () =>
    expect(refusal('ulimit -v 2000000; POLYCONE_MAX_MEMORY_BYTES=1e12', 'solve', huge())).toMatch(
      /not enough memory/,
    ));

  it('stops reading before the heap is full', () => {
    const path = file('long.csv.gz', gzipSync(`${'1,'.repeat(500)}1\n`.repeat(6e4), { level: 1 }));
    expect(refusal('NODE_OPTIONS=--max-old-space-size=32', 'nearest', 'dnn', path)).toMatch(/heap/);
  });

  it.each([
    ['POLYCONE_MAX_DIMENSION=9', /vertices is 10; the limit is 9, set by POLYCONE_MAX_DIMENSION/],
    ['POLYCONE_MAX_ENTRIES=9', /edges is 15; the limit is 9, set by POLYCONE_MAX_ENTRIES/],
  ])('takes %s', (setting, message) =>
    expect(refusal(setting, 'separate', 'examples/petersen.clq')).toMatch(message),
  );
});
