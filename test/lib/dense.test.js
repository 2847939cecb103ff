import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { directionInBox, freeGradient, hasSteepInside, maxStepInBox, stepInBox } from '../../lib/box.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import { symmetricTimes, transposeFlat } from '../../lib/flat-matrix.js';
import { DenseMatrix } from '../../lib/index.js';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import * as vector from '../../lib/vector.js';
import {
  dot,
  expectClose,
  expectError,
  forSeeds,
  largest,
  range,
  times,
  transposed,
} from '../support/helpers.js';
import { seeded } from '../support/random.js';

describe.each(kernelPaths)('the %s path', (path) => {
  beforeAll(() => useKernelPath(path));
  afterAll(() => useKernelPath(kernelPaths[0]));

  it('multiplies matrices of every ragged shape', () =>
    forSeeds(80, (random) => {
      const [m, n, k] = [random.below(40), random.below(30), random.below(20)];
      const [a, b] = [
        new DenseMatrix(m, k, random.vector(m * k)),
        new DenseMatrix(k, n, random.vector(k * n)),
      ];
      const expected = a.toArray().flatMap((row) => times(transposed(b.toArray(), n), row));
      expectClose(a.multiply(b).toArray().flat(), expected, 1e-13);
    }));

  it.each([
    [250, 130, 530],
    [9, 2100, 300],
  ])('multiplies %d by %d by %d across blocks, alike on any threads', (m, n, k) => {
    const random = seeded(m);
    const [a, b, x] = [
      new DenseMatrix(m, k, random.vector(m * k)),
      new DenseMatrix(k, n, random.vector(k * n)),
      random.vector(n),
    ];
    const [one, three] = [1, 3].map((threads) => withKernels(threads, Infinity, () => a.multiply(b)));
    expectClose(times(one.toArray(), x), times(a.toArray(), times(b.toArray(), x)), 1e-10);
    expectClose(three.data, one.data, 1e-13);
  });

  it('transposes, and multiplies by a symmetric matrix of any order', () =>
    forSeeds(60, (random) => {
      const [n, k] = [1 + random.below(45), 1 + random.below(45)];
      const columns = range(k).map(() => random.vector(n));
      const flat = (lines) => Float64Array.from(lines.flatMap((line) => [...line]));
      expectClose(transposeFlat(n, flat(columns)), flat(transposed(columns, n)), 0);
      const [A, x] = [columns.map((u) => columns.map((v) => dot(u, v))), random.vector(k)];
      expectClose(symmetricTimes(flat(A), x, random.vector(k)), times(A, x), 1e-12);
    }));

  it('factors and solves dense systems, and knows an indefinite one', () =>
    forSeeds(20, (random) => {
      const n = 1 + random.below(90);
      const rows = range(n).map(() => random.vector(n));
      const A = rows.map((u, i) => rows.map((v, j) => dot(u, v) + Number(i === j)));
      const [factor, x] = [new DenseCholesky(n), random.vector(n)];
      const b = Float64Array.from(times(A, x));
      factor.matrix.set(A.flat());
      expect(factor.factor()).toBe(true);
      factor.solveInPlace(b);
      expectClose(b, x, 1e-11);
      A[n - 1][n - 1] = -1;
      factor.matrix.set(A.flat());
      expect(factor.factor()).toBe(false);
    }));

  it('runs the vector loops', () =>
    forSeeds(50, (random) => {
      const n = 1 + random.below(300);
      const [x, y, z, out, sums] = [
        random.vector(n),
        random.vector(n),
        random.vector(n),
        random.vector(n),
        new Float64Array(4),
      ];
      const [mix, change] = [x.map((value, i) => 2 * value - 3 * y[i]), x.map((value, i) => value - y[i])];
      expectClose(
        [vector.dot(x, y), vector.normInf(x), vector.combineDot(out, 2, x, -3, y, z)],
        [dot(x, y), largest(x), dot(mix, z)],
        1e-12,
      );
      expectClose(out, mix, 1e-15);
      vector.secantSums(x, y, z, sums);
      expectClose(sums, [dot(change, change), dot(change, x), dot(change, z), dot(x, z)], 1e-12);
      x[random.below(n)] = random.pick([NaN, Infinity]);
      expect(vector.normInf(x)).toBeNaN();
    }));

  it('runs the loops over a box', () =>
    forSeeds(50, (random) => {
      const n = 1 + random.below(100);
      const side = (sign) => new Float64Array(n).map(() => sign * random.pick([0.5, 0.7, Infinity]));
      const box = { lower: side(-1), upper: side(1) };
      const clipped = (v) => v.map((value, j) => vector.clip(value, box.lower[j], box.upper[j]));
      const [x, g, out, errors] = [
        clipped(random.vector(n)),
        random.vector(n),
        new Float64Array(n),
        new Float64Array(4),
      ];
      const move = clipped(x.map((value, j) => value - g[j])).map((value, j) => value - x[j]);
      const free = g.map((value, j) => (box.lower[j] < x[j] && x[j] < box.upper[j] ? value : 0));
      directionInBox(box, out, x, 1, g);
      expectClose(out, move, 1e-15);
      expect(freeGradient(box, out, x, g, errors)).toBe(free.filter((value) => value === 0).length);
      expectClose(
        [...out, ...errors],
        [...free, largest(free), largest(move), dot(free, free), dot(move, move)],
        1e-12,
      );
      const isSteep = (value, j) =>
        Math.abs(g[j]) >= 0.9 && Math.min(value - box.lower[j], box.upper[j] - value) >= 0.5;
      expect(hasSteepInside(box, x, g, 0.9, 0.5)).toBe(x.some(isSteep));
      const step = maxStepInBox(box, x, free);
      if (step === Infinity) return;
      expect(stepInBox(box, out, x, step, free)).toBeGreaterThan(0);
      expectClose(
        out,
        x.map((value, j) => value + step * free[j]),
        1e-12 * (1 + step),
      );
    }));
});

it('refuses an unknown path and mismatched shapes', () => {
  expectError(() => useKernelPath('abacus'), 'INVALID_OPTION', /reference/);
  expectError(() => new DenseMatrix(2, 2, [1, 2, 3]), 'INVALID_INPUT', /length 3/);
  expectError(() => new DenseMatrix(2, 3).multiply(new DenseMatrix(2, 3)), 'INVALID_INPUT', /2 by 3/);
});
