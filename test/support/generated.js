// Random problems, mostly rebuilt from the papers' descriptions. Each takes the SparseMatrix class to use.
import { seeded } from './random.js';

class Entries {
  parts = [[], [], []];

  add(...entry) {
    entry.forEach((value, k) => this.parts[k].push(value));
  }

  /** About `density` of each column, and at least one entry. */
  scatter(random, m, n, density, value) {
    for (let j = 0; j < n; j++) {
      for (let k = Math.max(1, Math.floor(m * density + random())); k > 0; k--)
        this.add(random.below(m), j, value());
    }
    return this;
  }

  build(SparseMatrix, m, n) {
    return SparseMatrix.fromTriplets(m, n, ...this.parts);
  }
}

/** Censor, Moursi, Weames and Wolkowicz: a point whose projection is a chosen vertex. */
export function plantedVertex(SparseMatrix, m, n, density) {
  const random = seeded(m);
  const entries = new Entries().scatter(
    random,
    m,
    n,
    density,
    () => random.normal() / Math.sqrt(n * density),
  );
  for (let i = 0; i < m; i++) entries.add(i, i, 1);
  const A = entries.build(SparseMatrix, m, n);
  const x = random.vector(n, 0.1, 1).fill(0, m);
  const pull = A.transpose().multiply(random.vector(m));
  const b = A.multiply(x);
  return {
    x,
    problem: {
      point: x.map((value, j) => value - pull[j] - (j < m ? 0 : random.between(0.1, 1))),
      A,
      rowLower: b,
      rowUpper: b,
      lower: 0,
    },
  };
}

/** Li, Sun and Toh's random LP, with a planted solution in the manner of Mangasarian. */
export function randomLp(SparseMatrix, m, n, density) {
  const random = seeded(n);
  const A = new Entries()
    .scatter(random, m, n, density, () => random.between(-50, 50))
    .build(SparseMatrix, m, n);
  const x = new Float64Array(n).map(() => (random() < (3 * m) / n ? 10 * random() : 0));
  const c = A.transpose()
    .multiply(random.vector(m))
    .map((value, j) => value + (x[j] > 0 ? 0 : 10 * random()));
  const b = A.multiply(x);
  return { c, A, rowLower: b, rowUpper: b, lower: 0 };
}

export function transportation(SparseMatrix, sources, sinks) {
  const [random, entries, n] = [seeded(sinks), new Entries(), sources * sinks];
  for (let j = 0; j < n; j++) {
    entries.add(j % sources, j, 1);
    entries.add(sources + Math.floor(j / sources), j, 1);
  }
  const A = entries.build(SparseMatrix, sources + sinks, n);
  const b = A.multiply(new Float64Array(n).map(() => Math.abs(random.normal())));
  return { c: new Float64Array(n).map(() => 1 + random.below(100)), A, rowLower: b, rowUpper: b, lower: 0 };
}

export function covering(SparseMatrix, m, n, density) {
  const random = seeded(m);
  return {
    c: random.vector(n, 0, 1),
    A: new Entries().scatter(random, m, n, density, () => 1).build(SparseMatrix, m, n),
    rowLower: 1,
    lower: 0,
  };
}

/** The dual of correlation clustering on a complete graph: a row for each edge, a column for each triple. */
export function clustering(SparseMatrix, nodes) {
  const [random, entries, edges] = [seeded(nodes), new Entries(), (nodes * (nodes - 1)) / 2];
  const edge = (i, j) => (j * (j - 1)) / 2 + i;
  for (let e = 0; e < edges; e++) {
    entries.add(e, e, -1);
    entries.add(e, edges + e, 1);
  }
  let n = 2 * edges;
  for (let k = 0; k < nodes; k++) {
    for (let j = 0; j < k; j++) {
      for (let i = 0; i < j; i++, n++)
        [edge(i, j), edge(j, k), edge(i, k)].forEach((e, at) => entries.add(e, n, at < 2 ? -1 : 1));
    }
  }
  const b = random.vector(edges);
  return {
    c: new Float64Array(n).fill(1, edges, 2 * edges),
    A: entries.build(SparseMatrix, edges, n),
    rowLower: b,
    rowUpper: b,
    lower: 0,
  };
}

/** Hager and Hearn's ill-conditioned networks: half the arcs have almost linear costs. */
export function network(SparseMatrix, nodes, arcs, smallCost) {
  const [random, entries] = [seeded(arcs), new Entries()];
  for (let j = 0; j < arcs; j++) {
    const from = j < nodes ? j : random.below(nodes);
    entries.add(from, j, 1);
    entries.add((from + 1 + (j < nodes ? 0 : random.below(nodes - 1))) % nodes, j, -1);
  }
  const A = entries.build(SparseMatrix, nodes, arcs);
  const upper = random.vector(arcs, 100, 1000);
  const b = A.multiply(upper.map((capacity) => (random() < 0.1 ? capacity * random() : 0)));
  const all = Int32Array.from(upper.keys());
  const Q = SparseMatrix.fromTriplets(
    arcs,
    arcs,
    all,
    all,
    upper.map(() => (random() < 0.5 ? smallCost : random.between(5, 10))),
  );
  return { Q, c: random.vector(arcs, 1, 100), A, rowLower: b, rowUpper: b, lower: 0, upper };
}

/** A point of a long-only efficient frontier, with a dense covariance from a few factors. */
export function frontier(SparseMatrix, assets) {
  const [random, covariance, rows] = [seeded(assets), new Entries(), new Entries()];
  const factors = Array.from({ length: assets }, () => random.vector(10));
  factors.forEach((u, i) => {
    factors.forEach((v, j) =>
      covariance.add(
        i,
        j,
        u.reduce((sum, value, k) => sum + value * v[k], Number(i === j)),
      ),
    );
    rows.add(0, i, 1);
    rows.add(1 + (i % 5), i, 1);
  });
  const sides = {
    rowLower: [1, 0, 0, 0, 0, 0],
    rowUpper: [1, 0.25, 0.25, 0.25, 0.25, 0.25],
    lower: 0,
    upper: 0.05,
  };
  return {
    Q: covariance.build(SparseMatrix, assets, assets),
    c: random.vector(assets, -0.2, 0),
    A: rows.build(SparseMatrix, 6, assets),
    ...sides,
  };
}

/** Model predictive control: 12 states track a reference, with 4 bounded inputs whose changes cost. */
export function control(SparseMatrix, horizon) {
  const [STATES, WIDTH] = [12, 16];
  const [random, dynamics, costs, n] = [seeded(horizon), new Entries(), new Entries(), horizon * WIDTH];
  const plant = Array.from({ length: STATES }, (_, i) =>
    random.vector(WIDTH, -0.15, 0.15).map((value, j) => value + 0.7 * (i === j)),
  );
  for (let j = 0; j < n; j++) {
    const [t, k] = [Math.floor(j / WIDTH), j % WIDTH];
    const step = k < STATES ? t + 1 : t;
    costs.add(j, j, 1);
    if (k < STATES) dynamics.add(t * STATES + k, j, -1);
    else if (t > 0)
      [
        [j, j - WIDTH],
        [j - WIDTH, j],
      ].forEach((place) => costs.add(...place, -0.4));
    if (step < horizon) plant.forEach((row, i) => dynamics.add(step * STATES + i, j, row[k]));
  }
  const isInput = (j) => j % WIDTH >= STATES;
  const upper = new Float64Array(n).map((_, j) => (isInput(j) ? 0.5 : 2));
  const c = upper.map((_, j) => (isInput(j) ? 0 : 2 * Math.sin(j / 100 + (j % WIDTH))));
  const A = dynamics.build(SparseMatrix, horizon * STATES, n);
  return {
    Q: costs.build(SparseMatrix, n, n),
    c,
    A,
    rowLower: 0,
    rowUpper: 0,
    lower: upper.map((bound) => -bound),
    upper,
  };
}
