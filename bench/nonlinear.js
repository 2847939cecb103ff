// The nonlinear suite against Ipopt with exact Hessians, and against L-BFGS-B where there are no rows.
// All three call the same JavaScript functions, on one thread.
import { SparseMatrix } from '../dist/lib/index.js';
import { minimize } from '../dist/src/index.js';
import { expand, hasIpopt, prepareIpopt } from './support/ipopt.js';
import { geometricMean, ms, plot, ratio, table, timeSolve } from './support/measure.js';
import { nativePeer } from './support/peers.js';
import { nonlinearSuite } from './support/suite.js';

const TOLERANCE = 1e-6;
const lbfgsb = nativePeer('lbfgsb');

function withSparseRows(problem) {
  if (!Array.isArray(problem.A)) return problem;
  const entries = problem.A.flatMap((row, i) => row.map((value, j) => [i, j, value]));
  const triplets = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return { ...problem, A: SparseMatrix.fromTriplets(problem.A.length, problem.x0.length, ...triplets) };
}

function prepareLbfgsb(problem, seconds) {
  const n = problem.x0.length;
  const [x, g] = [new Float64Array(n), new Float64Array(n)];
  const [lower, upper] = [expand(problem.lower, n, -Infinity), expand(problem.upper, n, Infinity)];
  return () => {
    x.set(problem.x0);
    return lbfgsb.solve(
      x,
      g,
      lower,
      upper,
      () => problem.objectiveAndGradient(x, g.fill(0)),
      TOLERANCE,
      seconds,
    );
  };
}

function compare(problem) {
  const ours = timeSolve(() => minimize(problem, { threads: 1, timeLimit: 900 }).status === 'optimal');
  // Once a peer has had clearly more time than we took, it has lost.
  const seconds = Math.ceil(Math.min(Math.max(10, 1.1 * ours), 900));
  return {
    ours,
    ipopt: hasIpopt
      ? timeSolve(prepareIpopt(withSparseRows(problem), problem.sparseHessian(), TOLERANCE, seconds))
      : undefined,
    lbfgsb: lbfgsb && !problem.A ? timeSolve(prepareLbfgsb(problem, seconds)) : undefined,
  };
}

function score(results, peer) {
  const met = results.filter((result) => result[peer] !== undefined);
  const both = met.filter((result) => Number.isFinite(result.ours + result[peer]));
  const wins = met.filter((result) => result.ours < result[peer]).length;
  return met.length === 0
    ? ['', '']
    : [`${wins} of ${met.length}`, ratio(geometricMean(both.map((r) => r[peer] / r.ours)))];
}

const cell = (time) => (time === undefined ? '' : ms(time));
const suite = nonlinearSuite();
// A server's code is compiled by the time that it matters, so ours gets a first pass over the small problems.
for (const problem of suite.filter(({ name }) => name.startsWith('hs')).map(({ build }) => build()))
  timeSolve(() => minimize(problem));

const detail = table(
  'Each problem, ms (- is a failure or the time limit)',
  'problem',
  'n',
  'ours',
  'Ipopt',
  'L-BFGS-B',
);
const results = suite.map(({ family, name, build }) => {
  const problem = build();
  const result = { family, name, ...compare(problem) };
  detail(name, problem.x0.length, ...[result.ours, result.ipopt, result.lbfgsb].map(cell));
  return result;
});

plot(
  'Nonlinear suite',
  ['ours', 'Ipopt'],
  results.map(({ ours, ipopt }) => [ours, ipopt]),
);
const loss = table('Where Ipopt is faster, ms', 'problem', 'ours', 'Ipopt', 'L-BFGS-B');
for (const { name, ours, ipopt, lbfgsb: bounded } of results)
  if (ipopt < ours) loss(name, ...[ours, ipopt, bounded].map(cell));

const row = table(
  'Nonlinear suite',
  'family',
  'solved',
  'faster than Ipopt',
  'mean speed-up',
  'faster than L-BFGS-B',
  'mean speed-up',
);
for (const family of [...new Set(results.map((result) => result.family)), 'all']) {
  const own = results.filter((result) => family === 'all' || result.family === family);
  row(
    family,
    `${own.filter(({ ours }) => ours < Infinity).length} of ${own.length}`,
    ...score(own, 'ipopt'),
    ...score(own, 'lbfgsb'),
  );
}
