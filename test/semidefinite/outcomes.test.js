import { describe, expect, it } from 'vitest';
import { solve, solveSdp } from '../../src/index.js';
import { diagonal, dot, expectClose, expectError, forSeeds } from '../support/helpers.js';
import { blocksOf, eigenvalues, inner, plantedSdp, plus, symmetric } from '../support/planted-sdp.js';
import { seeded } from '../support/random.js';

const I = diagonal([1, 1]);
const corner = diagonal([1, 0]);
const off = symmetric(2, (i, j) => (i === j ? 0 : 0.5));
const leastEigenvalue = { C: symmetric(2, (i, j) => (i === j ? 2 : 1)), A: [I], b: [1] };

describe.each(['auto', 'interior-point', 'sdpnal-plus', 'sdpnal', 'admm3c', 'sgs-admm'])('%s', (method) => {
  it('proves infeasibility with a ray that holds', () => {
    forSeeds(4, (random) => {
      // The rows add up to minus the identity, and their sides to 1.
      const A = [0, 1, 2].map(() => symmetric(4, random.normal));
      const b = A.map(random.normal);
      A.push(A.reduce((sum, row) => plus([sum], -1, [row])[0], diagonal([-1, -1, -1, -1])));
      b.push(1 - b[0] - b[1] - b[2]);
      const { status, certificate } = solveSdp({ C: diagonal([1, 2, 3, 4]), A, b }, { method });
      expect(status).toBe('infeasible');
      const [sum] = A.reduce(
        (total, row, k) => plus(total, certificate.rowDuals[k], [row]),
        [diagonal([0, 0, 0, 0])],
      );
      expect(Math.max(...eigenvalues(sum))).toBeLessThan(1e-6);
      expect(dot(b, certificate.rowDuals)).toBeCloseTo(1, 9);
    });
  });

  it.each([
    [
      'rows that contradict each other',
      { C: I, A: [corner, corner], b: [1, 2], rowNames: ['one', 'two'] },
      /one, two/,
    ],
    ['an empty row', { C: I, A: [diagonal([0, 0])], b: [1] }, /row 0/],
    [
      'a bound against the cone',
      { C: I, A: [I], rowUpper: 1, lower: symmetric(2, (i, j) => (i === j ? 0 : 1)) },
      /entry bounds/,
    ],
    ['crossed sides', { C: I, A: [I], rowLower: 2, rowUpper: 1 }, /Row 0/],
    ['a negative diagonal', { C: I, upper: -1 }, /Entry \(0, 0\)/],
    ['a descent direction but no point', { C: diagonal([0, -1]), A: [corner], b: [-1] }, /row 0/],
  ])('calls %s infeasible', (_, problem, message) => {
    const result = solveSdp(problem, { method });
    expect([result.status, result.global]).toEqual(['infeasible', false]);
    expect(result.message).toMatch(message);
  });

  it('proves unboundedness with a point and a direction', () => {
    const problem = {
      C: diagonal([1, 1]),
      A: [corner, off],
      rowLower: [1, 2],
      rowUpper: [1, 3],
      sense: 'maximize',
    };
    const result = solveSdp(problem, { method });
    expect(result.status).toBe('unbounded');
    expectClose(result.certificate.direction[0].data, [0, 0, 0, 1], 1e-5);
    expect(inner([corner], blocksOf(result))).toBeCloseTo(1, 4);
    expect(inner([off], blocksOf(result))).toBeGreaterThan(2 - 1e-4);
  });

  it.each([
    ['no constraints', { C: I }, 0],
    ['no objective', { A: [I], b: [1], offset: 3 }, 3],
    // The dual has no solution here, so ADMM converges too slowly to finish.
    ...(method.includes('admm')
      ? []
      : [['no interior', { C: symmetric(2, () => 1), A: [corner, I], b: [0, 2] }, 2]]),
    [
      'only vector blocks',
      { blocks: [{ kind: 'free', size: 2, lower: [1, -2], upper: [1, 5] }], C: [3, 1] },
      1,
    ],
    ['huge sides', { ...leastEigenvalue, b: [1e12] }, 1e12],
    ['a tiny row', { ...leastEigenvalue, A: [diagonal([1e-12, 1e-12])], b: [1e-12] }, 1],
  ])('solves a problem with %s', (_, problem, objective) => {
    const result = solveSdp(problem, { method });
    expect(result.status).toBe('optimal');
    expect(Math.abs(result.objective - objective)).toBeLessThan(1e-4 * (1 + objective));
  });

  it('does not call a feasible problem with a distant solution infeasible', () => {
    const { status } = solveSdp({ C: I, A: [corner, off], b: [1e-5, 1] }, { method, maxIterations: 3000 });
    expect(['infeasible', 'unbounded']).not.toContain(status);
  });

  it('keeps to its limits, and returns a point', () => {
    const { problem } = plantedSdp(seeded(1), { inequalities: true });
    const cut = solveSdp(problem, { method, maxIterations: 2 });
    expect([cut.status, cut.iterations, cut.history.length]).toEqual(['iteration-limit', 2, 2]);
    expect(Number.isFinite(cut.objective)).toBe(true);
    expect(solveSdp(problem, { method, timeLimit: 0 }).status).toBe('time-limit');
    expect(solveSdp(problem, { method, onProgress: () => false }).status).toBe('stopped');
  });
});

it('follows the sign rule in both senses', () => {
  const [least, greatest] = ['minimize', 'maximize'].map((sense) => solve({ ...leastEigenvalue, sense }));
  expectClose(
    [least.objective, least.rowDuals[0], greatest.objective, greatest.rowDuals[0]],
    [1, 1, 3, 3],
    1e-5,
  );
  expectClose(least.S[0].data, [1, 1, 1, 1], 1e-5);
  expectClose(greatest.S[0].data, [-1, 1, 1, -1], 1e-5);
});

it('leaves its input alone, and repeats itself', () => {
  const { problem } = plantedSdp(seeded(2), { bounds: true, inequalities: true });
  const before = structuredClone(problem);
  const [first, second] = [0, 1].map(() => solveSdp(problem, { method: 'sdpnal-plus' }));
  expect(problem).toEqual(before);
  expect(second.X).toEqual(first.X);
});

it.each([
  [{ A: { row: [0], i: [0], j: [0], value: [1] }, b: [1] }, /needs blocks/],
  [{ blocks: [], C: I }, /at least one block/],
  [{ blocks: [{ kind: 'soc', size: 2 }] }, /blocks\[0\].kind/],
  [{ blocks: [{ size: 2, lowr: 0 }] }, /no field lowr/],
  [{ blocks: [3], C: I }, /C is 2 by 2, but its block is 3 by 3/],
  [{ blocks: [2, 2], C: [I] }, /each of the 2 blocks/],
  [
    {
      C: I,
      A: [
        [
          [1, 2],
          [0, 1],
        ],
      ],
      b: [1],
    },
    /A\[0\] holds only one triangle/,
  ],
  [{ C: I, A: [I] }, /need b/],
  [{ C: I, A: [I], b: [1, 2] }, /b has length 2/],
  [{ C: I, A: [I], b: [1], rowLower: 0 }, /not both/],
  [{ C: diagonal([1, NaN]) }, /C\[1\]\[1\]/],
  [{ blocks: [2], C: { i: [2], j: [0], value: [1] } }, /C.i\[0\]/],
  [{ blocks: [{ kind: 'free', size: 2 }], C: { i: [1], j: [0], value: [1] } }, /j equals i/],
  [
    {
      C: I,
      lower: [
        [0, 1],
        [2, 0],
      ],
    },
    /lower must be symmetric/,
  ],
  [{ C: I, Q: { lyapunov: diagonal([1, -1]) } }, /semidefinite/],
  [{ C: I, Q: { entrywise: 1 }, sense: 'maximize' }, /negative weight/],
  [{ C: I, Q: { apply: (X, out) => out.set(X.map((v) => -v)) } }, /semidefinite/],
  [{ C: I, Q: I }, /entrywise, kronecker/],
  [
    { C: I, b: [1], A: { rows: 1, apply: ([X]) => [X[0]], adjoint: (y, [out]) => out.fill(y[0]) } },
    /not the adjoint/,
  ],
])('names the fault in bad input %#', (problem, message) => {
  expectError(() => solveSdp(problem), 'INVALID_INPUT', message);
});

it('refuses a method that cannot take the problem, and a block that is too large', () => {
  expectError(
    () => solveSdp({ C: I, Q: { entrywise: 1 } }, { method: 'admm3c' }),
    'INVALID_OPTION',
    /has a Q/,
  );
  expectError(() => solveSdp({ blocks: [1e6] }), 'TOO_LARGE', /needs about 48 TB/);
});
