import { expect, it } from 'vitest';
import { Anderson } from '../../src/iterative/anderson.js';
import { expectClose, forSeeds, range } from '../support/helpers.js';

/** Applies the map `count` times, and returns the last image. */
function iterate(anderson, point, map, count) {
  for (let k = 0; k < count; k++) {
    anderson.advance(point);
    point.set(point.map(map));
  }
  return point;
}

it('finds the fixed point of a slow contraction', () => {
  forSeeds(20, (random) => {
    const fixed = random.vector(30);
    const rates = range(30).map(() => random.pick([0.98, 0.9, -0.5]));
    const map = (value, i) => fixed[i] + rates[i] * (value - fixed[i]);
    // Plain iteration would leave more than half of the error.
    expectClose(iterate(new Anderson(5), new Float64Array(30), map, 25), fixed, 1e-6);
  });
});

it('takes back an extrapolation that made things worse', () => {
  const [anderson, point] = [new Anderson(3), Float64Array.of(0)];
  const offer = (image) => (point.fill(image), anderson.advance(point));
  expect([0, 1, 1.5].map(offer)).toEqual([false, false, true]);
  expect(point[0]).toBeCloseTo(2, 3);
  expect([offer(100), point[0]]).toEqual([true, 1.5]);
  expect([offer(1.75), point[0]]).toEqual([false, 1.75]);
});

it('leaves a fixed point and a steady drift alone', () => {
  expect(iterate(new Anderson(4), Float64Array.of(7), (value) => value, 20)[0]).toBe(7);
  expect(iterate(new Anderson(4), Float64Array.of(0), (value) => value + 1, 20)[0]).toBeCloseTo(20, 9);
});

it('uses nothing from before a restart', () => {
  const [used, map] = [new Anderson(2), (value) => Math.cos(value)];
  iterate(used, Float64Array.of(50, -3), (value) => 0.9 * value, 7);
  used.restart();
  expect(iterate(used, Float64Array.of(0, 1), map, 5)).toEqual(
    iterate(new Anderson(2), Float64Array.of(0, 1), map, 5),
  );
});
