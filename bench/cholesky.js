// Sparse factorization and updates against CHOLMOD, each on one thread.
import { SparseCholesky, SparseMatrix } from '../dist/lib/index.js';
import { withKernels } from '../dist/lib/runtime.js';
import { seeded } from '../test/support/random.js';
import { dataSet, readSymmetric } from './support/data.js';
import { demand, geometricMean, ms, race, ratio, table } from './support/measure.js';
import { nativePeer } from './support/peers.js';

const CHANGES = 16;

/** Columns on the pattern of random columns of A, as in the papers' active set steps: ours, and CHOLMOD's. */
function randomColumns(A, rank, random, position) {
  const [rows, cols, values] = [[], [], []];
  for (let k = 0; k < rank; k++) {
    const j = random.below(A.cols);
    for (let p = A.columnStarts[j]; p < A.columnStarts[j + 1]; p++) {
      rows.push(A.rowIndices[p]);
      cols.push(k);
      values.push(random() * Math.sqrt(Math.abs(A.values[p])));
    }
  }
  return [rows, rows.map((i) => position[i])].map((i) =>
    SparseMatrix.fromTriplets(A.rows, rank, i, cols, values),
  );
}

function checkSolves(A, factor, name) {
  const b = A.multiply(seeded(2).vector(A.cols));
  const largest = b.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  demand(
    A.multiply(factor.solve(b)).every((value, i) => Math.abs(value - b[i]) <= 1e-8 * largest),
    name,
  );
}

/** Seconds for one update and the downdate that undoes it, for us and for CHOLMOD. */
function timeChanges(cholmod, A, factor, rank) {
  const [order, position] = [new Int32Array(A.rows), new Int32Array(A.rows)];
  cholmod.order(order);
  order.forEach((i, k) => (position[i] = k));
  const random = seeded(rank);
  const changes = Array.from({ length: CHANGES }, () => randomColumns(A, rank, random, position));
  const ours = () => changes.forEach(([w]) => factor.update(w).downdate(w));
  const theirs = () =>
    changes.forEach(([, w]) => demand(cholmod.change(w, 1) && cholmod.change(w, -1), 'CHOLMOD'));
  [ours, theirs].forEach((grow) => grow());
  return race([ours, theirs], 0.05, 3).map((seconds) => seconds / CHANGES);
}

function compare(cholmod, { name, path }) {
  const A = readSymmetric(path);
  const factoring = race([() => SparseCholesky.factor(A).dispose(), () => cholmod.factor(A)], 0.1);
  const factor = SparseCholesky.factor(A);
  const fill = factor.nonzeros / cholmod.factor(A);
  const [one, eight] = [1, 8].map((rank) => timeChanges(cholmod, A, factor, rank));
  checkSolves(A, factor, name);
  factor.dispose();
  return { name, fill, times: [factoring, one, eight] };
}

const cholmod = nativePeer('cholmod');
const files = cholmod ? dataSet('spd') : [];
if (files.length > 0) {
  const row = table(
    'Sparse Cholesky, ms (ours / CHOLMOD)',
    'matrix',
    'fill ratio',
    'factor',
    'rank 1',
    'rank 8',
  );
  const results = files.map((file) => {
    const result = withKernels(1, Infinity, () => compare(cholmod, file));
    row(result.name, ratio(result.fill), ...result.times.map((pair) => pair.map(ms).join(' / ')));
    return result;
  });
  const mean = (measure) => ratio(geometricMean(results.map(measure)));
  row(
    '**mean ratio**',
    mean((r) => r.fill),
    ...[0, 1, 2].map((k) => mean((r) => r.times[k][0] / r.times[k][1])),
  );
}
