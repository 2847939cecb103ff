// The papers' generated problems, with our counts beside theirs. Their seeds are unknown, and our sizes are smaller.
import { SparseMatrix } from '../dist/lib/index.js';
import { project, solveLp, solveQp } from '../dist/src/index.js';
import {
  clustering,
  covering,
  network,
  plantedVertex,
  randomLp,
  transportation,
} from '../test/support/generated.js';
import { demand, ms, ratio, table } from './support/measure.js';

function solved(result) {
  demand(result.status === 'optimal', result.message);
  return result;
}

const snipal = table(
  'SNIPAL: outer iterations (Newton systems)',
  'problem',
  'rows',
  'columns',
  'ours',
  'paper',
  'ms',
  'interior point, ms',
);
for (const [name, paper, problem] of [
  ['random', '4-8 (15-44)', randomLp(SparseMatrix, 2000, 1e5, 2.5e-3)],
  ['transportation', '5 (17-20)', transportation(SparseMatrix, 500, 750)],
  ['covering', '22-25 (140-160)', covering(SparseMatrix, 1000, 1e5, 5e-3)],
  ['clustering', '6-9 (72-135)', clustering(SparseMatrix, 80)],
]) {
  const [{ phases, seconds }, interior] = ['snipal', 'interior-point'].map((method) =>
    solved(solveLp(problem, { method })),
  );
  snipal(
    name,
    problem.A.rows,
    problem.A.cols,
    `${phases['augmented-lagrangian']} (${phases.newton ?? 0})`,
    paper,
    ms(seconds),
    ms(interior.seconds),
  );
}

const FORMS = ['plain', 'preconditioned', 'hybrid'];
const networks = table('Ill-conditioned networks: steps (ms)', 'nodes', 'arcs', 'small cost', ...FORMS);
const totals = [0, 0, 0];
for (const shape of [
  [200, 1300, 1e-4],
  [200, 2900, 1e-3],
  [300, 4000, 1e-2],
  [400, 4500, 1e-4],
]) {
  const results = FORMS.map((dualCg) =>
    solved(
      solveQp(network(SparseMatrix, ...shape), {
        method: 'dual-cg',
        tolerance: 1e-6,
        parameters: { dualCg },
      }),
    ),
  );
  results.forEach(({ seconds }, k) => (totals[k] += seconds));
  networks(...shape, ...results.map(({ iterations, seconds }) => `${iterations} (${ms(seconds)})`));
}
networks("**time over the hybrid's**", '', '', ...totals.map((seconds) => ratio(seconds / totals[2])));

const newton = table(
  'Projection onto a planted vertex, 500 by 3000, to 1e-14',
  'method',
  'steps',
  'primal residual',
  'paper',
  'ms',
);
const { problem } = plantedVertex(SparseMatrix, 500, 3000, 0.0081);
for (const [name, paper, options] of [
  ['exact Newton', 'below 2e-15', { method: 'newton' }],
  ['inexact Newton', 'below 2e-15', { method: 'newton', parameters: { newton: 'inexact' } }],
  ['HLWB', '1e-4 to 3e-4', { method: 'hlwb', maxIterations: 2000 }],
]) {
  const { iterations, residuals, seconds } = project(problem, { tolerance: 1e-14, ...options });
  newton(name, iterations, residuals.primal.toExponential(0), paper, ms(seconds));
}
