// The nearest doubly stochastic matrix against `project` and accelerated gradient, and at a large size.
import { DenseMatrix } from '../dist/lib/index.js';
import { Margins } from '../dist/lib/margins.js';
import { withScope } from '../dist/lib/scope.js';
import { nearestDoublyStochastic, project } from '../dist/src/index.js';
import { birkhoffPolytope } from '../test/support/assignment.js';
import { seeded } from '../test/support/random.js';
import { isChosen } from './support/data.js';
import { bestTime, demand, ms, ratio, table } from './support/measure.js';

function normalMatrix(n) {
  const [matrix, random] = [new DenseMatrix(n, n), seeded(n)];
  for (let k = 0; k < n * n; k++) matrix.data[k] = random.normal();
  return matrix;
}

function solve(matrix, options) {
  const result = nearestDoublyStochastic({ matrix }, { threads: 1, ...options });
  demand(result.status === 'optimal', `order ${matrix.rows} ends as ${result.status}`);
  return result;
}

/** Li, Sun and Toh's restarted accelerated gradient on the dual, with our kernel. Returns its iterations. */
function acceleratedGradient({ rows: n, data }, tolerance, seconds) {
  const deadline = performance.now() + 1000 * seconds;
  return withScope((scope) => {
    const margins = new Margins(scope, n, n);
    const [y, z, gradient] = [margins.vector(), margins.vector(), margins.vector()];
    for (let k = 0, t = 1; performance.now() < deadline; k++) {
      margins.sweep(gradient, data, z);
      gradient.forEach((sum, i) => (gradient[i] = sum - 1));
      if (Math.hypot(...gradient) <= tolerance * Math.sqrt(2 * n)) return k;
      const half = gradient.reduce((a, b) => a + b) / 2;
      const next = z.map((entry, i) => entry - gradient[i] / n + half / (2 * n * n));
      const isUphill = gradient.reduce((sum, slope, i) => sum + slope * (next[i] - y[i]), 0) > 0;
      const [before, after] = isUphill ? [1, 1] : [t, (1 + Math.sqrt(1 + 4 * t * t)) / 2];
      z.set(next.map((entry, i) => entry + ((before - 1) / after) * (entry - y[i])));
      y.set(next);
      t = after;
    }
    return 'over its time';
  });
}

// This comes first, while the peak of memory is still its own.
if (isChosen('large')) {
  const row = table(
    'Growth, to 1e-15',
    'n',
    'Newton steps',
    'ms',
    'ns an entry',
    "peak memory over the matrix's",
  );
  for (const n of [2500, 5000, 10000]) {
    const { iterations, seconds } = solve(normalMatrix(n), { tolerance: 1e-15 });
    const peak = n === 10000 ? ratio((1024 * process.resourceUsage().maxRSS) / (8 * n * n)) : '';
    row(n, iterations, ms(seconds), ((1e9 * seconds) / n ** 2).toFixed(1), peak);
  }
}

if (isChosen('steps')) {
  const row = table(
    'Steps on standard normal matrices',
    'n',
    'newton-cg, 1e-9',
    'newton-cg, 1e-15',
    'vertex-newton, 1e-15',
    'dual-bb, 1e-9',
  );
  for (const n of [500, 1000, 2000]) {
    const matrix = normalMatrix(n);
    const runs = [
      ['newton-cg', 1e-9],
      ['newton-cg', 1e-15],
      ['vertex-newton', 1e-15],
      ['dual-bb', 1e-9],
    ];
    row(n, ...runs.map(([method, tolerance]) => solve(matrix, { method, tolerance }).iterations));
  }
}

if (isChosen('peers')) {
  const [n, tolerance, timeLimit] = [2000, 1e-9, 80];
  const matrix = normalMatrix(n);
  const row = table('Order 2000, to 1e-9, on one thread', 'solver', 'iterations', 'ms', 'times ours');
  const ours = bestTime(() => solve(matrix, { tolerance }));
  const { objective, iterations } = solve(matrix, { tolerance });
  const show = (name, work) => {
    let count;
    const seconds = bestTime(() => (count = work()), 1e-9);
    row(name, count, ms(seconds), ratio(seconds / ours));
  };
  row('newton-cg', iterations, ms(ours), ratio(1));
  for (const method of ['vertex-newton', 'dual-bb'])
    show(method, () => solve(matrix, { method, tolerance }).iterations);
  show('accelerated gradient', () => acceleratedGradient(matrix, tolerance, timeLimit));
  const polytope = birkhoffPolytope(n);
  show('project', () => {
    const general = project({ point: matrix.data, ...polytope }, { tolerance, timeLimit, threads: 1 });
    if (general.status === 'time-limit') return 'over its time';
    demand(Math.abs(general.objective - objective) < 1e-7 * objective, 'project disagrees');
    return general.iterations;
  });
}
