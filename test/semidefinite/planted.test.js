import { describe, expect, it } from 'vitest';
import { solveSdp } from '../../src/index.js';
import { expectClose, forSeeds } from '../support/helpers.js';
import { blocksOf, inner, plantedSdp, plus, sdpViolation } from '../support/planted-sdp.js';

const LINEAR = [{}, { inequalities: true }, { bounds: true, inequalities: true }, { leastSquares: true }];
const QUADRATIC = [
  { quadratic: true },
  { quadratic: true, bounds: true, inequalities: true, leastSquares: true },
];
const METHODS = ['auto', 'interior-point', 'sdpnal-plus', 'sdpnal', 'admm3c', 'sgs-admm', 'qsdpnal'];

function expectOptimum(result, objective) {
  expect(result.status).toBe('optimal');
  expect(Math.abs(result.objective - objective)).toBeLessThan(5e-5 * (1 + Math.abs(objective)));
}

function expectSolved(planted, options) {
  const result = solveSdp(planted.problem, options);
  expectOptimum(result, planted.objective);
  expect(result.objective).toBeCloseTo(planted.objectiveAt(blocksOf(result)), 8);
  expect(sdpViolation(planted, result)).toBeLessThan(5e-4);
  if (options.method !== 'auto') expect(result.method).toBe(options.method);
}

describe.each(METHODS)('%s', (method) => {
  const kinds = ['auto', 'sgs-admm', 'qsdpnal'].includes(method) ? [...LINEAR, ...QUADRATIC] : LINEAR;
  it.each(kinds)('finds a planted optimum with %o', (features) => {
    forSeeds(6, (random) => expectSolved(plantedSdp(random, features), { method }));
  });
});

it.each(['sdpnal-plus', 'sgs-admm'])('%s solves its normal equations either way', (method) => {
  for (const normalEquations of ['direct', 'iterative'])
    forSeeds(4, (random) =>
      expectSolved(plantedSdp(random, { inequalities: true }), { method, parameters: { normalEquations } }),
    );
});

it('solves with the proximal form of sdpnal', () => {
  forSeeds(8, (random) =>
    expectSolved(plantedSdp(random), { method: 'sdpnal', parameters: { proximal: true } }),
  );
});

it('reaches a tight tolerance', () => {
  forSeeds(5, (random) => {
    const planted = plantedSdp(random);
    expect(sdpViolation(planted, solveSdp(planted.problem, { tolerance: 1e-10 }))).toBeLessThan(1e-7);
  });
});

it('starts warm from a result, in either sense', () => {
  forSeeds(6, (random) => {
    const { problem, objective } = plantedSdp(random, { bounds: true, inequalities: true });
    const flipped = { ...problem, C: plus(problem.C, -2, problem.C), sense: 'maximize' };
    const again = solveSdp(flipped, { warmStart: solveSdp(flipped, { tolerance: 1e-8 }) });
    expectOptimum(again, -objective);
    expect(again.iterations).toBeLessThanOrEqual(3);
  });
});

it('gives the same answer for entries, for functions and for matrices', () => {
  forSeeds(5, (random) => {
    const { problem, objective } = plantedSdp(random, { inequalities: true });
    const A = { row: [], block: [], i: [], j: [], value: [] };
    const add = (...entry) => Object.values(A).forEach((list, k) => list.push(entry[k]));
    problem.A.forEach((blocks, row) =>
      blocks.forEach((data, b) =>
        data.forEach((line, i) =>
          line.forEach ? line.forEach((v, j) => j >= i && add(row, b, i, j, v)) : add(row, b, i, i, line),
        ),
      ),
    );
    const operator = {
      rows: problem.A.length,
      apply: (X, out) =>
        problem.A.forEach(
          (row, k) =>
            (out[k] = inner(
              row,
              X.map((block) => [...block]),
            )),
        ),
      adjoint: (y, out) =>
        problem.A.forEach((row, k) =>
          row.forEach((data, b) => data.flat().forEach((v, at) => (out[b][at] += y[k] * v))),
        ),
    };
    for (const form of [A, operator]) expectOptimum(solveSdp({ ...problem, A: form }), objective);
  });
});

it('never forms the entries of a large operator', () => {
  // The max-cut relaxation of an even cycle, with its diagonal bounded from above, has the value n.
  const n = 280;
  const vertices = [...Array(n).keys()];
  const C = {
    i: [...vertices, ...vertices],
    j: [...vertices, ...vertices.map((v) => (v + 1) % n)],
    value: [...vertices.map(() => 0.5), ...vertices.map(() => -0.25)],
  };
  const A = {
    rows: n,
    apply: ([X], out) => vertices.forEach((v) => (out[v] = X[v * (n + 1)])),
    adjoint: (y, [out]) => vertices.forEach((v) => (out[v * (n + 1)] = y[v])),
  };
  const result = solveSdp({ blocks: [n], C, A, rowUpper: 1, sense: 'maximize' }, { tolerance: 1e-5 });
  expect(result.method).toBe('sdpnal-plus');
  expectOptimum(result, n);
  expectClose(
    result.rowDuals,
    vertices.map(() => 1),
    1e-2,
  );
});
