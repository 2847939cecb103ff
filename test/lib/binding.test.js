import { expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { PolyconeError } from '../../lib/errors.js';
import { expectError, forSeeds, range } from '../support/helpers.js';

const KERNELS = Object.keys(addon).filter(
  (name) => !['paths', 'useErrorClass', 'usePath', 'configure', 'watchInterrupt'].includes(name),
);
const identity = () => [2, 2, Int32Array.of(0, 1, 2), Int32Array.of(0, 1), Float64Array.of(1, 1)];

it('answers any arguments with a number or with our error', () => {
  const none = [2, 0, new Int32Array(1), new Int32Array(0), new Float64Array(0)];
  const handles = [addon.createMatrix(...identity()), addon.ldlAnalyze(...identity(), ...none, 0, 1)];
  forSeeds(5000, (random) => {
    const values = [
      undefined,
      null,
      'x',
      {},
      [1, 2],
      -1,
      0,
      1,
      2,
      NaN,
      2 ** 40,
      ...handles,
      Int8Array.of(9, -9),
      Int32Array.of(0, 7, 2),
    ];
    const vector = () => new Float64Array(random.pick([0, 2, 2, 2, 4])).fill(random.pick([1, NaN, Infinity]));
    const name = random.pick(KERNELS.filter((kernel) => kernel !== 'dispose'));
    let outcome;
    try {
      outcome = addon[name](...range(14).map(() => (random() < 0.6 ? vector() : random.pick(values))));
    } catch (error) {
      outcome = error;
    }
    if (addon.liveObjects() > handles.length) addon.dispose(outcome);
    expect(typeof outcome === 'number' || outcome instanceof PolyconeError).toBe(true);
  });
  handles.forEach((handle) => addon.dispose(handle));
});

it('refuses bad indices, stale handles and detached buffers', () => {
  expectError(
    () => addon.createMatrix(2, 2, Int32Array.of(0, 1, 2), Int32Array.of(0, 2), new Float64Array(2)),
    'INVALID_INPUT',
    /compressed/,
  );
  const [handle, x] = [addon.createMatrix(...identity()), new Float64Array(2)];
  structuredClone(x, { transfer: [x.buffer] });
  expectError(() => addon.multiply(handle, x, new Float64Array(2)), 'INVALID_INPUT', /length/);
  addon.dispose(handle);
  expectError(() => addon.multiply(handle, x, x), 'INVALID_INPUT', /live/);
});
