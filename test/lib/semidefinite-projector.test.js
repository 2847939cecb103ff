import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import { SemidefiniteProjector } from '../../lib/semidefinite-projector.js';
import { expectError, forSeeds, range } from '../support/helpers.js';
import { seeded } from '../support/random.js';
import {
  distance,
  product,
  randomOrthogonal,
  randomSymmetric,
  transpose,
  withSpectrum,
} from '../support/spectra.js';

const OUTSIDE = 7;

/** A block with a known spectrum, and its projection and Jacobian by their definitions. */
function plantedBlock(n, random) {
  const [share, density] = [random.pick([0, 0.1, 0.4, 0.6, 0.9, 1]), random.pick([0, 0.05, 0.6])];
  const values = random
    .vector(n, 0.1, 1)
    .map((size) => (random() < share ? size : -size))
    .sort();
  const q = randomOrthogonal(n, random);
  const plus = values.map((value) => Math.max(value, 0));
  const omega = q.map((_, at) => {
    const [i, j] = [at % n, Math.floor(at / n)];
    return values[i] * values[j] > 0 ? Number(values[i] > 0) : (plus[i] - plus[j]) / (values[i] - values[j]);
  });
  const around = (left, middle) => product(n, n, n, product(n, n, n, left, middle), transpose(n, n, left));
  const listed = range(n * n).filter((at) => at % n >= Math.floor(at / n) && random() < density);
  const [dense, h] = [randomSymmetric(n, random), new Float64Array(n * n)];
  for (const at of listed) h[at] = h[(at % n) * n + Math.floor(at / n)] = dense[at];
  return {
    values,
    listed,
    h,
    w: withSpectrum(q, values),
    projection: withSpectrum(q, plus),
    image: around(
      q,
      around(transpose(n, n, q), h).map((entry, at) => entry * omega[at]),
    ),
    diagonal: around(
      q.map((entry) => entry * entry),
      omega,
    ),
  };
}

function expectMatchesDefinition(sizes, random) {
  const offsets = sizes.map((_, b) => sizes.slice(0, b).reduce((sum, n) => sum + n * n + 1, 1));
  withScope((scope) => {
    const projector = new SemidefiniteProjector(scope, Int32Array.from(sizes), Int32Array.from(offsets));
    for (let round = 0; round < 2; round++) {
      const blocks = sizes.map((n) => plantedBlock(n, random));
      const flat = (field) =>
        Float64Array.from([OUTSIDE, ...blocks.flatMap((block) => [...block[field], OUTSIDE])]);
      const apply = (method, input) => {
        const out = round === 0 ? input : input.map(() => OUTSIDE);
        projector[method](input, out);
        return out;
      };
      expect(distance(apply('project', flat('w')), flat('projection'))).toBeLessThan(1e-13);
      expect(
        distance(
          projector.values,
          blocks.flatMap(({ values }) => [...values]),
        ),
      ).toBeLessThan(1e-13);
      expect([...projector.ranks]).toEqual(
        blocks.map(({ values }) => values.filter((value) => value > 0).length),
      );
      expect(distance(apply('jacobian', flat('h')), flat('image'))).toBeLessThan(1e-12);

      const positions = Int32Array.from([
        0,
        ...blocks.flatMap(({ listed }, b) => listed.map((at) => at + offsets[b])),
      ]);
      const compact = (full) => Float64Array.from(positions, (at) => full[at]);
      projector.setPattern(positions);
      expect(distance(apply('jacobianOnPattern', compact(flat('h'))), compact(flat('image')))).toBeLessThan(
        1e-12,
      );
      const diagonal = new Float64Array(positions.length).fill(OUTSIDE);
      projector.jacobianDiagonal(diagonal);
      expect(distance(diagonal, compact(flat('diagonal')))).toBeLessThan(1e-7);
    }
  });
}

const single = (scope, n) => new SemidefiniteProjector(scope, Int32Array.of(n), Int32Array.of(0));

describe.each(kernelPaths)('the semidefinite projector on the %s path', (path) => {
  beforeAll(() => useKernelPath(path));
  afterAll(() => useKernelPath(kernelPaths[0]));

  it('matches the definitions on mixed blocks', () =>
    forSeeds(25, (random) => {
      const sizes = range(random.below(5)).map(() => random.below(random.pick([4, 20, 80])));
      withKernels(1 + random.below(3), Infinity, () => expectMatchesDefinition(sizes, random));
    }));

  it('shares a large block among threads, and batches the small ones', () =>
    withKernels(3, Infinity, () =>
      expectMatchesDefinition([200, ...range(150).map((b) => 2 + (b % 7))], seeded(5)),
    ));
});

it('gives an exactly symmetric projection, whose differences the Jacobian matches', () =>
  withScope((scope) => {
    const [n, step, random] = [30, 1e-6, seeded(3)];
    const [w, h, projector] = [randomSymmetric(n, random), randomSymmetric(n, random), single(scope, n)];
    const [ahead, behind, at] = [step, -step, 0].map((t) => w.map((entry, i) => entry + t * h[i]));
    for (const point of [ahead, behind, at]) projector.project(point, point);
    expect(distance(at, transpose(n, n, at))).toBe(0);
    projector.jacobian(h, h);
    expect(
      distance(
        h,
        ahead.map((entry, i) => (entry - behind[i]) / (2 * step)),
      ),
    ).toBeLessThan(1e-7);
  }));

it.each([-2, 2])('inverts I + s V by a stretched Jacobian, at a shift of %d', (shift) =>
  withScope((scope) => {
    const [n, s, random] = [25, 30, seeded(4)];
    const [h, work, projector] = [randomSymmetric(n, random), new Float64Array(n * n), single(scope, n)];
    projector.project(
      randomSymmetric(n, random).map((entry, at) => entry + (at % (n + 1) ? 0 : shift)),
      work,
    );
    projector.jacobian(h, work);
    const image = h.map((entry, i) => entry + s * work[i]);
    projector.jacobian(image, work, 1 + s);
    expect(
      distance(
        image.map((entry, i) => entry - (work[i] * s) / (1 + s)),
        h,
      ),
    ).toBeLessThan(1e-12);
  }),
);

it('answers NaN with NaN, and recovers', () =>
  withScope((scope) => {
    for (const n of [1, 3, 40]) {
      const [projector, w, out] = [single(scope, n), randomSymmetric(n, seeded(n)), new Float64Array(n * n)];
      projector.project(w.with(0, NaN), out);
      expect(out.every(Number.isNaN)).toBe(true);
      projector.jacobian(w, out.fill(0));
      expect(out.every(Number.isNaN)).toBe(true);
      projector.project(w, out);
      expect(out.every(Number.isFinite)).toBe(true);
    }
  }));

it('refuses overlapping blocks, short vectors and bad patterns', () =>
  withScope((scope) => {
    const refused = (work, pattern) => expectError(work, 'INVALID_INPUT', pattern);
    refused(() => new SemidefiniteProjector(scope, Int32Array.of(2, 2), Int32Array.of(3, 0)), /overlap/);
    refused(() => single(scope, -1), /negative/);
    const projector = single(scope, 2);
    refused(() => projector.project(new Float64Array(3), new Float64Array(4)), /short/);
    refused(() => projector.setPattern(Int32Array.of(1, 1)), /ascend/);
    refused(() => projector.setPattern(Int32Array.of(2)), /diagonal/);
  }));
