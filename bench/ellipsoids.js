// The problems of Hager and Phan, "An ellipsoidal branch and bound algorithm for global optimization".
import { minimizeOverEllipsoids } from '../dist/src/index.js';
import { convexProblem, nonconvexProblem } from '../test/support/ellipsoids.js';
import { seeded } from '../test/support/random.js';
import { demand, ms, table } from './support/measure.js';

const SEEDS = [1, 2, 3, 4];
const timeLimit = 20;
const solved = (results) =>
  `${results.filter(({ status }) => status === 'optimal').length} of ${results.length}`;
const cuts = (results) => results.map(({ phases }) => phases.bisection ?? 0).join(' ');
const mean = (results, of) => results.reduce((sum, result) => sum + of(result), 0) / results.length;
const time = (results) => ms(mean(results, ({ seconds }) => seconds));

let row = table(
  'Two ellipsoids, indefinite objective',
  'n',
  'ebl to 1%',
  'bisections',
  'mean, ms',
  'auto to 1e-6',
  'bisections',
  'mean, ms',
);
for (const n of [30, 50, 60, 100, 150, 200, 250, 300]) {
  const problems = SEEDS.map((seed) => nonconvexProblem(seeded(n * 10 + seed), n));
  const [ebl, auto] = [{ method: 'ebl', tolerance: 0.01 }, {}].map((options) =>
    problems.map((problem) => minimizeOverEllipsoids(problem, { ...options, timeLimit })),
  );
  demand(
    ebl.every(({ bound, objective }, k) => bound <= auto[k].objective && auto[k].bound <= objective),
    `bounds at n = ${n}`,
  );
  row(n, solved(ebl), cuts(ebl), time(ebl), solved(auto), cuts(auto), time(auto));
}

row = table('Convex objective, by baa to 1e-8', 'n', 'ellipsoids', 'solved', 'mean iterations', 'mean, ms');
for (const [n, m] of [
  [100, 4],
  [300, 4],
  [100, 40],
]) {
  const results = SEEDS.map((seed) => {
    const problem = convexProblem(seeded(seed), n, m);
    // With the paper's linear term the unconstrained minimum is feasible, and one step finds it.
    return minimizeOverEllipsoids(
      { ...problem, c: problem.c.map((entry) => 300 * entry) },
      { method: 'baa', tolerance: 1e-8, timeLimit },
    );
  });
  row(
    n,
    m,
    solved(results),
    mean(results, ({ iterations }) => iterations),
    time(results),
  );
}
