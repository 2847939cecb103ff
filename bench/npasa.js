// NPASA and NPASA-CG against PASA: on the nonlinear suite, and on Hamiltonian cycles of cubic graphs.
import { SparseMatrix } from '../dist/lib/index.js';
import { minimize } from '../dist/src/index.js';
import { cycleOf, cycleProblem } from '../examples/hamiltonian-cycle.js';
import { hamiltonianCubic } from '../test/support/cubic-graphs.js';
import { withHessian } from '../test/support/hessians.js';
import { seeded } from '../test/support/random.js';
import { geometricMean, ratio, table } from './support/measure.js';
import { nonlinearSuite } from './support/suite.js';

const METHODS = ['pasa', 'npasa', 'npasa-cg'];
const GRAPHS = 600;
/** Grids of a million variables take minutes, and run only when they are asked for by name. */
const isQuick = ({ name }) => process.env.POLYCONE_BENCH_ONLY || !name.endsWith('-1000');

/** Quick solves are repeated, so that their processor time can be measured. */
function measure(problem, method) {
  const started = process.cpuUsage();
  const spent = () => Object.values(process.cpuUsage(started)).reduce((user, system) => user + system) / 1e6;
  let [result, runs] = [undefined, 0];
  for (; spent() < 0.03; runs++) result = minimize(problem, { method, threads: 1, timeLimit: 100 });
  return {
    isSolved: result.status === 'optimal',
    values: result.evaluations.objective,
    seconds: spent() / runs,
  };
}

const results = nonlinearSuite()
  .filter(isQuick)
  .map(({ family, build }) => {
    const problem = withHessian(build(), SparseMatrix);
    return { family, runs: METHODS.map((method) => measure(problem, method)) };
  });
const row = table(
  'Against PASA',
  'family',
  'method',
  'solved',
  'fewer values',
  'values, ratio',
  'time, ratio',
);
for (const family of [...new Set(results.map((result) => result.family)), 'all']) {
  const own = results
    .filter((result) => family === 'all' || result.family === family)
    .map(({ runs }) => runs);
  for (const k of [1, 2]) {
    const count = (holds) => `${own.filter(holds).length} of ${own.length}`;
    const mean = (field) => ratio(geometricMean(own.map((runs) => runs[k][field] / runs[0][field])));
    row(
      family,
      METHODS[k],
      count((runs) => runs[k].isSolved),
      count((runs) => runs[k].isSolved && runs[k].values < runs[0].values),
      mean('values'),
      mean('seconds'),
    );
  }
}

const cycles = table(
  `Hamiltonian cycles in ${GRAPHS} cubic graphs: found, and mean values`,
  'start',
  ...METHODS,
);
for (const start of ['centre', 'random']) {
  const cells = METHODS.map((method) => {
    const random = seeded(2);
    let [found, values] = [0, 0];
    for (let k = 0; k < GRAPHS; k++) {
      const n = 10 + 2 * (k % 3);
      const problem = cycleProblem(n, hamiltonianCubic(n, random));
      const x0 = random.vector(3 * n, 0, 1);
      const { x, evaluations } = minimize(start === 'random' ? { ...problem, x0 } : problem, { method });
      found += Number(cycleOf(n, problem.arcs, x) !== undefined);
      values += evaluations.objective;
    }
    return `${((100 * found) / GRAPHS).toFixed(1)}%, ${(values / GRAPHS).toFixed(1)}`;
  });
  cycles(start, ...cells);
}
