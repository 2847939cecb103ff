import { Matrix } from 'ml-matrix';
import { matrix, sparse } from 'mathjs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Triplets } from '../../lib/csc.js';
import { DenseMatrix, SparseCholesky, SparseMatrix } from '../../lib/index.js';
import { Ldl } from '../../lib/ldl.js';
import { readMatrix } from '../../lib/matrix-input.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { IncompleteCholesky } from '../../lib/preconditioners.js';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import { asSparseMatrix } from '../../lib/sparse-matrix.js';
import { dot, expectClose, expectError, forSeeds, range, times, transposed } from '../support/helpers.js';
import { seeded } from '../support/random.js';

const sparseRows = (random, m, n, density) =>
  range(m).map(() => range(n).map(() => (random() < density ? random.between(-1, 1) : 0)));
const gram = (rows, shift) => rows.map((u, i) => rows.map((v, j) => dot(u, v) + shift * (i === j)));

/** The Laplacian of a cube of nodes, plus the identity. */
function cube(side) {
  const entries = new Triplets();
  for (const v of range(side ** 3)) {
    entries.add(v, v, 7);
    for (const stride of [1, side, side * side].filter((step) => Math.floor(v / step) % side > 0)) {
      entries.add(v, v - stride, -1);
      entries.add(v - stride, v, -1);
    }
  }
  return asSparseMatrix(entries.toCsc(side ** 3, side ** 3));
}

describe.each(kernelPaths)('the %s path', (path) => {
  beforeAll(() => useKernelPath(path));
  afterAll(() => useKernelPath(kernelPaths[0]));

  it('follows updates and downdates of any pattern and rank', () =>
    forSeeds(40, (random) => {
      const n = 1 + random.below(70);
      const A = gram(sparseRows(random, n, n, random.pick([0.01, 0.04, 0.3])), 1);
      const [factor, x] = [SparseCholesky.factor(A), random.vector(n)];
      const [W, V] = [0, 1].map(() => sparseRows(random, n, 1 + random.below(12), 0.1));
      const withTerms = (...terms) =>
        times(A, x).map((value, i) =>
          terms.reduce((sum, T) => sum + dot(T[i], times(transposed(T), x)), value),
        );
      expectClose(factor.solve(withTerms()), x, 1e-10);
      expectClose(factor.update(W).update(V).solve(withTerms(W, V)), x, 1e-10);
      expectClose(factor.downdate(W).solve(withTerms(V)), x, 1e-10);
      factor.dispose();
    }));

  it('follows changing rows and columns of a quasi-definite system without factoring again', () =>
    forSeeds(60, (random) =>
      withScope((scope) => {
        const [m, kept, n] = [1 + random.below(60), random.below(4), 1 + random.below(90)];
        const G = [...sparseRows(random, m, n, random.pick([0.03, 0.2])), ...sparseRows(random, kept, n, 0)];
        const border = sparseRows(random, m, kept, 0.7);
        const B = range(m + kept).map((i) =>
          range(m + kept).map((j) => (i < m === j < m ? 0 : border[Math.min(i, j)][Math.max(i, j) - m])),
        );
        const ldl = new Ldl(scope, {
          base: readMatrix(B, 'B'),
          gram: readMatrix(G, 'G'),
          ordering: random.pick(['best', 'dissection']),
        });
        ldl.shift.fill(0.5).fill(-1, m);
        for (const round of range(6)) {
          ldl.weights.set(ldl.weights.map((weight) => (random() < 0.3 ? random.below(3) : weight)));
          ldl.signs.set(
            ldl.signs.map(
              (sign, i) => (random() < 0.3 ? random.below(2) : Math.abs(sign)) * (i < m ? 1 : -1),
            ),
          );
          expect(round === 0 ? ldl.factor() + 1 : ldl.modify()).toBe(0);
          const x = random.vector(m + kept).map((value, i) => value * Math.abs(ldl.signs[i]));
          const product = times(
            G,
            times(transposed(G), x).map((value, j) => value * ldl.weights[j]),
          );
          const b = x.map((value, i) => product[i] + dot(B[i], x) + ldl.shift[i] * value);
          ldl.solve(b, b);
          expectClose(b, x, 1e-10);
        }
      }),
    ));

  it.each([1, 3])('factors a large system on %d threads', (threads) => {
    const A = cube(16);
    const x = seeded(1).vector(A.rows);
    const factor = withKernels(threads, Infinity, () => SparseCholesky.factor(A));
    expectClose(factor.solve(A.multiply(x)), x, 1e-12);
    factor.dispose();
  });
});

it('takes the ordering with fewer flops, which on a cube is dissection', () =>
  withScope((scope) => {
    const base = cube(20);
    const [degree, dissection, best] = ['minimum-degree', 'dissection', 'best'].map(
      (ordering) => new Ldl(scope, { base, ordering, uses: 10 }),
    );
    expect(dissection.flops).toBeLessThan(0.7 * degree.flops);
    expect(best.flops).toBe(dissection.flops);
  }));

it('orders a tree without fill', () =>
  forSeeds(20, (random) => {
    const A = range(50).map((i) => range(50).map((j) => (i === j ? 50 : 0)));
    for (const v of range(50).slice(1)) {
      const parent = random.below(v);
      A[v][parent] = A[parent][v] = 1;
    }
    const factor = SparseCholesky.factor(A);
    expect(factor.nonzeros).toBe(99);
    factor.dispose();
  }));

it('stops a factorization at the deadline', () =>
  withScope((scope) => {
    const ldl = new Ldl(scope, { base: cube(16) });
    expectError(() => withKernels(1, 0, () => ldl.factor()), 'INTERRUPTED', /time limit/);
  }));

it('factors a tridiagonal matrix exactly, even without fill', () =>
  withScope((scope) => {
    const A = range(9).map((i) => range(9).map((j) => [4, -1][Math.abs(i - j)] ?? 0));
    const factor = new IncompleteCholesky(new NativeMatrix(scope, readMatrix(A, 'A')));
    const b = Float64Array.from(times(A, range(9)));
    factor.factor(new Int8Array(9).fill(1));
    factor.solveInPlace(b);
    expectClose(b, range(9), 1e-13);
  }));

describe('SparseCholesky', () => {
  it('refuses a downdate that is not positive definite, and stays as it was', () => {
    const factor = SparseCholesky.factor([
      [4, 0],
      [0, 1],
    ]);
    expectError(() => factor.downdate([1, 1]), 'NOT_POSITIVE_DEFINITE', /unchanged/);
    expectClose(factor.solve([4, 1]), [1, 1], 1e-15);
    factor.dispose();
    factor.dispose();
    expectError(() => factor.solve([1, 1]), 'DISPOSED', /disposed/);
  });

  it('names what is wrong with a matrix', () => {
    expectError(
      () =>
        SparseCholesky.factor([
          [1, 2],
          [2, 1],
        ]),
      'NOT_POSITIVE_DEFINITE',
      /row \d/,
    );
    expectError(
      () =>
        SparseCholesky.factor([
          [1, 1],
          [1, 1],
        ]),
      'NOT_POSITIVE_DEFINITE',
      /zero/,
    );
    expectError(
      () =>
        SparseCholesky.factor([
          [2, 1],
          [0, 2],
        ]),
      'INVALID_INPUT',
      /mirror/,
    );
    expectError(
      () =>
        SparseCholesky.factor([
          [2, 1],
          [1.5, 2],
        ]),
      'INVALID_INPUT',
      /symmetric/,
    );
    expectError(() => SparseCholesky.factor([[1, 2]]), 'INVALID_INPUT', /square/);
  });
});

describe('matrices', () => {
  const rows = [
    [1, 0, 2],
    [0, 3, 0],
  ];

  it.each([
    ['triplets that repeat', SparseMatrix.fromTriplets(2, 3, [0, 1, 0, 0], [2, 1, 0, 2], [0.5, 3, 1, 1.5])],
    ['columns', SparseMatrix.fromCsc(2, 3, [0, 2, 3, 4], [1, 0, 1, 0], [0, 1, 3, 2])],
    ['compressed rows', SparseMatrix.fromCsr(2, 3, [0, 2, 3], [2, 0, 1], [2, 1, 3])],
    ['a DenseMatrix', new DenseMatrix(2, 3, [1, 0, 0, 3, 2, 0])],
    ['a structured clone', structuredClone(SparseMatrix.fromCsr(2, 3, [0, 2, 3], [0, 2, 1], [1, 2, 3]))],
    ['ml-matrix', new Matrix(rows)],
    ['mathjs', matrix(rows)],
    ['sparse mathjs', sparse(rows)],
  ])('are read from %s', (_, given) =>
    expect(asSparseMatrix(readMatrix(given, 'A')).toArray()).toEqual(rows),
  );

  it('name the entry at fault', () => {
    expectError(() => readMatrix([[1, 2], [3]], 'A'), 'INVALID_INPUT', /A\[1\] has length 1/);
    expectError(() => readMatrix([[1, '2']], 'A'), 'INVALID_INPUT', /A\[0\]\[1\]/);
    expectError(() => readMatrix([1, 2], 'A'), 'INVALID_INPUT', /array of rows/);
    expectError(() => SparseMatrix.fromTriplets(2, 2, [2], [0], [1]), 'INVALID_INPUT', /rowIndices\[0\]/);
    const damaged = SparseMatrix.fromTriplets(2, 2, [1], [0], [1]);
    damaged.rowIndices[0] = 1e6;
    expectError(() => readMatrix(damaged, 'A'), 'INVALID_INPUT', /In A, rowIndices/);
  });
});
