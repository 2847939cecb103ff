// The eigensolver against dsyevd, and the semidefinite projection against dsyevd and dsyrk, on OpenBLAS.
import { symmetricEigenpairs, symmetricEigenvalues } from '../dist/lib/eigen.js';
import { kernelPaths, withKernels } from '../dist/lib/runtime.js';
import { withScope } from '../dist/lib/scope.js';
import { SemidefiniteProjector } from '../dist/lib/semidefinite-projector.js';
import { seeded } from '../test/support/random.js';
import { demand, ms, race, ratio, table } from './support/measure.js';
import { nativePeer } from './support/peers.js';

const ORDERS = [20, 50, 100, 200, 500, 1000, 2000];
const COLUMNS = ['n', 'OpenBLAS', 'one thread', 'over OpenBLAS', 'two threads', 'gain of the second'];

/** A random matrix, shifted so that a tenth of its eigenvalues are positive. */
function matrixOfOrder(n) {
  const [random, a] = [seeded(n), new Float64Array(n * n)];
  for (let j = 0; j < n; j++) for (let i = j; i < n; i++) a[j * n + i] = a[i * n + j] = random.normal();
  const [below, above] = symmetricEigenvalues(n, a).subarray(n - n / 10 - 1);
  for (let j = 0; j < n; j++) a[j * n + j] -= (below + above) / 2;
  return a;
}

function compare(row, n, theirs, ours) {
  const on = (threads) => () => withKernels(threads, Infinity, ours);
  const [peer, one, two] = race([theirs, on(1), on(2)], 0.1, 3);
  row(n, ms(peer), ms(one), ratio(one / peer), ms(two), ratio(one / two));
}

const openblas = nativePeer('openblas');
if (openblas) {
  const setting = `ms (${kernelPaths[0]}; OpenBLAS on ${openblas.core()})`;
  let row = table(`All eigenpairs, ${setting}`, ...COLUMNS);
  for (const n of ORDERS) {
    const [a, values, vectors] = [matrixOfOrder(n), new Float64Array(n), new Float64Array(n * n)];
    let ours;
    compare(
      row,
      n,
      () => openblas.eigen(n, a, values, vectors),
      () => (ours = symmetricEigenpairs(n, a)),
    );
    demand(
      values.every((value, k) => Math.abs(value - ours.values[k]) < 1e-11),
      `eigenvalues of order ${n}`,
    );
    demand(
      vectors.every((entry, k) => Math.abs(Math.abs(entry) - Math.abs(ours.vectors[k])) < 1e-9),
      `eigenvectors of order ${n}`,
    );
  }

  row = table(`Semidefinite projection at rank n / 10, ${setting}`, ...COLUMNS);
  for (const n of ORDERS) {
    const [a, values] = [matrixOfOrder(n), new Float64Array(n)];
    const [vectors, theirs, ours] = [0, 1, 2].map(() => new Float64Array(n * n));
    withScope((scope) => {
      const projector = new SemidefiniteProjector(scope, Int32Array.of(n), Int32Array.of(0));
      compare(
        row,
        n,
        () => openblas.project(n, a, values, vectors, theirs),
        () => projector.project(a, ours),
      );
    });
    demand(
      theirs.every((entry, k) => k % n < Math.floor(k / n) || Math.abs(entry - ours[k]) < 1e-11),
      `projection of order ${n}`,
    );
  }
}
