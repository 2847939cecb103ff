// Small programs whose answer is known because the optimality conditions, or a ray, were written down first.
// Their entries are small integers, so they are degenerate often and exactly.
import { expect } from 'vitest';
import { dot, largest, range, times, transposed } from './helpers.js';

function randomRows(random, m, n) {
  const density = random.between(0.2, 1);
  const rows = [];
  while (rows.length < m) {
    const copied = rows.length > 0 && random() < 0.15 && random.pick(rows);
    const factor = random.pick([1, -1, 2]);
    rows.push(
      copied
        ? copied.map((value) => factor * value + 0)
        : range(n).map(() => (random() < density ? random.below(9) - 4 : 0)),
    );
  }
  return rows;
}

/** Bounds around a value, with a multiplier that fits them. */
function sidesAround(random, value) {
  const far = (sign) => random.pick([sign * Infinity, sign * Infinity, value + sign * (1 + random.below(4))]);
  const size = random.below(3);
  return random.pick([
    { lower: far(-1), upper: far(1), multiplier: 0 },
    { lower: far(-1), upper: far(1), multiplier: 0 },
    { lower: value, upper: far(1), multiplier: size },
    { lower: far(-1), upper: value, multiplier: -size },
    { lower: value, upper: value, multiplier: random.below(5) - 2 },
  ]);
}

const HESSIANS = {
  linear: () => undefined,
  identity: (random, n) => range(n).map((i) => range(n).map((j) => Number(i === j))),
  diagonal: (random, n) => range(n).map((i) => range(n).map((j) => (i === j ? 1 + random.below(5) : 0))),
  convex(random, n) {
    const columns = transposed(randomRows(random, 1 + random.below(n + 2), n));
    return columns.map((u) => columns.map((v) => dot(u, v)));
  },
};

export function plantedOptimum(random, kind = 'linear', maxSize = 8, maxRows = maxSize) {
  const [m, n] = [random.below(maxRows + 1), 1 + random.below(maxSize)];
  const [A, Q] = [randomRows(random, m, n), HESSIANS[kind](random, n)];
  const x = range(n).map(() => random.below(7) - 3);
  const [rows, columns] = [times(A, x), x].map((values) => values.map((value) => sidesAround(random, value)));
  const Qx = Q ? times(Q, x) : x.map(() => 0);
  const pull = times(
    transposed(A, n),
    rows.map(({ multiplier }) => multiplier),
  );
  const c = range(n).map((j) => pull[j] + columns[j].multiplier - Qx[j]);
  const [rowLower, rowUpper, lower, upper] = [rows, columns].flatMap((sides) =>
    ['lower', 'upper'].map((side) => sides.map((s) => s[side])),
  );
  return {
    problem: { c, Q, A, rowLower, rowUpper, lower, upper },
    status: 'optimal',
    x,
    objective: dot(c, x) + dot(Qx, x) / 2,
  };
}

/** Adds a row that asks for more than a positive combination of the others and the bounds allows. */
export function plantedInfeasible(random, kind) {
  const { problem } = plantedOptimum(random, kind);
  const { A, rowLower, rowUpper, lower, upper } = problem;
  const [row, weight] = [lower.map(() => 0), () => random.below(3)];
  let most = 0;
  const include = (entries, low, high) => {
    const factor = high < Infinity && random() < 0.7 ? weight() : low > -Infinity ? -weight() : 0;
    entries.forEach((value, j) => (row[j] += factor * value));
    if (factor !== 0) most += factor * (factor > 0 ? high : low);
  };
  A.forEach((entries, i) => include(entries, rowLower[i], rowUpper[i]));
  lower.forEach((low, j) =>
    include(
      lower.map((_, k) => Number(k === j)),
      low,
      upper[j],
    ),
  );
  const added = { A: [...A, row], rowLower: [...rowLower, most + 1], rowUpper: [...rowUpper, Infinity] };
  return { problem: { ...problem, ...added }, status: 'infeasible' };
}

/** Opens every side that blocks a chosen direction, and makes that direction flat and downhill. */
export function plantedUnbounded(random, kind) {
  const { problem } = plantedOptimum(random, kind);
  const d = problem.c.map((_, j) => (j === 0 ? 1 : random.below(3) - 1));
  const open = (sides, rates, sign) => sides.map((side, k) => (sign * rates[k] > 0 ? sign * Infinity : side));
  const rates = times(problem.A, d);
  const c = problem.c.map((cost, j) => (j === 0 ? cost - dot(problem.c, d) - 1 : cost));
  const flattened = (rows) =>
    rows.map((row) => row.map((value, j) => (j === 0 ? value - dot(row, d) : value)));
  const changed = {
    c,
    Q: problem.Q && flattened(transposed(flattened(problem.Q))),
    lower: open(problem.lower, d, -1),
    upper: open(problem.upper, d, 1),
    rowLower: open(problem.rowLower, rates, -1),
    rowUpper: open(problem.rowUpper, rates, 1),
  };
  return { problem: { ...problem, ...changed }, status: 'unbounded' };
}

/** The same case in other units, up to 2^spread apart either way. Powers of two keep the planted answer exact. */
export function rescaled(random, planted, spread) {
  const { c, Q, A, rowLower, rowUpper, lower, upper } = planted.problem;
  const unit = () => 2 ** (random.below(2 * spread + 1) - spread);
  const [r, s, w] = [A.map(unit), c.map(unit), unit()];
  const problem = {
    c: c.map((value, j) => w * value * s[j]),
    Q: Q?.map((row, i) => row.map((value, j) => w * s[i] * value * s[j])),
    A: A.map((row, i) => row.map((value, j) => r[i] * value * s[j])),
    rowLower: rowLower.map((side, i) => r[i] * side),
    rowUpper: rowUpper.map((side, i) => r[i] * side),
    lower: lower.map((bound, j) => bound / s[j]),
    upper: upper.map((bound, j) => bound / s[j]),
  };
  return { problem, status: planted.status, objective: w * planted.objective, objectiveUnit: w };
}

const support = (multipliers, lower, upper) =>
  multipliers.reduce((sum, y, i) => sum + (y && y * (y > 0 ? lower[i] : upper[i])), 0);
const absolute = (values) => Array.from(values, Math.abs);

function expectFeasible({ A, rowLower, rowUpper, lower, upper }, x) {
  x.forEach((value, j) => expect(value >= lower[j] && value <= upper[j]).toBe(true));
  A.forEach((row, i) => {
    const miss = Math.max(rowLower[i] - dot(row, x), dot(row, x) - rowUpper[i]);
    expect(miss).toBeLessThanOrEqual(1e-6 * (1 + dot(absolute(row), absolute(x))));
  });
}

/** Checks a result against the planted status, and its multipliers or certificate by the definitions. */
export function expectAnswer({ problem, status, objective, objectiveUnit = 1 }, result, tolerance = 1e-6) {
  const { c, Q, A, rowLower, rowUpper, lower, upper } = problem;
  const columns = transposed(A, c.length);
  expect(result.status).toBe(status);
  if (status === 'optimal') {
    expectFeasible(problem, result.x);
    expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(
      tolerance * (objectiveUnit + Math.abs(objective)),
    );
    const gradient = c.map((cost, j) => cost + (Q ? dot(Q[j], result.x) : 0));
    const pull = times(columns, result.rowDuals);
    const rest = gradient.map((slope, j) => slope - pull[j] - result.boundDuals[j]);
    expect(largest(rest)).toBeLessThanOrEqual(tolerance * (1 + largest([...c, ...gradient, ...pull])));
    expect(
      support(result.rowDuals, rowLower, rowUpper) + support(result.boundDuals, lower, upper),
    ).toBeGreaterThan(-Infinity);
  } else if (status === 'infeasible') {
    const y = result.certificate.rowDuals;
    const z = columns.map((column) =>
      Math.abs(dot(column, y)) > 1e-11 * dot(absolute(column), absolute(y)) ? -dot(column, y) : 0,
    );
    expect(support(y, rowLower, rowUpper) + support(z, lower, upper)).toBeGreaterThan(0);
  } else {
    const d = result.certificate.direction;
    const rate = (row) => (Math.abs(dot(row, d)) > 1e-11 * dot(absolute(row), absolute(d)) ? dot(row, d) : 0);
    const isOpen = (value, low, high) => value === 0 || (value > 0 ? high === Infinity : low === -Infinity);
    expectFeasible(problem, result.x);
    expect(dot(c, d)).toBeLessThan(0);
    expect(d.every((value, j) => isOpen(value, lower[j], upper[j]))).toBe(true);
    expect(A.every((row, i) => isOpen(rate(row), rowLower[i], rowUpper[i]))).toBe(true);
    expect((Q ?? []).every((row) => rate(row) === 0)).toBe(true);
  }
}
