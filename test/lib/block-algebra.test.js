import { Matrix, inverse } from 'ml-matrix';
import { expect, it } from 'vitest';
import { BlockAlgebra } from '../../lib/block-algebra.js';
import { Triplets } from '../../lib/csc.js';
import { withScope } from '../../lib/scope.js';
import { expectClose, forSeeds, range } from '../support/helpers.js';
import { symmetric } from '../support/planted-sdp.js';

const flat = (matrix) => Float64Array.from(matrix.transpose().to1DArray());
const sparse = (random, n, density) =>
  new Matrix(symmetric(n, () => (random() < density ? random.normal() : 0)));
const definite = (random, n) => sparse(random, n, 1).add(Matrix.eye(n).mul(n + 4));

function algebraOf(scope, n, constraints) {
  const entries = new Triplets();
  const positions = range(n * n).filter(
    (at) => at % n >= at / n - 0.999 && constraints.some((A) => A.get(at % n, Math.floor(at / n))),
  );
  positions.forEach((at, k) =>
    constraints.forEach((A, row) => entries.add(row, k, A.get(at % n, Math.floor(at / n)))),
  );
  return new BlockAlgebra(
    scope,
    Int32Array.of(n),
    entries.toCsc(constraints.length, positions.length),
    Int32Array.from(positions),
  );
}

it('inverts and multiplies as ml-matrix does, and knows an indefinite matrix', () => {
  forSeeds(8, (random) =>
    withScope((scope) => {
      const n = random.pick([1, 3, 20, 110]);
      const [algebra, S, B] = [
        algebraOf(scope, n, []),
        definite(random, n),
        sparse(random, n, random.pick([0.02, 1])),
      ];
      const [factor, out] = [algebra.allocateFactor(), new Float64Array(n * n)];
      expect(algebra.factor(factor, flat(Matrix.mul(S, -1)))).toBe(false);
      expect(algebra.factor(factor, flat(S))).toBe(true);
      algebra.invert(out, factor);
      expectClose(out, flat(inverse(S)), 1e-12);
      algebra.addProduct(out.fill(1), flat(S), flat(B));
      expectClose(out, flat(S.mmul(B).add(1)), 1e-10);
      algebra.symmetricProduct(out, flat(S), flat(B));
      expectClose(out, flat(S.mmul(B).add(B.mmul(S)).div(2)), 1e-10);
    }),
  );
});

it('forms the Schur complement by every formula', () => {
  forSeeds(8, (random) =>
    withScope((scope) => {
      const n = random.pick([2, 9, 40]);
      const constraints = range(7).map(() => sparse(random, n, random.pick([1 / n ** 2, 0.01, 0.1, 1])));
      const [X, Z, found] = [definite(random, n), definite(random, n), new Float64Array(49)];
      algebraOf(scope, n, constraints).addSchurComplement(found, flat(X), flat(Z));
      const wanted = constraints.flatMap((A, j) => {
        const product = X.mmul(A).mmul(Z);
        return constraints.map((B, i) => (i < j ? 0 : Matrix.mul(B, product).sum()));
      });
      expectClose(found, wanted, 1e-7);
    }),
  );
});
