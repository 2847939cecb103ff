// Solves that repeat: warm against cold after a 1% change in the costs, and a tiny QP against npm quadprog.
import { SparseMatrix } from '../dist/lib/index.js';
import { Solver, readProblem, solve, solveQp } from '../dist/src/index.js';
import { control, frontier } from '../test/support/generated.js';
import { seeded } from '../test/support/random.js';
import { dataSet } from './support/data.js';
import { demand, geometricMean, ms, race, ratio, table } from './support/measure.js';
import { skip } from './support/peers.js';

const CHANGES = 6;
/** Sequences are about models that are solved many times a second. */
const MAX_ENTRIES = 20000;
const range = (n) => [...Array(n).keys()];
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Median seconds, cold and warm, and those of the first warm solve, with every cost moved by up to 1% each time. */
function coldAndWarm(problem) {
  const random = seeded(1);
  const solver = new Solver(problem, { threads: 1 });
  solver.solve();
  const pairs = range(CHANGES).map(() => {
    const c = problem.c.map((cost) => cost * random.between(0.99, 1.01));
    const [cold, warm] = [solve({ ...problem, c }, { threads: 1 }), solver.solve({ c })];
    demand(
      cold.status !== 'optimal' ||
        Math.abs(cold.objective - warm.objective) <= 1e-5 * (1 + Math.abs(cold.objective)),
      problem.name,
    );
    return [cold.seconds, warm.seconds];
  });
  solver.dispose();
  return [...[0, 1].map((k) => median(pairs.map((pair) => pair[k]))), pairs[0][1]];
}

const row = table(
  'Re-solving after a 1% change in the costs',
  'set',
  'problems',
  'cold, ms',
  'warm, ms',
  'times faster',
  'the first time',
  'slower on',
);
const fromFiles = (set) =>
  dataSet(set)
    .map(({ path }) => readProblem(path))
    .filter(({ A, c }) => A.nonzeros <= MAX_ENTRIES && c.some((cost) => cost !== 0));
for (const [set, problems] of [
  ['efficient frontiers', [100, 200, 400, 800].map((assets) => frontier(SparseMatrix, assets))],
  ['control loops', [10, 20, 40, 80].map((horizon) => control(SparseMatrix, horizon))],
  ...['netlib', 'maros-meszaros'].map((name) => [name, fromFiles(name)]),
]) {
  if (problems.length === 0) continue;
  problems.slice(0, 10).forEach(coldAndWarm);
  const times = problems.map(coldAndWarm);
  const [cold, warm, first] = [0, 1, 2].map((k) => geometricMean(times.map((pair) => pair[k])));
  const losses = times.filter((pair) => pair[1] > pair[0]).length;
  row(set, problems.length, ms(cold), ms(warm), ratio(cold / warm), ratio(cold / first), losses);
}

/** A long-only portfolio of 10 assets with a budget and a least return. */
function portfolio(random) {
  const factors = range(10).map(() => random.vector(12));
  const Q = factors.map((u) => factors.map((v) => u.reduce((sum, value, k) => sum + value * v[k], 0)));
  const A = [range(10).fill(1), range(10).map((j) => j / 10)];
  return { Q, c: [...random.vector(10)], A, rowLower: [1, 0.6], rowUpper: [1, Infinity], lower: 0 };
}

/** quadprog counts from 1, takes constraints as columns, and overwrites its input, so each call builds it anew. */
function byQuadprog(quadprog, { Q, c, A, rowLower }) {
  const [D, d, normals, b] = [[[]], [0], [[]], [0, ...rowLower]];
  for (let j = 0; j < 10; j++) {
    D.push([0, ...Q[j]]);
    d.push(-c[j]);
    normals.push([0, A[0][j], A[1][j], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    normals[j + 1][j + 3] = 1;
    b.push(0);
  }
  return quadprog.solveQP(D, d, normals, b, 1).value[1];
}

const quadprog = await import('quadprog').then(
  (module) => module.default ?? module,
  () => skip('quadprog', 'npm install'),
);
if (quadprog) {
  const problems = range(200).map((k) => portfolio(seeded(k)));
  demand(
    problems.every((problem) => Math.abs(solveQp(problem).objective - byQuadprog(quadprog, problem)) < 1e-9),
    'the small QPs',
  );
  const times = race([
    () => problems.forEach((problem) => solveQp(problem)),
    () => problems.forEach((problem) => byQuadprog(quadprog, problem)),
  ]);
  const cells = times.map((seconds) => ((1e6 * seconds) / problems.length).toFixed(1));
  table(
    'A QP with 10 variables',
    'ours, µs',
    'quadprog, µs',
    'ours over quadprog',
  )(...cells, ratio(times[0] / times[1]));
}
