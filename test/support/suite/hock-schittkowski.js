// The linearly constrained problems of Hock and Schittkowski, "Test examples for nonlinear programming codes",
// and of Schittkowski, "More test examples for nonlinear programming codes". `optima` are the known local values.
import { each } from '../symbolic.js';

const [INF, ROOT3] = [Infinity, Math.sqrt(3)];
const atLeast = (A, rowLower) => ({ A, rowLower });
const atMost = (A, rowUpper) => ({ A, rowUpper });
const equal = (A, b) => ({ A, rowLower: b, rowUpper: b });
const problem = (formula, x0, optima, ...constraints) =>
  Object.assign({ formula, x0, optima: [optima].flat() }, ...constraints);
const same = (n, value) => new Array(n).fill(value);
const terms = (n, term, operator = ' + ') => [...each(n, (k) => `(${term(k + 1)})`)].join(operator);

export const ROSENBROCK = '100 (x2 - x1^2)^2 + (1 - x1)^2';
export const POWELL = '(x1 + 10 x2)^2 + 5 (x3 - x4)^2 + (x2 - 2 x3)^4 + 10 (x1 - x4)^4';
export const WOOD = `${ROSENBROCK} + 90 (x4 - x3^2)^2 + (1 - x3)^2 + 10.1 ((x2 - 1)^2 + (x4 - 1)^2) + 19.8 (x2 - 1) * (x4 - 1)`;
const CHAIN = '(x2 + x3 - 2)^2 + (x4 - 1)^2 + (x5 - 1)^2';

// prettier-ignore
const ROWS = {
  chain: [[1, 3, 0, 0, 0], [0, 0, 1, 1, -2], [0, 1, 0, 0, -1]],
  triangle: { A: [[1 / ROOT3, -1], [1, ROOT3]], rowLower: 0, rowUpper: [INF, 6], lower: 0 },
  44: [[1, 2, 0, 0], [4, 1, 0, 0], [3, 4, 0, 0], [0, 0, 2, 1], [0, 0, 1, 2], [0, 0, 1, 1]],
  55: [[1, 2, 0, 0, 5, 0], [1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1], [1, 0, 0, 1, 0, 0], [0, 1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 1]],
  86: [
    [-16, 2, 0, 1, 0], [0, -2, 0, 4, 2], [-3.5, 0, 2, 0, 0], [0, -2, 0, -4, -1], [0, -9, -2, 1, -2.8],
    [2, 0, -4, 0, 0], [-1, -1, -1, -1, -1], [-1, -2, -3, -2, -1], [1, 2, 3, 4, 5], [1, 1, 1, 1, 1],
  ],
  112: [[1, 2, 2, 0, 0, 1, 0, 0, 0, 1], [0, 0, 0, 1, 2, 1, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0, 1, 1, 2, 1]],
  262: [[1, 1, 1, 1], [0.2, 0.5, 1, 2], [2, 1, 0.5, 0.2], [1, 1, 1, -2]],
};

// prettier-ignore
function colville() {
  const C = [[30, -20, -10, 32, -10], [-20, 39, -6, -31, 32], [-10, -6, 10, -6, -10], [32, -31, -6, 39, -20], [-10, 32, -10, -20, 30]];
  const [e, d] = [[-15, -27, -36, -18, -12], [4, 8, 10, 6, 2]];
  return terms(5, (j) => `${e[j - 1]} * x${j} + ${d[j - 1]} * x${j}^3 + ${terms(5, (i) => `${C[i - 1][j - 1]} * x${i} * x${j}`)}`);
}

function equilibrium() {
  const c = [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];
  return terms(10, (j) => `x${j} * (${c[j - 1]} + log(x${j} / (${terms(10, (i) => `x${i}`)})))`);
}

function dispatch() {
  const ramps = [...each(12, (k) => same(15, 0).map((_, j) => (j === k + 3) - (j === k)))];
  const demands = [...each(5, (k) => same(15, 0).map((_, j) => Number(Math.floor(j / 3) === k)))];
  const later = (values) => same(4, values).flat();
  const cost = (j) => `${[2.2, 2.3, 1.7][j % 3]} * x${j} + ${j % 3 ? 1e-4 : 1.5e-4} * x${j}^2`;
  return problem(terms(15, cost), [20, 55, 15, ...later([20, 60, 20])], 664.82045, {
    A: [...ramps, ...demands],
    rowLower: [...same(12, -7), 60, 50, 70, 85, 100],
    rowUpper: [...later([6, 7, 6]), ...same(5, INF)],
    lower: [8, 43, 3, ...same(12, 0)],
    upper: [21, 57, 16, ...later([90, 120, 60])],
  });
}

const cubeCorner = (k) => `sqrt(${terms(3, (j) => `(x${j} - ${10 * ((k >> (j - 1)) & 1)})^2`)})`;

// prettier-ignore
export const HOCK_SCHITTKOWSKI = {
  hs1: problem(ROSENBROCK, [-2, 1], 0, { lower: [-INF, -1.5] }),
  hs2: problem(ROSENBROCK, [-2, 1], [0.0504261879, 4.9412293], { lower: [-INF, 1.5] }),
  hs3: problem('x2 + 1e-5 (x2 - x1)^2', [10, 1], 0, { lower: [-INF, 0] }),
  hs4: problem('(x1 + 1)^3 / 3 + x2', [1.125, 0.125], 8 / 3, { lower: [1, 0] }),
  hs5: problem('sin(x1 + x2) + (x1 - x2)^2 - 1.5 x1 + 2.5 x2 + 1', [0, 0], -ROOT3 / 2 - Math.PI / 3, { lower: [-1.5, -3], upper: [4, 3] }),
  hs9: problem('sin(pi * x1 / 12) * cos(pi * x2 / 16)', [0, 0], -0.5, equal([[4, -3]], 0)),
  hs21: problem('0.01 x1^2 + x2^2 - 100', [-1, -1], -99.96, atLeast([[10, -1]], 10), { lower: [2, -50], upper: 50 }),
  hs24: problem('((x1 - 3)^2 - 9) * x2^3 / (27 sqrt(3))', [1, 0.5], -1, ROWS.triangle),
  hs28: problem('(x1 + x2)^2 + (x2 + x3)^2', [-4, 1, 1], 0, equal([[1, 2, 3]], 1)),
  hs35: problem('9 - 8 x1 - 6 x2 - 4 x3 + 2 x1^2 + 2 x2^2 + x3^2 + 2 x1 * x2 + 2 x1 * x3', same(3, 0.5), 1 / 9, atMost([[1, 1, 2]], 3), { lower: 0 }),
  hs36: problem('-x1 * x2 * x3', same(3, 10), -3300, atMost([[1, 2, 2]], 72), { lower: 0, upper: [20, 11, 42] }),
  hs37: problem('-x1 * x2 * x3', same(3, 10), -3456, atMost([[1, 2, 2]], 72), { rowLower: 0, lower: 0, upper: 42 }),
  hs38: problem(WOOD, [-3, -1, -3, -1], 0, { lower: -10, upper: 10 }),
  hs41: problem('2 - x1 * x2 * x3', same(4, 2), 52 / 27, equal([[1, 2, 2, -1]], 0), { lower: 0, upper: [1, 1, 1, 2] }),
  hs44: problem('x1 - x2 - x3 - x1 * x3 + x1 * x4 + x2 * x3 - x2 * x4', same(4, 0), [-15, -13], atMost(ROWS[44], [8, 12, 12, 8, 8, 5]), { lower: 0 }),
  hs45: problem('2 - x1 * x2 * x3 * x4 * x5 / 120', same(5, 2), 1, { lower: 0, upper: [1, 2, 3, 4, 5] }),
  hs48: problem('(x1 - 1)^2 + (x2 - x3)^2 + (x4 - x5)^2', [3, 5, -3, 2, -2], 0, equal([same(5, 1), [0, 0, 1, -2, -2]], [5, -3])),
  hs49: problem('(x1 - x2)^2 + (x3 - 1)^2 + (x4 - 1)^4 + (x5 - 1)^6', [10, 7, 2, -3, 0.8], 0, equal([[1, 1, 1, 4, 0], [0, 0, 1, 0, 5]], [7, 6])),
  hs50: problem('(x1 - x2)^2 + (x2 - x3)^2 + (x3 - x4)^4 + (x4 - x5)^2', [35, -31, 11, 5, -5], 0, equal([[1, 2, 3, 0, 0], [0, 1, 2, 3, 0], [0, 0, 1, 2, 3]], 6)),
  hs51: problem(`(x1 - x2)^2 + ${CHAIN}`, [2.5, 0.5, 2, -1, 0.5], 0, equal(ROWS.chain, [4, 0, 0])),
  hs52: problem(`(4 x1 - x2)^2 + ${CHAIN}`, same(5, 2), 1859 / 349, equal(ROWS.chain, 0)),
  hs53: problem(`(x1 - x2)^2 + ${CHAIN}`, same(5, 2), 176 / 43, equal(ROWS.chain, 0), { lower: -10, upper: 10 }),
  hs55: problem('x1 + 2 x2 + 4 x5 + exp(x1 * x4)', [1, 2, 0, 0, 0, 2], [19 / 3, 20 / 3], equal(ROWS[55], [6, 3, 2, 1, 2, 2]), { lower: 0, upper: [1, INF, INF, 1, INF, INF] }),
  hs62: problem(
    '-32.174 (255 log((x1 + x2 + x3 + 0.03) / (0.09 x1 + x2 + x3 + 0.03)) + 280 log((x2 + x3 + 0.03) / (0.07 x2 + x3 + 0.03)) + 290 log((x3 + 0.03) / (0.13 x3 + 0.03)))',
    [0.7, 0.2, 0.1], -26272.51448, equal([[1, 1, 1]], 1), { lower: 0, upper: 1 }),
  hs76: problem('x1^2 + 0.5 x2^2 + x3^2 + 0.5 x4^2 - x1 * x3 + x3 * x4 - x1 - 3 x2 + x3 - x4', same(4, 0.5), -103 / 22, atMost([[1, 2, 1, 1], [3, 1, 2, -1], [0, -1, -4, 0]], [5, 4, -1.5]), { lower: 0 }),
  hs86: problem(colville(), [0, 0, 0, 0, 1], -32.34867897, atLeast(ROWS[86], [-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1]), { lower: 0 }),
  hs110: problem(`${terms(10, (j) => `log(x${j} - 2)^2 + log(10 - x${j})^2`)} - (${terms(10, (j) => `x${j}`, ' * ')})^0.2`, same(10, 9), -45.77846971, { lower: 2.001, upper: 9.999 }),
  hs112: problem(equilibrium(), same(10, 0.1), -47.76109086, equal(ROWS[112], [2, 1, 1]), { lower: 1e-6 }),
  hs118: dispatch(),
  hs224: problem('2 x1^2 + x2^2 - 48 x1 - 40 x2', [0.1, 0.1], -304, atMost([[1, 3], [1, 1]], [18, 8]), { rowLower: 0, lower: 0, upper: 6 }),
  hs231: problem(ROSENBROCK, [-1.2, 1], 0, atLeast([[1 / 3, 1], [-1 / 3, 1]], -0.1)),
  hs232: problem('-(9 - (x1 - 3)^2) * x2^3 / (27 sqrt(3))', [2, 0.5], -1, ROWS.triangle),
  hs253: problem(terms(8, (k) => cubeCorner(k - 1)), [0, 2, 0], 40 * ROOT3, atMost([[3, 0, 3]], 30), { lower: 0 }),
  hs262: problem('-0.5 x1 - x2 - 0.5 x3 - x4', same(4, 1), -10, atMost(ROWS[262], [10, 10, 10, 6]), { rowLower: [-INF, -INF, -INF, 6], lower: 0 }),
  hs269: problem(`(x1 - x2)^2 + ${CHAIN}`, same(5, 2), 176 / 43, equal(ROWS.chain, 0)),
  hs331: problem('log(2 log(x2) / log(x1 + x2)) / x1', [0.5, 0.1], 4.258385, atMost([[1, 1]], 1), { lower: [1e-4, 1e-4], upper: [0.7, 0.2] }),
  hs354: problem(POWELL, [3, -1, 0, 1], 0.11378385, atLeast([same(4, 1)], 1), { upper: 20 }),
};
