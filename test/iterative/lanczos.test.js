import { expect, it } from 'vitest';
import { lanczos, operatorNorm } from '../../src/iterative/lanczos.js';
import { expectClose, range } from '../support/helpers.js';

const diagonalMap = (values) => (out, v) => values.forEach((value, i) => (out[i] = value * v[i]));
const accepts = ({ error }) => error < 1e-9;

it('finds the pairs at either end', () => {
  const multiply = diagonalMap([-5, 9, 7, ...range(200).map((k) => k / 200)]);
  const top = lanczos(203, multiply, { end: 'greatest', count: 2, maxSteps: 60, accepts });
  expectClose(
    top.map(({ value }) => value),
    [9, 7],
  );
  const [least] = lanczos(203, multiply, { end: 'least', maxSteps: 60, accepts });
  expectClose([least.value, Math.abs(least.vector()[0])], [-5, 1]);
});

it('ends on an invariant subspace, and on NaN', () => {
  expect(operatorNorm(50, diagonalMap(range(50).map(() => 3)))).toBeCloseTo(3, 12);
  expect(lanczos(2, diagonalMap([1, NaN]), { end: 'least', maxSteps: 9, accepts })).toEqual([]);
});
