import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { symmetricEigenpairs, symmetricEigenvalues } from '../../lib/eigen.js';
import { eigenSymmetric } from '../../lib/index.js';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import { expectClose, expectError, forSeeds, largest, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';
import {
  distance,
  product,
  randomOrthogonal,
  randomSymmetric,
  transpose,
  withSpectrum,
} from '../support/spectra.js';

const SPECTRA = {
  uniform: (random) => random.between(-1, 1),
  clustered: (random) => random.pick([-1, 0.5, 1]) + 1e-13 * random(),
  'tightly spaced': (random) => 1 + 1e-8 * random(),
  graded: (random) => random.pick([-1, 1]) * 10 ** (-20 * random()),
  repeated: (random) => random.below(3),
  'mostly zero': (random) => (random() < 0.1 ? 1 : 0),
  zero: () => 0,
  huge: (random) => 1e306 * random.between(-1, 1),
  tiny: (random) => 1e-300 * random.between(-1, 1),
};

function expectEigenpairs(n, a, { values, vectors }, norm) {
  const [count, tolerance] = [values.length, 1e-15 * (n + 10)];
  const scaled = vectors.map((entry, at) => entry * values[Math.floor(at / n)]);
  expect(distance(product(n, n, count, a, vectors), scaled)).toBeLessThanOrEqual(tolerance * norm);
  const gram = product(count, n, count, transpose(n, count, vectors), vectors);
  expect(
    distance(
      gram,
      gram.map((_, at) => Number(at % (count + 1) === 0)),
    ),
  ).toBeLessThanOrEqual(tolerance);
}

function expectSolved(n, a, expected, random) {
  const [norm, before] = [largest(expected), a.slice()];
  const all = symmetricEigenpairs(n, a);
  expectClose(all.values, expected, 1e-15 * (n + 10) * norm);
  expectEigenpairs(n, a, all, norm);
  const first = random.below(n);
  const some = symmetricEigenpairs(n, a, first, random.below(n - first + 1));
  expectClose(some.values, all.values.subarray(first, first + some.values.length), 0);
  expectEigenpairs(n, a, some, norm);
  expectClose(symmetricEigenvalues(n, a), all.values, 0);
  expect(distance(a, before)).toBe(0);
}

function byReference(n, a) {
  const [values, vectors] = [new Float64Array(n), new Float64Array(n * n)];
  addon.eigenpairs(n, a, values, 0, n, vectors, 1);
  return { values, vectors };
}

function tridiagonal(n, diagonal, beside) {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    a[i * n + i] = diagonal(i);
    if (i > 0) a[i * n + i - 1] = a[(i - 1) * n + i] = beside(i);
  }
  return a;
}

describe.each(kernelPaths)('the eigensolver on the %s path', (path) => {
  beforeAll(() => useKernelPath(path));
  afterAll(() => useKernelPath(kernelPaths[0]));

  it.each(Object.keys(SPECTRA))('finds a planted spectrum: %s', (kind) =>
    forSeeds(12, (random) => {
      const n = 1 + random.below(random.pick([6, 30, 110]));
      const values = new Float64Array(n).map(() => SPECTRA[kind](random)).sort();
      expectSolved(n, withSpectrum(randomOrthogonal(n, random), values), values, random);
    }),
  );

  it.each([
    ["Wilkinson's matrix", (i) => Math.abs(i - 52), () => 1],
    ["Wilkinson's matrices, glued", (i) => Math.abs((i % 21) - 10), (i) => (i % 21 ? 1 : 1e-9)],
    ['a graded matrix', (i) => 0.01 ** i, (i) => 0.01 ** (i - 0.4)],
    ['a matrix graded upward', (i) => 0.001 ** (104 - i), (i) => -(0.001 ** (104.5 - i))],
    ['a diagonal matrix', (i) => (i * 37) % 11, () => 0],
  ])('agrees with implicit QL on %s', (_, diagonal, beside) => {
    const a = tridiagonal(105, diagonal, beside);
    const reference = byReference(105, a);
    expectEigenpairs(105, a, reference, largest(reference.values));
    expectSolved(105, a, reference.values, seeded(1));
  });

  it('knows the spectrum of the second difference', () => {
    const exact = range(100).map((k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 101));
    expectSolved(
      100,
      tridiagonal(
        100,
        () => 2,
        () => -1,
      ),
      exact,
      seeded(2),
    );
  });

  it.each([
    [1, 'uniform', 353],
    [3, 'clustered', 390],
    [2, 'uniform', 530],
  ])('runs blocked on %d threads: %s, order %d', (threads, kind, n) => {
    const random = seeded(n);
    const values = new Float64Array(n).map(() => SPECTRA[kind](random)).sort();
    const a = withSpectrum(randomOrthogonal(n, random), values);
    withKernels(threads, Infinity, () => expectSolved(n, a, values, random));
  });
});

it('answers entries that are not finite with NaN, and stops at the deadline', () => {
  for (const n of [2, 40]) {
    const a = randomSymmetric(n, seeded(n)).fill(Infinity, 1, 2);
    const { values, vectors } = symmetricEigenpairs(n, a);
    expect([...values, ...vectors].every(Number.isNaN)).toBe(true);
  }
  const a = randomSymmetric(400, seeded(1));
  expectError(
    () => withKernels(1, performance.now(), () => symmetricEigenpairs(400, a)),
    'INTERRUPTED',
    /time/,
  );
  expectError(() => symmetricEigenpairs(400, a, 399, 2), 'INVALID_INPUT', /range/);
});

it('offers eigenSymmetric for any form of matrix', () => {
  const { values, vectors } = eigenSymmetric([
    [2, 1],
    [1, 2],
  ]);
  expectClose(values, [1, 3], 1e-15);
  expectEigenpairs(2, [2, 1, 1, 2], { values, vectors: vectors.data }, 3);
  expect(eigenSymmetric([]).values.length).toBe(0);
  expectError(
    () =>
      eigenSymmetric([
        [1, 2],
        [0, 1],
      ]),
    'INVALID_INPUT',
    /triangle/,
  );
  expectError(() => eigenSymmetric([[NaN]]), 'INVALID_INPUT', /finite/);
});
