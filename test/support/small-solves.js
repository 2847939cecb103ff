// Small solves that together call every kernel. test/native/arguments.test.js fails if one is left out.
import { SAMPLES } from './samples.js';
import { seeded } from './random.js';

const range = (n) => [...Array(n).keys()];
export const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));
export const wavy = (n) => square(n, (i, j) => (i === j ? 1 : Math.sin(i * j + i + j)));

/** Each entry point's sample, with its callbacks loaded. */
export const PROBLEMS = {};
for (const [solver, { module, ...sample }] of Object.entries(SAMPLES))
  PROBLEMS[solver] = module ? { ...sample, ...(await import(module)).default() } : sample;

export function grid(side) {
  const across = range(side * side).flatMap((v) => ((v + 1) % side ? [[v, v + 1]] : []));
  return { vertices: side * side, edges: [...across, ...range(side * (side - 1)).map((v) => [v, v + side])] };
}

/** Minus the adjacency matrix, with `diagonal` added. */
export function matrixOf(SparseMatrix, { vertices, edges }, diagonal) {
  const entries = [...edges, ...edges.map(([u, v]) => [v, u]), ...range(vertices).map((v) => [v, v])];
  const [rows, cols] = [0, 1].map((end) => entries.map((entry) => entry[end]));
  const values = entries.map(([u, v]) => (u === v ? diagonal : -1));
  return SparseMatrix.fromTriplets(vertices, vertices, rows, cols, values);
}

/** The semidefinite relaxation of the largest cut of a grid. */
export function gridCut(SparseMatrix, side) {
  const [each, ones] = [range(side * side), Array(side * side).fill(1)];
  return {
    C: matrixOf(SparseMatrix, grid(side), 1),
    A: { row: each, i: each, j: each, value: ones },
    b: ones,
  };
}

function changeFactor({ SparseCholesky, SparseMatrix }) {
  const factor = SparseCholesky.factor(matrixOf(SparseMatrix, grid(7), 5));
  try {
    const w = range(49).map((i) => Number(i % 16 === 0));
    return factor.update(w).downdate(w).solve(w);
  } finally {
    factor.dispose();
  }
}

/** The second solve has to pivot. */
function solveAgain({ Solver }, options) {
  const random = seeded(1);
  const A = range(6).map(() => Array.from(random.vector(12)));
  const solver = new Solver(
    { c: random.vector(12), A, rowLower: -1, rowUpper: 1, lower: -2, upper: 2 },
    options,
  );
  try {
    solver.solve();
    return solver.solve({ c: random.vector(12) });
  } finally {
    solver.dispose();
  }
}

function variants({ SparseMatrix }) {
  const random = seeded(1);
  const rows = range(14).map(() => Array.from(random.vector(30)));
  const polyhedron = { A: rows, rowLower: -0.1, rowUpper: 0.1, lower: -0.5, upper: 0.5 };
  const projection = { point: random.vector(30, -3, 3), ...polyhedron };
  const boxQp = { Q: matrixOf(SparseMatrix, grid(4), 4), c: random.vector(16), lower: 0, upper: 0.3 };
  const whole = (step) => square(9, (i, j) => (i * step + j * j) % 7);
  return [
    ['project', projection, 'pproj'],
    ['project', projection, 'dual-cg', { dualCg: 'preconditioned' }],
    ['project', projection, 'newton', { newton: 'inexact' }],
    ['project', { ...projection, A: rows.slice(0, 1) }, 'knapsack'],
    ['solveQp', boxQp, 'pasa', { preconditioner: 'incomplete-cholesky' }],
    ['solveQp', PROBLEMS.solveQp, 'snipal', { admmSteps: 2 }],
    [
      'solveLp',
      { c: random.vector(100), A: [range(100), range(100).fill(1)], rowUpper: 1, lower: 0, upper: 1 },
      'auto',
    ],
    ['solveSdp', gridCut(SparseMatrix, 5), 'interior-point'],
    ['solveSdp', gridCut(SparseMatrix, 4), 'sdpnal'],
    ['solveSdp', { ...gridCut(SparseMatrix, 3), b: undefined, rowUpper: 1 }, 'sgs-admm'],
    ['solveSdp', gridCut(SparseMatrix, 4), 'rnnal'],
    ['solveSdp', { ...PROBLEMS.solve, Q: { entrywise: 1 } }, 'qsdpnal', { phaseOneIterations: 1 }],
    ['nearestCorrelation', { matrix: wavy(26) }, 'auto'],
    ['nearestDoublyStochastic', { matrix: wavy(18) }, 'vertex-newton'],
    ['quadraticAssignment', { A: whole(2), B: whole(3) }, 'tabu'],
    ['assignmentBound', PROBLEMS.assignmentBound, 'gilmore-lawler'],
    ['minimizeOverEllipsoids', { Q: wavy(6), c: wavy(6)[1], ellipsoids: [{ radius: 2 }] }, 'auto'],
    ['reduceBandwidth', grid(4), 'annealing'],
    ['vertexSeparator', grid(11), 'blp-fm'],
  ];
}

/** Pairs of a name and a function. `options` go to every solver. */
export function smallSolves(polycone, linalg, options = {}) {
  const dense = new linalg.DenseMatrix(27, 27, wavy(27).flat());
  return [
    ...Object.entries(PROBLEMS).map(([solver, problem]) => [
      solver,
      () => polycone[solver](problem, options),
    ]),
    ...variants(linalg).map(([solver, problem, method, parameters]) => [
      `${solver} by ${method}`,
      () => polycone[solver](problem, { ...options, method, parameters }),
    ]),
    ['Solver', () => solveAgain(polycone, options)],
    ['SparseCholesky', () => changeFactor(linalg)],
    ['eigenSymmetric', () => linalg.eigenSymmetric(wavy(30))],
    ['DenseMatrix', () => dense.multiply(dense)],
  ];
}
