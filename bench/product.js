// The dense matrix product against OpenBLAS.
import { DenseMatrix, multiplyInto } from '../dist/lib/dense-matrix.js';
import { kernelPaths, withKernels } from '../dist/lib/runtime.js';
import { seeded } from '../test/support/random.js';
import { demand, geometricMean, race, ratio, table } from './support/measure.js';
import { nativePeer } from './support/peers.js';

const openblas = nativePeer('openblas');
if (openblas) {
  const title = `Matrix product, GFLOP/s (${kernelPaths[0]}; OpenBLAS on ${openblas.core()})`;
  const row = table(title, 'n', 'OpenBLAS', 'one thread', 'two threads');
  const random = seeded(1);
  const results = [200, 500, 1000, 2000].map((n) => {
    const [a, b, ours, theirs] = [0, 1, 2, 3].map(() => new DenseMatrix(n, n, random.vector(n * n)));
    const on = (threads) => () => withKernels(threads, Infinity, () => multiplyInto(ours, a, b));
    const times = race([() => openblas.multiply(n, a.data, b.data, theirs.data), on(1), on(2)]);
    demand(
      ours.data.every((value, k) => Math.abs(value - theirs.data[k]) < 1e-10),
      `product of order ${n}`,
    );
    row(n, ...times.map((seconds) => ((2e-9 * n ** 3) / seconds).toFixed(1)));
    return times;
  });
  const speed = (k, against) => ratio(geometricMean(results.map((times) => times[against] / times[k])));
  row('**mean ratio**', '', `${speed(1, 0)} of OpenBLAS`, `${speed(2, 1)} times one`);
}
