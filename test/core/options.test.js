import { describe, expect, it } from 'vitest';
import { SparseMatrix } from '../../lib/index.js';
import * as linalg from '../../lib/index.js';
import * as polycone from '../../src/index.js';
import { transportation } from '../support/generated.js';
import { expectError } from '../support/helpers.js';

const { minimize, project, solveLp } = polycone;
const lp = transportation(SparseMatrix, 12, 15);
const objectiveAndGradient = (x, g) =>
  x.reduce(
    (sum, value, j) => ((g[j] = Math.sinh(value - lp.c[j] / 50)), sum + Math.cosh(value - lp.c[j] / 50)),
    0,
  );

describe.each([
  ['project', (options) => project({ ...lp, point: lp.c }, options)],
  ['minimize', (options) => minimize({ ...lp, objectiveAndGradient, x0: lp.c }, options)],
  ...['auto', 'pasa', 'lp-dasa', 'snipal', 'stepping-stone'].map((method) => [
    `solveLp by ${method}`,
    (options) => solveLp(lp, { method, ...options }),
  ]),
])('%s', (_, run) => {
  it('obeys each limit, and still returns a point', () => {
    const results = [
      run({ maxIterations: 2 }),
      run({ timeLimit: 0 }),
      run({ onProgress: ({ iteration }) => iteration < 2 }),
    ];
    expect(results.map(({ status }) => status)).toEqual(['iteration-limit', 'time-limit', 'stopped']);
    expect(results.map(({ iterations }) => iterations)).toEqual([2, 0, 1]);
    for (const { x } of results)
      expect(x.length === lp.c.length && x.every((value) => value >= 0)).toBe(true);
  });

  it('reports every iteration, and repeats itself exactly', () => {
    const seen = [];
    const result = run({ onProgress: ({ iteration }) => void seen.push(iteration) });
    expect([result.status, seen.length, seen.at(-1)]).toEqual([
      'optimal',
      result.iterations,
      result.iterations,
    ]);
    expect(run().x).toEqual(result.x);
  });

  it('refuses misspelt and senseless options', () => {
    expectError(() => run({ tolerence: 1e-3 }), 'INVALID_OPTION', /Did you mean tolerance/);
    expectError(
      () => run({ parameters: { maxFactorSise: 1 } }),
      'INVALID_OPTION',
      /parameters.maxFactorSize/,
    );
    expectError(() => run({ method: 'simplex' }), 'INVALID_OPTION', /one of 'auto'/);
    expectError(() => run({ timeLimit: NaN }), 'INVALID_OPTION', /timeLimit/);
    expectError(() => run({ warmStart: { x: [1] } }), 'INVALID_INPUT', /warmStart.x/);
  });
});

it('names the field at fault', () => {
  expectError(() => solveLp(null), 'INVALID_INPUT', /must be an object/);
  expectError(() => solveLp({ c: [1, NaN] }), 'INVALID_INPUT', /c\[1\]/);
  expectError(() => solveLp({ c: [1], A: [[1, 2]] }), 'INVALID_INPUT', /2 columns.*c has length 1/);
  expectError(() => solveLp({ c: [1], lower: [Infinity] }), 'INVALID_INPUT', /lower\[0\]/);
  expectError(() => solveLp({ c: [1], rowUpper: 1 }), 'INVALID_INPUT', /need a matrix A/);
  expectError(() => solveLp({ c: [1], lb: 0 }), 'INVALID_INPUT', /Use lower and upper/);
  expectError(() => solveLp({ c: [1], A: [[1]], rowupper: 1 }), 'INVALID_INPUT', /Use rowUpper/);
  expectError(() => minimize({ x0: [1] }), 'INVALID_INPUT', /objective/);
});

it('exports these names and no others', () => {
  // prettier-ignore
  expect(Object.keys(polycone).sort()).toEqual([
    'Model', 'PolyconeError', 'Solver', 'assignmentBound', 'binaryQpBound', 'fromSedumi', 'interruptible',
    'leastSquaresSdp', 'lovaszTheta', 'minimize', 'minimizeOverEllipsoids', 'nearestCorrelation',
    'nearestDoublyNonnegative', 'nearestDoublyStochastic', 'project', 'quadraticAssignment', 'readAssignment',
    'readBinaryQp', 'readGraph', 'readPoint', 'readProblem', 'readSolution', 'readTable', 'reduceBandwidth',
    'solutionFromJson', 'solutionToJson', 'solve', 'solveBirkhoffQp', 'solveLp', 'solveQp', 'solveSdp',
    'vertexSeparator', 'writeProblem', 'writeReport', 'writeSolution', 'writeTable',
  ]);
  expect(Object.keys(linalg).sort()).toEqual([
    'DenseMatrix',
    'PolyconeError',
    'SparseCholesky',
    'SparseMatrix',
    'eigenSymmetric',
  ]);
});
