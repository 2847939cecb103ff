// Seeded models with rows. Each takes a size, and the SparseMatrix class of the build that it is for.
import { seeded } from '../random.js';
import { each } from '../symbolic.js';

function matrixOf(SparseMatrix, rows, cols, entries) {
  return SparseMatrix.fromTriplets(rows, cols, ...[0, 1, 2].map((k) => entries.map((entry) => entry[k])));
}

/** The table nearest to a prior in relative entropy that has given row and column sums. */
function entropy(side, SparseMatrix) {
  const random = seeded(side);
  const n = side * side;
  const entries = [
    ...each(n, (k) => [
      [k % side, k, 1],
      [side + Math.floor(k / side), k, 1],
    ]),
  ].flat();
  const A = matrixOf(SparseMatrix, 2 * side, n, entries);
  const sums = A.multiply(random.vector(n, 0.1, 3));
  return {
    x0: new Float64Array(n).fill(1),
    A,
    rowLower: sums,
    rowUpper: sums,
    lower: 0,
    sums: [{ formula: 'x1 * log(x1 / c1)', elements: each(n, (k) => [[k], [Math.exp(random.normal())]]) }],
  };
}

/** Logistic regression on sparse samples, with nonnegative weights under a budget, some of them in order. */
function logistic(n, SparseMatrix) {
  const WIDTH = 8;
  const random = seeded(n);
  const truth = random.vector(n, -0.5, 2).map((value) => Math.max(value, 0));
  const sample = () => {
    const features = [...each(WIDTH, (k) => k * (n / WIDTH) + random.below(n / WIDTH))];
    const values = features.map(() => random.normal());
    const label = Math.sign(features.reduce((sum, j, k) => sum + truth[j] * values[k], random.normal()));
    return [features, values.map((value) => -label * value)];
  };
  const ordered = n / 4;
  const entries = [
    ...each(n, (j) => [ordered, j, 1]),
    ...each(ordered, (i) => [i, i, 1]),
    ...each(ordered, (i) => [i, i + 1, -1]),
  ];
  const margin = [...each(WIDTH, (k) => `c${k + 1} * x${k + 1}`)].join(' + ');
  return {
    x0: new Float64Array(n),
    A: matrixOf(SparseMatrix, ordered + 1, n, entries),
    rowUpper: [...each(ordered, () => 0), n / 2],
    lower: 0,
    sums: [{ formula: `log(1 + exp(${margin}))`, elements: each(20 * n, sample) }],
  };
}

/** Beckmann's traffic equilibrium on a grid of two-way streets: a flow for each origin, and their total. */
function traffic(side, SparseMatrix) {
  const ORIGINS = 4;
  const random = seeded(side);
  const nodes = side * side;
  const links = [
    ...each(nodes, (v) => [v % side < side - 1 && [v, v + 1], v + side < nodes && [v, v + side]]),
  ]
    .flat()
    .filter(Boolean)
    .flatMap(([u, v]) => [
      [u, v],
      [v, u],
    ]);
  const [entries, b] = [[], new Float64Array(ORIGINS * nodes + links.length)];
  links.forEach((_, e) => entries.push([ORIGINS * nodes + e, e, -1]));
  for (let k = 0; k < ORIGINS; k++) {
    const origin = k * nodes + random.below(nodes);
    for (let v = k * nodes; v < (k + 1) * nodes; v++) {
      const trips = random.between(0, 20) / nodes;
      b[v] -= trips;
      b[origin] += trips;
    }
    links.forEach(([u, v], e) => {
      const j = (k + 1) * links.length + e;
      entries.push([k * nodes + u, j, 1], [k * nodes + v, j, -1], [ORIGINS * nodes + e, j, 1]);
    });
  }
  const n = (ORIGINS + 1) * links.length;
  const link = (e) => [[e], [random.between(1, 3), random.between(1, 2)]];
  return {
    x0: new Float64Array(n),
    A: matrixOf(SparseMatrix, b.length, n, entries),
    rowLower: b,
    rowUpper: b,
    lower: 0,
    sums: [{ formula: 'c1 * x1 * (1 + 0.03 (x1 / c2)^4)', elements: each(links.length, link) }],
  };
}

export const APPLICATIONS = { entropy, logistic, traffic };

/** A linear program's costs, scaled to at most 1, plus a smoothed distance to a random point. */
export function overPolyhedron({ c, A, rowLower, rowUpper, lower, upper }) {
  const random = seeded(c.length);
  const largest = c.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-300);
  const elements = each(c.length, (j) => [[j], [c[j] / largest, random.between(-1, 1)]]);
  const sums = [{ formula: 'c1 * x1 + 2 sqrt(1 + (x1 - c2)^2)', elements }];
  return { x0: new Float64Array(c.length), A, rowLower, rowUpper, lower, upper, sums };
}
