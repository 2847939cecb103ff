// Our iteration counts beside the papers', for doubly nonnegative projections and least squares SDP.
import { norm } from '../dist/lib/vector.js';
import { leastSquaresSdp, nearestDoublyNonnegative } from '../dist/src/index.js';
import { dataSet, isChosen } from './support/data.js';
import { table } from './support/measure.js';
import { assignmentRelaxation, binaryRelaxation, hankel } from './support/nearest-instances.js';

/** These take minutes each, and run only when `--only` names them. */
const isWanted = (name, isLong) => isChosen(name) && (!isLong || Boolean(process.env.POLYCONE_BENCH_ONLY));
const phasesOf = ({ phases }) =>
  Object.entries(phases)
    .map(([phase, count]) => `${count} ${phase}`)
    .join(', ');

let row = table(
  'Doubly nonnegative projections of order 400, to 1e-12',
  'run',
  'status',
  'iterations',
  'paper',
  'rank',
  'positive entries',
  'seconds',
);
for (const [name, matrix, method, paper, isLong] of [
  ['hankel-auto', hankel(400), 'auto', 'apg fails in 20,000'],
  ['hankel-alm', hankel(400), 'alm', '1190 apg, 50 alm, 257 newton', true],
]) {
  if (!isWanted(name, isLong)) continue;
  const result = nearestDoublyNonnegative({ matrix }, { method, tolerance: 1e-12, threads: 1 });
  const { rank, positiveEntries } = result.degeneracy;
  row(name, result.status, phasesOf(result), paper, rank, positiveEntries, result.seconds.toFixed(1));
}

row = table(
  'Least squares problems, to 1e-6',
  'run',
  'status',
  'iterations',
  'to 1e-6 of the matrix',
  'paper',
  'seconds',
);
for (const [name, set, paper, solve, read, isLong] of [
  ['be250.1', 'biq', '707', leastSquaresSdp, (path) => ({ ...binaryRelaxation(path), lower: 0 })],
  ['had20', 'qaplib', '194', leastSquaresSdp, (path) => ({ ...assignmentRelaxation(path), lower: 0 }), true],
  ['be120.3.1', 'biq', '4141', nearestDoublyNonnegative, (path) => binaryRelaxation(path, true)],
]) {
  const path = isWanted(name, isLong) && dataSet(set).find((file) => file.name === name)?.path;
  if (!path) continue;
  const [problem, errors] = [read(path), []];
  const result = solve(problem, {
    threads: 1,
    timeLimit: 120,
    onProgress: ({ error }) => void errors.push(error),
  });
  // Our errors are relative to 1 + |X| or less. The papers divide the data by |matrix| first.
  const scaled = errors.findIndex(
    (error) => error * (1 + norm(result.X.data)) <= 1e-6 * norm(problem.matrix.data),
  );
  row(name, result.status, phasesOf(result), scaled < 0 ? '-' : scaled, paper, result.seconds.toFixed(1));
}
