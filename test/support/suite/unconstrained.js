// Mostly from More, Garbow and Hillstrom, "Testing unconstrained optimization software".
import { each } from '../symbolic.js';
import { POWELL, ROSENBROCK, WOOD } from './hock-schittkowski.js';

const small = (formula, x0, ...optima) => ({ formula, x0, optima });
const fit = (formula, x0, count, constants, ...optima) => ({
  x0,
  optima,
  sums: [{ formula, elements: [...each(count, (k) => [[...x0.keys()], constants(k + 1)])] }],
});
/** A formula over every run of `width` neighbors that starts at a multiple of `stride`. */
const banded = (formula, width, stride, n, start, ...optima) => ({
  x0: [...each(n, (j) => start[j % start.length])],
  optima,
  sums: [
    {
      formula,
      elements: [
        ...each((n - width) / stride + 1, (k) => [[...each(width, (j) => stride * k + j)], [k + 2]]),
      ],
    },
  ],
});
const sum = (n, term) => [...each(n, (k) => term(k + 1))].join(' + ');
const weighted = `(${sum(10, (j) => `${j} * (x${j} - 1)`)})`;
const biggs = (t) => Math.exp(-t) - 5 * Math.exp(-10 * t) + 3 * Math.exp(-4 * t);

// prettier-ignore
export const UNCONSTRAINED = {
  rosenbrock: small(ROSENBROCK, [-1.2, 1], 0),
  freudenstein: small('(-13 + x1 + ((5 - x2) * x2 - 2) * x2)^2 + (-29 + x1 + ((x2 + 1) * x2 - 14) * x2)^2', [0.5, -2], 0, 48.98425368),
  'powell-scaled': small('(1e4 x1 * x2 - 1)^2 + (exp(-x1) + exp(-x2) - 1.0001)^2', [0, 1], 0),
  'brown-scaled': small('(x1 - 1e6)^2 + (x2 - 2e-6)^2 + (x1 * x2 - 2)^2', [1, 1], 0),
  beale: small('(1.5 - x1 * (1 - x2))^2 + (2.25 - x1 * (1 - x2^2))^2 + (2.625 - x1 * (1 - x2^3))^2', [1, 1], 0),
  himmelblau: small('(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2', [1, 1], 0),
  jennrich: fit('(2 + 2 c1 - exp(c1 * x1) - exp(c1 * x2))^2', [0.3, 0.4], 10, (i) => [i], 124.3621824),
  box: fit('(exp(-c1 * x1) - exp(-c1 * x2) - x3 * (exp(-c1) - exp(-10 c1)))^2', [0, 10, 20], 10, (i) => [i / 10], 0),
  powell: small(POWELL, [3, -1, 0, 1], 0),
  wood: small(WOOD, [-3, -1, -3, -1], 0),
  'brown-dennis': fit('((x1 + c1 * x2 - exp(c1))^2 + (x3 + x4 * sin(c1) - cos(c1))^2)^2', [25, 5, -5, -1], 20, (i) => [i / 5], 85822.20163),
  biggs: fit('(x3 * exp(-c1 * x1) - x4 * exp(-c1 * x2) + x6 * exp(-c1 * x5) - c2)^2', [1, 2, 1, 1, 1, 1], 13, (i) => [i / 10, biggs(i / 10)], 0, 5.65565e-3),
  penalty: small(`1e-5 (${sum(10, (j) => `(x${j} - 1)^2`)}) + (${sum(10, (j) => `x${j}^2`)} - 0.25)^2`, [...each(10, (j) => j + 1)], 7.08765e-5),
  'variably-dimensioned': small(`${sum(10, (j) => `(x${j} - 1)^2`)} + ${weighted}^2 + ${weighted}^4`, [...each(10, (j) => 0.9 - j / 10)], 0),
  'extended-rosenbrock': banded(ROSENBROCK, 2, 2, 10000, [-1.2, 1], 0),
  'extended-powell': banded(POWELL, 4, 4, 10000, [3, -1, 0, 1], 0),
  'broyden-tridiagonal': banded('((3 - 2 x2) * x2 - x1 - 2 x3 + 1)^2', 3, 1, 5000, [-1], 0),
  engvall: banded('(x1^2 + x2^2)^2 - 4 x1 + 3', 2, 1, 5000, [2], 5548.668419),
};
