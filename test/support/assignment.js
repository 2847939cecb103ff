// Problems over doubly stochastic and permutation matrices, for tests and benchmarks. It loads no part of the package.

/** A matrix in the form that structured cloning leaves of a DenseMatrix, which the package reads. */
export function denseOf(rows, cols, entry) {
  const data = new Float64Array(rows * cols);
  for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) data[i + j * rows] = entry(i, j);
  const toArray = () =>
    Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => data[i + j * rows]));
  return { rows, cols, data, toArray };
}

/** The doubly stochastic matrices of order n, by columns, as a general polyhedron. */
export function birkhoffPolytope(n) {
  const A = {
    rows: 2 * n,
    cols: n * n,
    columnStarts: new Int32Array(n * n + 1).map((_, k) => 2 * k),
    rowIndices: new Int32Array(2 * n * n).map((_, p) => (p % 2 ? n + Math.floor(p / (2 * n)) : (p / 2) % n)),
    values: new Float64Array(2 * n * n).fill(1),
  };
  return { A, rowLower: 1, rowUpper: 1, lower: 0 };
}

const upTo = (n) => [...Array(n).keys()];

function graphOf(vertices, areJoined) {
  const edges = vertices.flatMap((u, i) =>
    upTo(i)
      .filter((j) => areJoined(u, vertices[j]))
      .map((j) => [i, j]),
  );
  return { vertices: vertices.length, edges };
}

/** Words of this length over q letters, joined where they differ in one letter. */
export function hammingGraph(length, q) {
  const letter = (word, k) => Math.floor(word / q ** k) % q;
  return graphOf(
    upTo(q ** length),
    (u, v) => upTo(length).filter((k) => letter(u, k) !== letter(v, k)).length === 1,
  );
}

/** The subsets of k among n things, joined where they share `common`: 0 for Kneser's graph, k - 1 for Johnson's. */
export function subsetGraph(n, k, common) {
  const size = (set) => set.toString(2).replaceAll('0', '').length;
  return graphOf(
    upTo(2 ** n).filter((set) => size(set) === k),
    (u, v) => size(u & v) === common,
  );
}

export function randomPermutation(random, n) {
  const keys = random.vector(n);
  return upTo(n).sort((a, b) => keys[a] - keys[b]);
}

/** The same graph under other numbers, so that the given order is no hint. */
export function relabelled(random, { vertices, edges }) {
  const label = randomPermutation(random, vertices);
  return {
    vertices,
    edges: Int32Array.from(typeof edges[0] === 'number' ? edges : edges.flat(), (v) => label[v]),
  };
}

export function* permutations(n, start = []) {
  if (start.length === n) yield start;
  for (const next of upTo(n)) if (!start.includes(next)) yield* permutations(n, [...start, next]);
}

/** For matrices that are arrays of rows. */
export function assignmentCost({ A, B, C }, p) {
  let cost = 0;
  for (let i = 0; i < p.length; i++) {
    cost += C?.[i][p[i]] ?? 0;
    for (let j = 0; j < p.length; j++) cost += A[i][j] * B[p[i]][p[j]];
  }
  return cost;
}

/** The optimum, by trying every permutation. */
export function bestCost(problem) {
  const costs = [...permutations(problem.A.length)].map((p) => assignmentCost(problem, p));
  return problem.sense === 'maximize' ? Math.max(...costs) : Math.min(...costs);
}

/** Symmetric or not, whole or not, sparse or dense, with twins, diagonals, linear costs and either sense. */
export function randomAssignment(random, n) {
  const unit = random.pick([1, 1, 0.37, 1e6]);
  const matrix = (isSymmetric) => {
    const [density, low, kinds] = [random.pick([0.3, 1]), random.pick([0, -5]), random.pick([n, n, 3])];
    const entries = upTo(n).map(() =>
      upTo(n).map(() => (random() < density ? unit * (low + random.below(10)) : 0)),
    );
    const entry = (i, j) => (isSymmetric && i < j ? entries[j][i] : entries[i][j]);
    return upTo(n).map((i) => upTo(n).map((j) => entry(i % kinds, j % kinds)));
  };
  const [A, B] = [matrix(random() < 0.5), matrix(random() < 0.5)];
  return {
    A,
    B,
    C: random() < 0.4 ? matrix(false) : undefined,
    sense: random.pick(['minimize', 'maximize']),
  };
}

/** Nugent, Vollmann and Ruml's problem of 12 rooms in three rows. Its optimum is 578. */
export function nugent12() {
  // prettier-ignore
  const upper = [
    [5, 2, 4, 1, 0, 0, 6, 2, 1, 1, 1], [3, 0, 2, 2, 2, 0, 4, 5, 0, 0], [0, 0, 0, 0, 5, 5, 2, 2, 2], [5, 2, 2, 10, 0, 0, 5, 5],
    [10, 0, 0, 0, 5, 1, 1], [5, 1, 1, 5, 4, 0], [10, 5, 2, 3, 3], [0, 0, 5, 0], [0, 10, 10], [5, 0], [2],
  ];
  const square = (entry) => upTo(12).map((i) => upTo(12).map((j) => entry(Math.min(i, j), Math.max(i, j))));
  return {
    A: square((i, j) => (i === j ? 0 : upper[i][j - i - 1])),
    B: square((i, j) => Math.abs((i % 4) - (j % 4)) + (j >> 2) - (i >> 2)),
  };
}
