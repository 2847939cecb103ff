import { inspect } from 'node:util';
import * as math from 'mathjs';
import { expect, it } from 'vitest';
import { DenseMatrix, SparseMatrix } from '../../lib/index.js';
import { Model } from '../../src/index.js';
import { expectClose, expectError, forSeeds, range } from '../support/helpers.js';

const flat = (value) =>
  [value instanceof DenseMatrix ? value.toArray() : value.length >= 0 ? [...value] : value].flat(2);

it('evaluates every operation as mathjs does', () => {
  forSeeds(25, (random) => {
    const [m, n] = [2, 3].map((least) => least + Math.floor(3 * random()));
    const vector = (length) => range(length).map(() => (random() < 0.3 ? 0 : random() - 0.5));
    const matrix = (rows, cols) => range(rows).map(() => vector(cols));
    const [A, B, L, R, u, v, half] = [
      matrix(m, n),
      matrix(m, n),
      matrix(2, m),
      matrix(n, n),
      vector(n),
      vector(n),
      matrix(2, 2),
    ];
    const P = math.add(half, math.transpose(half));
    const model = new Model();
    const X = model.variable('X', [m, n], { lower: A, upper: A });
    const x = model.variable('x', n, { lower: u, upper: u });
    const S = model.symmetric('S', 2, { lower: P, upper: P });
    const t = model.variable('t', { lower: 3, upper: 3 });
    const y = x.at(0).times(-2);
    model.solve();
    const inner = (a, b) => math.sum(math.dotMultiply(a, b));
    for (const [expression, expected] of [
      [X.plus(B).minus(X.times(3)).plus(t), math.add(math.subtract(B, math.multiply(2, A)), 3)],
      [X.times(B), math.dotMultiply(A, B)],
      [t.times(B).minus(1), math.subtract(math.multiply(3, B), 1)],
      [X.multiply(R).premultiply(L), math.multiply(L, A, R)],
      [X.multiply(v), math.multiply(A, v)],
      [x.multiply(R), math.multiply(u, R)],
      [x.premultiply(math.sparse(B)), math.multiply(B, u)],
      [X.transpose(), math.transpose(A)],
      [X.vec(), math.transpose(A).flat()],
      [X.at([0, 1], [2, 0]), [A[0][2], A[1][0]]],
      [X.at(1, [2, 0]).plus(X.plus(t).at(1, 2)), [2 * A[1][2] + 3, A[1][0] + A[1][2] + 3]],
      [model.stack([X.row(1), t, X.column(2), 7]), [...A[1], 3, ...A.map((row) => row[2]), 7]],
      [X.submatrix([1], [2, 0]), [[A[1][2], A[1][0]]]],
      [X.innerEach([B, A]), [inner(A, B), inner(A, A)]],
      [S.svec(), [P[0][0], Math.SQRT2 * P[0][1], P[1][1]]],
      [model.stack([S.trace(), S.sum(), S.diagonal()]), [math.trace(P), math.sum(P), P[0][0], P[1][1]]],
      [
        model.matrix([
          [S, S.row(0)],
          [S.row(1).transpose(), t],
        ]),
        [
          [...P[0], P[0][0]],
          [...P[1], P[0][1]],
          [...P[1], 3],
        ],
      ],
      [X.minus(B).l1Norm().plus(x.sumOfSquares()), math.sum(math.abs(math.subtract(A, B))) + inner(u, u)],
      [
        model.stack([y.l1Norm(), y.sumOfSquares(), y.times(x.at(1).times(5))]),
        [2 * Math.abs(u[0]), 4 * u[0] ** 2, -10 * u[0] * u[1]],
      ],
      [x.quadraticForm(R).minus(t.times(x.at(0))), math.multiply(u, R, u) - 3 * u[0]],
    ]) {
      expect(expression.shape).toEqual(math.size(expected));
      expectClose(flat(model.value(expression)), flat(expected), 1e-12);
    }
  });
});

it('adds up long, deep and shared sums', () => {
  const model = new Model();
  const x = model.variable('x', 100_000);
  let [left, right, doubled] = [x.at(0), x.at(0), x.at(0)];
  for (let j = 1; j < 100_000; j++) [left, right] = [left.plus(x.at(j)), x.at(j).minus(right)];
  for (let k = 0; k < 200; k++) doubled = doubled.plus(doubled);
  const { c } = model.minimize(left.plus(right).plus(doubled)).compile();
  expect([c[0], ...c.slice(-4)]).toEqual([2 ** 200, 0, 2, 0, 2]);
});

it('keeps sums apart that branch from one partial sum', () => {
  forSeeds(30, (random) => {
    const model = new Model();
    const x = model.variable('x', 4);
    const sums = [[x.at(0), [1, 0, 0, 0]]];
    for (let step = 0; step < 150; step++) {
      const [sum, coefficients] = random() < 0.9 ? sums.at(-1) : random.pick(sums);
      const j = random.pick(range(4));
      const [other, theirs] =
        random() < 0.9 ? [x.at(j), range(4).map((k) => Number(k === j))] : random.pick(sums);
      sums.push([sum.minus(other), coefficients.map((value, k) => value - theirs[k])]);
    }
    for (const [sum, coefficients] of [sums.at(-1), random.pick(sums), random.pick(sums)])
      expectClose(model.minimize(sum).compile().c, coefficients, 0);
  });
});

const model = new Model('sample');
const [x, X, S] = [model.variable('x', 3), model.variable('X', [2, 3]), model.semidefinite('S', 2)];

it.each([
  [() => x.plus(X), /plus cannot combine a vector of 3 with a 2 by 3 matrix/],
  [() => x.atMost([1, 2]), /atMost cannot combine a vector of 3 with a vector of 2/],
  [() => X.inner([[1, 2]]), /a 2 by 3 matrix with a 1 by 2 matrix/],
  [() => X.multiply([1, 2]), /a 2 by 3 matrix with a vector of 2/],
  [() => x.premultiply(SparseMatrix.fromTriplets(4, 2, [], [], [])), /a 4 by 2 matrix with a vector of 3/],
  [() => model.matrix([[S, x]]), /a 2 by 2 matrix with a vector of 3/],
  [() => model.variable('y', 2, { lower: [0] }), /y is a vector of 2, but its lower bound is a vector of 1/],
  [() => x.times(x), /must be scalars/],
  [() => X.trace(), /square matrix, not a 2 by 3/],
  [() => X.at(2, 0), /no row 2 in a 2 by 3 matrix/],
  [() => X.at(0), /needs a vector/],
  [() => x.at([0, 3]), /i\[1\] must be an integer from 0 to 2/],
  [() => x.plus([1, NaN, 2]), /plus\[1\] must be a finite number/],
  [() => x.times(Infinity), /finite/],
  [() => x.atLeast(Infinity), /finite/],
  [() => x.between(0, x), /takes constants/],
  [() => x.at(0) + 1, /Operators do not work/],
  [() => x.plus(new Model().variable('x')), /another model/],
  [() => model.variable('x'), /already/],
  [() => model.minimize(x), /scalar, not a vector of 3/],
  [() => model.maximize(x.l1Norm()), /not convex/],
  [() => model.constrain(x.l1Norm().atLeast(1)), /not convex/],
  [() => model.constrain(x.sumOfSquares().atMost(1)), /cannot be quadratic/],
  [() => x.l1Norm().sumOfSquares(), /needs an affine/],
  [() => model.constrain(X.submatrix([0, 1], [0, 1]).psdAtLeast()), /entries \[1,0\] and \[0,1\] differ/],
  [() => model.constrain(x), /takes a comparison/],
  [() => model.value(x), /Solve the model first/],
  [() => model.dual(x.atMost(1)), /never given/],
  [() => model.accept({ status: 'optimal', x: [1] }), /does not fit/],
])('refuses a mistake where it is made: %s', (mistake, pattern) =>
  expectError(mistake, 'INVALID_INPUT', pattern),
);

it('prints briefly', () => {
  expect(
    inspect(
      x
        .at(0)
        .times(2)
        .plus(x.inner([1, 0, 5]))
        .minus(S.at(1, 0))
        .minus(4),
    ),
  ).toBe('Expression 3 x[0] + 5 x[2] - S[0,1] - 4');
  expect(inspect([S, X.plus(1)])).toMatch(
    /Variable S: a 2 by 2 matrix, semidefinite,\s+Expression, a 2 by 3 matrix/,
  );
  expect(inspect(model)).toMatch(/^Model sample\n {2}x: a vector of 3\n[^]*minimize 0\n.*\n {2}not solved$/);
});
