// The low-rank method on one thread: alone on max-cut and theta-plus, and against sdpnal-plus on binary programs.
import { binaryQpBound, lovaszTheta, readGraph, readProblem, solveSdp } from '../dist/src/index.js';
import { beasley, quadraticKnapsack } from '../test/support/binary-programs.js';
import { dataSet, isChosen } from './support/data.js';
import { demand, table } from './support/measure.js';

const RNNAL = { method: 'rnnal', threads: 1 };
/** The rival is stopped at this many times our time. */
const PATIENCE = 12;
const PUBLISHED_THETA_PLUS = { g1: 144.2446, g43: 279.73585 };
const isNear = (value, wanted) => Math.abs(value - wanted) <= 2e-5 * Math.abs(wanted);

function timed(name, solve) {
  const started = process.cpuUsage();
  const result = solve();
  const { user, system } = process.cpuUsage(started);
  demand(result.status === 'optimal' || result.method !== 'rnnal', name);
  return { ...result, processor: (user + system) / 1e6 };
}

const cells = ({ objective, iterations, processor }) => [
  objective.toPrecision(8),
  iterations,
  processor.toFixed(2),
];

let row = table('Diagonal constraints', 'problem', 'order', 'objective', 'steps', 'seconds');
for (const { name, path } of dataSet('sdplib').filter(({ name }) => /^(maxg|qpg|mcp500)/.test(name))) {
  const problem = readProblem(path);
  const result = timed(name, () => solveSdp(problem, RNNAL));
  row(name, result.X[0].rows, ...cells(result));
}

row = table('Theta-plus', 'graph', 'published', 'bound', 'steps', 'seconds');
for (const { name, path } of dataSet('gset').filter(({ name }) => name in PUBLISHED_THETA_PLUS)) {
  const graph = readGraph(path);
  const result = timed(name, () => lovaszTheta({ ...graph, plus: true }, RNNAL));
  demand(isNear(result.objective, PUBLISHED_THETA_PLUS[name]), name);
  row(name, PUBLISHED_THETA_PLUS[name], ...cells(result));
}

const PROGRAMS = {
  'knapsack-500-0.1': () => quadraticKnapsack(500, 0.1),
  'knapsack-500-0.5': () => quadraticKnapsack(500, 0.5),
  'knapsack-500-0.9': () => quadraticKnapsack(500, 0.9),
  'beasley-1000': () => beasley(1000),
};
row = table(
  'Binary programs',
  'problem',
  'rounded',
  'bound',
  'steps',
  'seconds',
  'sdpnal-plus over ours',
  'its error',
);
for (const name of Object.keys(PROGRAMS).filter(isChosen)) {
  const problem = PROGRAMS[name]();
  const ours = timed(name, () => binaryQpBound(problem, RNNAL));
  const options = { method: 'sdpnal-plus', threads: 1, timeLimit: PATIENCE * ours.seconds };
  const rival = timed(name, () => binaryQpBound(problem, options));
  const isSolved = rival.status === 'optimal';
  demand(!isSolved || isNear(rival.objective, ours.objective), name);
  const factor = `${isSolved ? '' : 'over '}${(rival.processor / ours.processor).toFixed(1)}`;
  const error = Math.max(...Object.values(rival.residuals)).toExponential(0);
  row(name, ours.rounded?.objective ?? '-', ...cells(ours), factor, error);
}
