import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { outerProduct, penalizeEntries, rowDots } from '../../lib/factor-rows.js';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import { solveSdp } from '../../src/index.js';
import { seeded } from '../support/random.js';

const rnnal = { method: 'rnnal' };
const range = (n) => Array.from({ length: n }, (_, i) => i);
const entries = (list) =>
  Object.fromEntries(
    ['block', 'i', 'j', 'value', 'row']
      .slice(0, list[0].length)
      .map((name, k) => [name, list.map((entry) => entry[k])]),
  );
const unitDiagonal = (n) => ({
  blocks: [n],
  A: entries(range(n).map((i) => [0, i, i, 1, i])),
  b: range(n).fill(1),
});
const cycle = (n) => ({ ...unitDiagonal(n), C: entries(range(n).map((i) => [0, i, (i + 1) % n, 1])) });

afterAll(() => useKernelPath(kernelPaths[0]));

it.each(kernelPaths)('finds the known value of an odd cycle on %s', (path) => {
  useKernelPath(path);
  const { status, objective, method } = solveSdp(cycle(61));
  expect([status, method]).toEqual(['optimal', 'rnnal']);
  expect(objective).toBeCloseTo(-122 * Math.cos(Math.PI / 61), 4);
});

it('agrees with the interior method on every way to confine a diagonal', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seeded(seed);
      const sizes = [2 + random.below(6), 1 + random.below(5)];
      const [C, A, rowLower, rowUpper] = [[], [], [], []];
      let slacks = 0;
      const addRow = (terms, lower, upper) => {
        const factor = random.pick([1, -2, 0.3]);
        for (const [block, i, value] of terms) A.push([block, i, i, factor * value, rowLower.length]);
        rowLower.push(factor * (factor > 0 ? lower : upper));
        rowUpper.push(factor * (factor > 0 ? upper : lower));
      };
      const slack = (sign) => (C.push([2, slacks, slacks, random.normal()]), [2, slacks++, sign]);
      sizes.forEach((size, block) => {
        for (const i of range(size)) {
          for (const j of range(i + 1))
            if (random() < 0.7) C.push([block, i, j, random.normal() * (i === j ? 4 : 1)]);
          const [own, low, high, kind] = [
            [block, i, 1],
            random.between(0.1, 1),
            random.between(1, 5),
            random.below(5),
          ];
          if (kind < 3) addRow([own], [high, -Infinity, low][kind], high);
          else addRow([own, slack(2)], high, high);
          if (kind === 4) addRow([own, slack(-1)], low, low);
        }
      });
      C.push([2, slacks, slacks, 1]);
      const blocks = [...sizes, { kind: 'nonnegative', size: slacks + 1 }];
      const problem = { blocks, C: entries(C), A: entries(A), rowLower, rowUpper };
      const [ours, other] = [solveSdp(problem, rnnal), solveSdp(problem, { method: 'interior-point' })];
      expect(ours.status).toBe('optimal');
      expect(Math.abs(ours.objective - other.objective)).toBeLessThan(1e-5 * (1 + Math.abs(other.objective)));
      expect(solveSdp(problem, { ...rnnal, warmStart: ours }).status).toBe('optimal');
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('takes entry bounds on the diagonal', () => {
  const upper = [
    [4, Infinity],
    [Infinity, 9],
  ];
  expect(
    solveSdp(
      {
        C: [
          [0, 1],
          [1, 0],
        ],
        upper,
      },
      rnnal,
    ).objective,
  ).toBeCloseTo(-12, 4);
});

it('widens its factor for an optimum of high rank', () => {
  // With C = I - P for a projector P of rank 20, only X in the range of P cost nothing, and 240 conditions need most of it.
  const [n, rank, random] = [240, 20, seeded(2)];
  const rows = range(n)
    .map(() => random.vector(rank))
    .map((row) => row.map((entry) => entry / Math.hypot(...row)));
  const basis = [];
  for (const k of range(rank)) {
    let column = rows.map((row) => row[k]);
    for (const other of basis) {
      const along = other.reduce((sum, entry, i) => sum + entry * column[i], 0);
      column = column.map((entry, i) => entry - along * other[i]);
    }
    const length = Math.hypot(...column);
    basis.push(column.map((entry) => entry / length));
  }
  const C = range(n).map((i) => range(n).map((j) => basis.reduce((sum, q) => sum - q[i] * q[j], 0)));
  const { status, objective } = solveSdp({ ...unitDiagonal(n), C }, rnnal);
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(-n, 3);
});

it('returns a feasible pair at a limit, and goes on from it', () => {
  const early = solveSdp(cycle(61), { ...rnnal, maxIterations: 2 });
  expect(early.status).toBe('iteration-limit');
  expect(Math.max(early.residuals.primal, early.residuals.dual)).toBeLessThan(1e-12);
  expect(solveSdp(cycle(61), { ...rnnal, warmStart: early }).status).toBe('optimal');
});

it('says why it cannot take a program', () => {
  const C = [
    [0, 1],
    [1, 0],
  ];
  expect(() => solveSdp({ C, A: [C], b: [1] }, rnnal)).toThrow(/off the diagonal/);
  expect(() =>
    solveSdp(
      {
        C,
        A: [
          [
            [1, 0],
            [0, 0],
          ],
        ],
        b: [1],
      },
      rnnal,
    ),
  ).toThrow(/no upper bound/);
});

it.each(kernelPaths.flatMap((path) => [0.02, 1].map((share) => [path, share])))(
  'penalizes entries as plain sums do, on %s with a share of %d',
  (path, share) => {
    useKernelPath(path);
    const [order, width, sigma, random] = [390, 8, 0.7, seeded(3)];
    const R = random.vector(order * width);
    const Y = outerProduct(new Float64Array(order ** 2), order, R);
    const [cost, W, kinds] = [Y.map(() => 0), Y.map(() => 0), new Int8Array(Y.length)];
    const [wanted, listed] = [R.map(() => 0), []];
    let slackness = 0;
    for (let j = 0; j < order; j++) {
      for (let i = j; i < order; i++) {
        if (random() > share) continue;
        const [at, mirror] = [i + j * order, j + i * order];
        for (const matrix of [cost, W]) matrix[at] = matrix[mirror] = random() - 0.5;
        kinds[at] = kinds[mirror] = random.below(3);
        const next = [0, Math.max(0, W[at] - sigma * Y[at]), W[at] - sigma * Y[at]][kinds[at]];
        slackness += (i === j ? 1 : 2) * next * Y[at];
        for (let k = 0; k < width; k++) {
          wanted[i * width + k] += (cost[at] - next) * R[j * width + k];
          if (i !== j) wanted[j * width + k] += (cost[at] - next) * R[i * width + k];
        }
        listed.push(at);
      }
    }
    for (const [positions, threads] of [
      [[], 1],
      [[], 2],
      [listed, 1],
    ]) {
      const [out, conditions] = [R.slice(), { order, cost, kinds, listed: Int32Array.from(positions) }];
      const sums = withKernels(threads, Infinity, () => penalizeEntries(out, conditions, R, W, sigma));
      expect(Math.max(...out.map((entry, k) => Math.abs(entry - wanted[k])))).toBeLessThan(1e-10);
      expect(sums.slackness).toBeCloseTo(slackness, 6);
    }
  },
);

it('refuses a bad width or position', () => {
  const [one, row] = [new Float64Array(1), new Float64Array(8)];
  expect(() => rowDots(one, new Float64Array(7), new Float64Array(7))).toThrow(/multiple of 8/);
  const conditions = { order: 1, cost: one, kinds: new Int8Array(1), listed: Int32Array.of(1) };
  expect(() => penalizeEntries(row.slice(), conditions, row, one, 1)).toThrow(/outside/);
});
