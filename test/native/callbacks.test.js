// What a user's function may do in the middle of a solve. Afterwards no native object is left, and solves still work.
import { describe, expect, it } from 'vitest';
import * as linalg from '../../lib/index.js';
import * as polycone from '../../src/index.js';
import { expectClose } from '../support/helpers.js';
import { PROBLEMS, smallSolves, wavy } from '../support/small-solves.js';

const objective = (x) => x.reduce((sum, v, i) => sum + (v - i) ** 4 + v * v, 0);
const gradient = (x, out) => x.forEach((v, i) => (out[i] = 4 * (v - i) ** 3 + 2 * v));
const curvature = (v, i) => 12 * (v - i) ** 2 + 2;
const smooth = { objective, gradient, x0: [3, 3, -3, 1], lower: -5 };
const onRow = { ...smooth, A: [[1, 1, 1, 1]], rowUpper: 2 };
const copy = (from, out) => out.set(from);
const sumOperator = {
  rows: 1,
  cols: 3,
  multiply: (x, out) => out.fill(x[0] + x[1] + x[2]),
  multiplyTransposed: (y, out) => out.fill(y[0]),
};
const traceOperator = {
  rows: 1,
  apply: ([X], out) => out.fill(X[0] + X[4] + X[8]),
  adjoint: (y, [out]) => [0, 4, 8].forEach((k) => (out[k] = y[0])),
};
const lp = (A) => polycone.solveLp({ c: [1, 2, 3], A, rowLower: 1, lower: 0 });
const sdp = (more) => polycone.solveSdp({ blocks: [3], C: wavy(3), A: traceOperator, b: [1], ...more });

/** Each solves with one callback passed through `wrap`. */
const CALLBACKS = {
  objective: (wrap) => polycone.minimize({ ...onRow, objective: wrap(objective) }),
  gradient: (wrap) => polycone.minimize({ ...onRow, gradient: wrap(gradient) }),
  objectiveAndGradient: (wrap) =>
    polycone.minimize({
      x0: smooth.x0,
      objectiveAndGradient: wrap((x, out) => (gradient(x, out), objective(x))),
    }),
  hessianProduct: (wrap) =>
    polycone.minimize({
      ...onRow,
      hessianProduct: wrap((x, v, out) => x.forEach((entry, i) => (out[i] = curvature(entry, i) * v[i]))),
    }),
  hessian: (wrap) =>
    polycone.minimize({
      ...onRow,
      hessian: wrap((x) => Array.from(x, (v, i) => x.map((_, j) => (i === j ? curvature(v, i) : 0)))),
    }),
  preconditioner: (wrap) => polycone.minimize({ ...smooth, preconditioner: wrap(copy) }),
  'A.multiply': (wrap) => lp({ ...sumOperator, multiply: wrap(sumOperator.multiply) }),
  'A.multiplyTransposed': (wrap) =>
    lp({ ...sumOperator, multiplyTransposed: wrap(sumOperator.multiplyTransposed) }),
  'A.apply': (wrap) => sdp({ A: { ...traceOperator, apply: wrap(traceOperator.apply) } }),
  'A.adjoint': (wrap) => sdp({ A: { ...traceOperator, adjoint: wrap(traceOperator.adjoint) } }),
  'Q.apply': (wrap) => sdp({ Q: { apply: wrap(copy) } }),
  'Q of solveBirkhoffQp': (wrap) =>
    polycone.solveBirkhoffQp({ C: wavy(4), Q: wrap((X, out) => copy(X.data, out.data)) }),
};

/** A wrapper that calls `deed` with the arrays of the arguments, after each call. */
const thenDo =
  (deed) =>
  (callback) =>
  (...args) => {
    const returned = callback(...args);
    deed(...args.map((value) => value.data ?? (Array.isArray(value) ? value[0] : value)));
    return returned;
  };

function onCall(number, deed) {
  let calls = 0;
  return (...args) => void (++calls === number && deed(...args));
}

const mine = new Error('From the callback.');
function fail() {
  throw mine;
}

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

const solveAnother = () => polycone.solveLp(PROBLEMS.solveLp, { threads: 2, timeLimit: 100 }).objective;
const timeless = (result) => polycone.solutionToJson(result).replace(/"seconds":[^,}]*/g, '');

describe.each(Object.entries(CALLBACKS))('%s', (_, solve) => {
  let count = 0;
  const plain = solve(thenDo(() => count++));
  const someCalls = [1, Math.ceil(count / 2), count];

  it('may throw', () => {
    for (const call of someCalls) expect(thrownBy(() => solve(thenDo(onCall(call, fail))))).toBe(mine);
  });

  it('may overwrite its input', () => {
    expect(plain.status).toBe('optimal');
    expect(timeless(solve(thenDo((input) => input.fill(NaN))))).toBe(timeless(plain));
  });

  it('may solve another problem, or the same', () => {
    const both = () => [solveAnother(), solve((callback) => callback)];
    for (const call of someCalls) expect(timeless(solve(thenDo(onCall(call, both))))).toBe(timeless(plain));
  });

  it.each([0, -1])('harms no other data if it transfers argument %i', (k) => {
    const transfer = (...arrays) => structuredClone(0, { transfer: [arrays.at(k).buffer] });
    for (const call of someCalls) {
      const factor = linalg.SparseCholesky.factor([[4]]);
      let result;
      const error = thrownBy(() => (result = solve(thenDo(onCall(call, transfer)))));
      if (error) expect(error.message).toMatch(/detached|holds 0 entries/);
      else if (result.status === 'optimal') expect(timeless(result)).toBe(timeless(plain));
      expectClose(factor.solve([2]), [0.5]);
      factor.dispose();
      expect(timeless(solve((callback) => callback))).toBe(timeless(plain));
    }
  });
});

describe('onProgress', () => {
  const options = { maxIterations: 10 };
  const solves = smallSolves(polycone, linalg, options);

  it.each(solves)('may throw, or solve another problem, in %s', (_, solve) => {
    let count = 0;
    const run = (onProgress) => ((options.onProgress = onProgress), solve());
    const plain = run(() => void count++);
    if (count === 0) return;
    for (const call of [1, count]) expect(thrownBy(() => run(onCall(call, fail)))).toBe(mine);
    expect(timeless(run(() => void solveAnother()))).toBe(timeless(plain));
  });

  it('cannot dispose of the solver that calls it', () => {
    const solver = new polycone.Solver(PROBLEMS.solveLp);
    const error = thrownBy(() => solver.solve({}, { onProgress: () => solver.dispose() }));
    expect(error.message).toMatch(/from within/);
    solver.dispose();
  });
});
