// Kinds of fault that users of other solvers report, on every method that can meet them. The others are in
// nonlinear/minimize.test.js (bounds, scaling, infinite gradients), core/options.test.js (limits and progress),
// quadratic/solve.test.js (cycling, extreme coefficients, prices, conflicts), server/ and system/memory.check.js.
import { describe, expect, it } from 'vitest';
import { minimize, readProblem, solve } from '../src/index.js';
import { dot, expectClose, expectError, scratchFiles } from './support/helpers.js';

/** Each has one solution. */
const AWKWARD = {
  'an empty row': [
    {
      c: [1, 2],
      A: [
        [0, 0],
        [1, 1],
      ],
      rowLower: [-1, 1],
      rowUpper: [0, 9],
      lower: 0,
    },
    [1, 0],
  ],
  'an unused variable': [{ c: [1, -1], A: [[2, 0]], rowLower: 1, upper: 3 }, [0.5, 3]],
  'only fixed variables': [{ c: [1, 1], A: [[1, 1]], rowLower: 3, lower: [1, 2], upper: [1, 2] }, [1, 2]],
  'no rows': [{ c: [1, -1], lower: -2, upper: 5 }, [-2, 5]],
  'a set that is one point': [{ c: [-1, -3], A: [[1, 1]], rowUpper: 0, lower: 0 }, [0, 0]],
  'an equation written as two inequalities': [
    {
      c: [1, 2],
      A: [
        [1, 1],
        [-1, -1],
      ],
      rowUpper: [1, -1],
      lower: 0,
    },
    [1, 0],
  ],
};

const IMPOSSIBLE = {
  'an empty row that asks for something': { c: [1], A: [[0]], rowLower: 1, lower: 0 },
  'crossed bounds': { c: [1, 1], lower: [0, 2], upper: 1 },
  'crossed sides': { c: [1], A: [[1]], rowLower: 2, rowUpper: 1 },
  'a fixed variable that breaks a row': { c: [1], A: [[1]], rowLower: 2, lower: 1, upper: 1 },
  'no feasible point, and a falling ray': {
    c: [0, -1],
    A: [
      [1, 0],
      [1, 0],
    ],
    rowLower: [1, null],
    rowUpper: [null, 0],
  },
};

const asProgram = (method, presolve) => (problem) => solve(problem, { method, parameters: { presolve } });
const asFunction =
  (method) =>
  ({ c, ...polyhedron }) =>
    minimize(
      {
        objective: (x) => dot(c, x),
        gradient: (_, out) => out.set(c),
        hessianProduct: (_, v, out) => void out.fill(0),
        x0: c.map(() => 7),
        ...polyhedron,
      },
      { method },
    );

describe.each([
  ...['auto', 'interior-point', 'lp-dasa', 'snipal', 'stepping-stone', 'pasa', 'npasa'].flatMap((method) => [
    [method, asProgram(method, true)],
    [`${method} without presolve`, asProgram(method, false)],
  ]),
  ...['pasa', 'npasa', 'npasa-cg'].map((method) => [`minimize by ${method}`, asFunction(method)]),
])('%s', (_, run) => {
  it.each(Object.entries(AWKWARD))('solves a problem with %s', (_, [problem, x]) => {
    const result = run(problem);
    expect(result.status).toBe('optimal');
    expectClose(result.x, x, 1e-6);
  });

  it.each(Object.entries(IMPOSSIBLE))('calls a problem with %s infeasible', (_, problem) => {
    const result = run(problem);
    expect(result.status).toBe('infeasible');
    expect(result.x.every(Number.isFinite)).toBe(true);
  });

  it('refuses NaN in the data', () => {
    expectError(() => run({ c: [1], A: [[NaN]], rowLower: 1 }), 'INVALID_INPUT', /A\[0\]\[0\]/);
    expectError(() => run({ c: [1], lower: NaN }), 'INVALID_INPUT', /lower/);
  });
});

describe('a file', () => {
  const file = scratchFiles();
  const mps = (bounds) =>
    `NAME\nOBJSENSE\n MAX\nROWS\n N gain\n L cap\nCOLUMNS\n x gain 2 cap 1\nRHS\n r gain -10 cap 4\nBOUNDS\n${bounds}ENDATA\n`;
  const lp = (bounds) => `Maximize\n gain: 2 x + 10\nSubject To\n cap: x <= 4\nBounds\n ${bounds}\nEnd\n`;

  it.each([
    ['a.mps', mps(' LO b x 1\n')],
    ['a.lp', lp('x >= 1')],
  ])('keeps its maximization and its constant: %s', (name, text) => {
    expect(solve(readProblem(file(name, text)))).toMatchObject({ status: 'optimal', objective: 18 });
  });

  it.each([
    ['b.mps', mps(' LO b x 3\n UP b x 2\n')],
    ['b.lp', lp('3 <= x <= 2')],
    ['c.lp', lp('x >= 5')],
  ])('is read although its model is infeasible: %s', (name, text) => {
    expect(solve(readProblem(file(name, text))).status).toBe('infeasible');
  });
});
