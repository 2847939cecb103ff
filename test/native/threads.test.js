// Each kernel that uses the thread pool, at a size where it does. .ci/sanitizers.sh looks for races in these.
import { expect, it } from 'vitest';
import { multiplyRows, penalizeEntries } from '../../lib/factor-rows.js';
import { DenseMatrix, SparseMatrix, eigenSymmetric } from '../../lib/index.js';
import { Ldl } from '../../lib/ldl.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { withKernels } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import { SemidefiniteProjector } from '../../lib/semidefinite-projector.js';
import { nearestDoublyStochastic, quadraticAssignment, solveSdp } from '../../src/index.js';
import { expectClose, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';
import { grid, gridCut, matrixOf, wavy } from '../support/small-solves.js';

const vector = (n, seed = 1) => seeded(seed).vector(n);
const filled = (n, write) => {
  const out = new Float64Array(n);
  write(out);
  return out;
};
const dense = (n) => new DenseMatrix(n, n, wavy(n).flat());
const [mesh, smallMesh] = [110, 50].map((side) => matrixOf(SparseMatrix, grid(side), 5));

function projectAndDifferentiate(scope, sizes) {
  const point = Float64Array.from(sizes.flatMap((n) => wavy(n).flat()));
  const offsets = sizes.map((_, k) => sizes.slice(0, k).reduce((sum, n) => sum + n * n, 0));
  const cone = new SemidefiniteProjector(scope, Int32Array.from(sizes), Int32Array.from(offsets));
  cone.project(point, new Float64Array(point.length));
  return filled(point.length, (out) => cone.jacobian(point, out));
}

const WORK = {
  'a dense product': () => dense(130).multiply(dense(130)).data,
  'the eigensolver': () => eigenSymmetric(dense(430)).values,
  'one large cone': (_, scope) => projectAndDifferentiate(scope, [200]),
  'many small cones': (_, scope) => projectAndDifferentiate(scope, Array(12).fill(30)),
  'a sparse product': (_, scope) =>
    filled(mesh.rows, (out) => new NativeMatrix(scope, mesh).multiply(out, vector(mesh.rows))),
  'dissection and a sparse factor': (_, scope) => {
    const ldl = new Ldl(scope, { base: matrixOf(SparseMatrix, grid(70), 5), ordering: 'dissection' });
    ldl.factor();
    return filled(4900, (out) => ldl.solve(out, vector(4900)));
  },
  'a product with rows': (_, scope) => {
    const [A, n] = [new NativeMatrix(scope, smallMesh), smallMesh.rows];
    return filled(64 * n, (out) => multiplyRows(out, A, vector(n), vector(n, 2), vector(64 * n)));
  },
  'a penalty on entries': () => {
    const [cost, kinds] = [dense(390).data, new Int8Array(390 ** 2).fill(1)];
    const conditions = { order: 390, cost, kinds, listed: Int32Array.of() };
    return filled(390 * 8, (out) => penalizeEntries(out, conditions, vector(390 * 8), cost, 1));
  },
  margins: (threads) => nearestDoublyStochastic({ matrix: dense(260) }, { threads }).X.data,
  'the Schur complement': (threads) =>
    solveSdp(gridCut(SparseMatrix, 15), { threads, method: 'interior-point', maxIterations: 1 }).rowDuals,
  'walks by swaps': (threads) => [
    quadraticAssignment(
      {
        A: wavy(7),
        B: wavy(8)
          .slice(1)
          .map((row) => row.slice(1)),
      },
      { threads },
    ).objective,
  ],
};

it.each(Object.entries(WORK))('%s is the same on any number of threads', (_, work) => {
  const on = (threads) => withKernels(threads, Infinity, () => withScope((scope) => work(threads, scope)));
  const [one, three] = [on(1), on(3)];
  expectClose(three, one, 1e-7);
  expectClose(on(3), three, 0);
});

it('hands out many short jobs while the number of threads changes', () => {
  const A = dense(100);
  const expected = A.multiply(A).data.at(-1);
  for (const k of range(100))
    expect(withKernels(2 + (k % 3), Infinity, () => A.multiply(A).data.at(-1))).toBeCloseTo(expected, 10);
});
