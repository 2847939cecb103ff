// QAPLIB against its best known values, and the figures of two papers beside ours.
import { assignmentBound, quadraticAssignment, readAssignment, reduceBandwidth } from '../dist/src/index.js';
import {
  denseOf,
  hammingGraph,
  randomPermutation,
  relabelled,
  subsetGraph,
} from '../test/support/assignment.js';
import { seeded } from '../test/support/random.js';
import { dataSet, isChosen } from './support/data.js';
import { demand, ms, table } from './support/measure.js';

/** Some files list their items in the optimal order, which is where every search starts. */
function renumbered(path) {
  const { A, B } = readAssignment(path);
  const [n, p] = [A.rows, randomPermutation(seeded(1), A.rows)];
  return { A: denseOf(n, n, (i, j) => A.data[p[i] + p[j] * n]), B };
}

const instances = dataSet('qaplib').map((instance) => ({ ...instance, problem: renumbered(instance.path) }));
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;

if (instances.length > 0) {
  const row = table(
    'Excess over the best known value',
    'method',
    'best known reached',
    'mean, %',
    'most for n of 80 or more, %',
    'all, s',
  );
  for (const method of ['auto', 'lp']) {
    const runs = instances.map(({ name, problem, objective: best }) => {
      const { objective, seconds } = quadraticAssignment(problem, { method });
      return { name, seconds, n: problem.A.rows, excess: (100 * (objective - best)) / Math.max(1, best) };
    });
    const [worst, next] = runs
      .filter(({ n }) => n >= 80)
      .sort((a, b) => b.excess - a.excess)
      .map(({ name, excess }) => `${excess.toFixed(2)} (${name})`);
    const reached = `${runs.filter(({ excess }) => excess <= 0).length} of ${runs.length}`;
    const seconds = runs.length * mean(runs.map((run) => run.seconds));
    row(
      method,
      reached,
      mean(runs.map(({ excess }) => excess)).toFixed(3),
      [worst, next].filter(Boolean).join(', then '),
      seconds.toFixed(1),
    );
  }
}

// Li, Sun and Toh's Table 3.
const PAPER_COUNTS = {
  lipa50a: '21 (58)',
  tai50a: '20 (55)',
  sko100a: '26 (95)',
  esc128: '2 (4)',
  tai256c: '2 (4)',
};
const relaxed = instances.filter(({ name }) => name in PAPER_COUNTS);
if (relaxed.length > 0) {
  const row = table(
    'The convex relaxation',
    'instance',
    'subproblems (Newton steps)',
    'in the paper',
    'ms',
    'qp',
    'projected-qp',
    'best known',
  );
  for (const { name, problem, objective } of relaxed) {
    const [plain, projected] = ['qp', 'projected-qp'].map((method) => assignmentBound(problem, { method }));
    demand(
      plain.status === 'optimal' && Math.max(plain.objective, projected.objective) <= objective,
      `the bound of ${name}`,
    );
    const { multiplier = 0, newton = 0 } = plain.phases;
    row(
      name,
      `${multiplier} (${newton})`,
      PAPER_COUNTS[name],
      ms(plain.seconds),
      plain.objective,
      projected.objective,
      objective,
    );
  }
}

// Jiang, Liu and Wen's Table 8.
const GRAPHS = [
  ['H(3,5)', hammingGraph(3, 5), 60],
  ['J(10,3)', subsetGraph(10, 3, 2), 68],
  ['K(10,3)', subsetGraph(10, 3, 0), 86],
  ['K(10,4)', subsetGraph(10, 4, 0), 106],
];
if (isChosen('bandwidth')) {
  const row = table('Bandwidth', 'graph', 'rcm', 'auto', 'ms', 'lp', 'ms', 'Lp in the paper');
  for (const [name, graph, paper] of GRAPHS) {
    const [rcm, auto, lp] = ['rcm', 'auto', 'lp'].map((method) =>
      reduceBandwidth(relabelled(seeded(1), graph), { method }),
    );
    row(name, rcm.objective, auto.objective, ms(auto.seconds), lp.objective, ms(lp.seconds), paper);
  }
}
