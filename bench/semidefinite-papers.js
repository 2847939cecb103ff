// The figures of the papers on semidefinite programs, beside ours.
import { DenseMatrix } from '../dist/lib/index.js';
import { relaxAssignment } from '../dist/src/combinatorial/relaxations/assignment.js';
import {
  binaryQpBound,
  lovaszTheta,
  readAssignment,
  readBinaryQp,
  readGraph,
  solveSdp,
} from '../dist/src/index.js';
import { seeded } from '../test/support/random.js';
import { dataSet } from './support/data.js';
import { table } from './support/measure.js';

const theta = (more) => (path, options) => lovaszTheta({ ...readGraph(path), ...more }, options);
const binary = (more) => (path, options) => binaryQpBound({ ...readBinaryQp(path), ...more }, options);

/** The papers' own Q comes from market data. As in their demonstration, random semidefinite factors stand in. */
function quadraticAssignment(path, options) {
  const { A, B } = readAssignment(path);
  const [n, random] = [A.rows, seeded(1)];
  const factor = (rank) => {
    const root = new DenseMatrix(
      n * n,
      rank,
      random.vector(n * n * rank).map((v) => v * Math.sqrt(3 / rank)),
    );
    return root.multiply(new DenseMatrix(rank, n * n, root.toArray().flat()));
  };
  const { problem } = relaxAssignment({ n, A, B, C: new DenseMatrix(n, n), sign: 1 });
  return solveSdp({ ...problem, Q: { kronecker: [factor(10), factor(Math.ceil((n * n) / 10))] } }, options);
}

// The first comes first so that the peak memory is its own.
// prettier-ignore
const CASES = [
  ['theta', 'dimacs', 'hamming-9-5-6', theta(), 'sdpnal', '85.33333', 'outer 4, newton 6'],
  ['theta', 'dimacs', 'hamming-8-3-4', theta(), 'sdpnal', '25.6000', 'outer 4, newton 4'],
  ['theta', 'dimacs', 'brock400-1', theta({ complement: true }), 'sdpnal', '39.70189', 'outer 21, newton 25'],
  ['theta', 'gset', 'g43', theta(), 'sdpnal', '280.6246', 'outer 18, newton 27'],
  ['theta-plus', 'gset', 'g43', theta({ plus: true }), 'sdpnal-plus', '279.736', 'admm 1250, outer 48, newton 61'],
  ['theta-plus', 'dimacs', 'hamming8-4', theta({ plus: true, complement: true }), 'admm3c', '16', 'admm 124'],
  ['binary', 'biq', 'be200.3.1', binary(), 'sdpnal', '-27716', 'outer 29, newton 615'],
  ['binary', 'biq', 'be200.3.1', binary(), 'sdpnal-plus', '-27716', ''],
  ['binary', 'biq', 'be250.1', binary(), 'admm3c', '', 'admm 4327'],
  ['with cuts', 'biq', 'be200.3.1', binary({ cuts: true }), 'admm3c', '', 'admm 8943, at 1e-5', { tolerance: 1e-5 }],
  ['with Q', 'qaplib', 'nug12', quadraticAssignment, 'qsdpnal', '', ''],
  ['with Q', 'qaplib', 'nug12', quadraticAssignment, 'sgs-admm', '', ''],
];

const row = table(
  'Semidefinite programs',
  'problem',
  'method',
  'status',
  'value',
  'paper',
  'iterations',
  'paper',
  'processor seconds',
  'peak MB',
);
for (const [kind, set, name, run, method, value, counts, options] of CASES) {
  const instance = dataSet(set).find((found) => found.name === name);
  if (!instance) continue;
  const before = process.cpuUsage();
  const { status, objective, phases } = run(instance.path, {
    method,
    threads: 1,
    maxIterations: 20_000,
    ...options,
  });
  const seconds = process.cpuUsage(before).user / 1e6;
  const ours = Object.entries(phases)
    .map((phase) => phase.join(' '))
    .join(', ');
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  row(
    `${name}, ${kind}`,
    method,
    status,
    objective.toPrecision(8),
    value,
    ours,
    counts,
    seconds.toFixed(1),
    peak,
  );
}
