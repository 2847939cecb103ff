// Hamiltonian cycles by continuous optimization, after Ejov, Filar, Murray and Nguyen, "Determinants and longest
// cycles of graphs". Over the doubly stochastic matrices P on the arcs of a graph with N nodes, the least value of
// -det(I - P + ee'/N) is -N, and it is reached exactly at the Hamiltonian cycles.
import { pathToFileURL } from 'node:url';
import { minimize, readGraph } from 'polycone';

/** The determinant and the inverse, by Gauss-Jordan elimination. */
function invert(matrix) {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  let determinant = 1;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    // The matrix is singular at unions of short cycles. Its cofactors are not, and a tiny pivot keeps them.
    const pivot = Math.abs(rows[k][k]) < 1e-8 ? 1e-8 : rows[k][k];
    determinant *= best === k ? pivot : -pivot;
    rows[k] = rows[k].map((entry) => entry / pivot);
    for (let i = 0; i < n; i++)
      if (i !== k) rows[i] = rows[i].map((entry, j) => entry - rows[i][k] * rows[k][j]);
  }
  return { determinant, inverse: rows.map((row) => row.slice(n)) };
}

/** The problem for `minimize`, with one variable for each of its `arcs`. It starts at the centre. */
export function cycleProblem(n, edges) {
  const arcs = edges.flatMap(([i, j]) => [
    [i, j],
    [j, i],
  ]);
  const nodes = [...Array(n).keys()];
  const at = (x) => {
    const F = nodes.map((i) => nodes.map((j) => Number(i === j) + 1 / n));
    arcs.forEach(([i, j], k) => (F[i][j] -= x[k]));
    return invert(F);
  };
  return {
    arcs,
    objectiveAndGradient(x, out) {
      const { determinant, inverse } = at(x);
      arcs.forEach(([i, j], k) => (out[k] = determinant * inverse[j][i]));
      return -determinant;
    },
    hessian(x) {
      const { determinant, inverse: G } = at(x);
      return arcs.map(([i, j]) =>
        arcs.map(([k, l]) => determinant * (G[j][k] * G[l][i] - G[j][i] * G[l][k])),
      );
    },
    x0: arcs.map(() => n / arcs.length),
    A: [0, 1].flatMap((end) => nodes.map((v) => arcs.map((arc) => Number(arc[end] === v)))),
    rowLower: 1,
    rowUpper: 1,
    lower: 0,
  };
}

/** The nodes in the order of the cycle, if x is one. */
export function cycleOf(n, arcs, x) {
  const next = new Map(arcs.filter((_, k) => x[k] > 0.5));
  const cycle = [0];
  while (cycle.length < n) cycle.push(next.get(cycle.at(-1)));
  return new Set(cycle).size === n && next.get(cycle.at(-1)) === 0 ? cycle : undefined;
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? '').href) {
  // The dodecahedron of Hamilton's puzzle, unless a graph file is named.
  const ring = [...Array(10).keys()];
  const { vertices, edges } = process.argv[2]
    ? readGraph(process.argv[2])
    : { vertices: 20, edges: ring.flatMap((i) => [i, (i + 1) % 10, i, i + 10, i + 10, 10 + ((i + 2) % 10)]) };
  const problem = cycleProblem(
    vertices,
    Array.from({ length: edges.length / 2 }, (_, k) => [edges[2 * k], edges[2 * k + 1]]),
  );
  let cycle;
  for (let tries = 0; tries < 20 && !cycle; tries++) {
    const x0 = problem.x0.map((centre, k) => centre * (1 + Math.sin(tries * (k + 1) ** 2)));
    cycle = cycleOf(vertices, problem.arcs, minimize({ ...problem, x0 }).x);
  }
  console.log(cycle ? `A Hamiltonian cycle: ${cycle.join(' ')}` : 'No Hamiltonian cycle was found.');
}
