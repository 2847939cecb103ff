import { expect, it, vi } from 'vitest';
import { Triplets } from '../../lib/csc.js';
import { withScope } from '../../lib/scope.js';
import { ConjugateGradient } from '../../src/iterative/conjugate-gradient.js';
import { SparseMap, image } from '../../src/semidefinite/constraint-map.js';
import { Layout } from '../../src/semidefinite/layout.js';
import { normalEquations } from '../../src/semidefinite/normal-equations.js';
import { expectClose } from '../support/helpers.js';
import { seeded } from '../support/random.js';

it('solves in a few steps where the first column of X stands in many rows', () => {
  const [n, random, entries] = [150, seeded(1), new Triplets()];
  let rows = 0;
  for (let j = 1; j < n; j++)
    for (let i = j + 1; i < n; i++, rows++)
      for (const position of [i + j * n, i, j]) entries.add(rows, position, random.between(0.1, 1));
  const layout = new Layout([{ kind: 'semidefinite', size: n }]);
  const map = SparseMap.from(entries, rows, layout);
  const [expected, found, X] = [random.vector(rows), new Float64Array(rows), new Float64Array(n * n)];
  map.addAdjoint(X, 1, expected);

  const cg = vi.spyOn(ConjugateGradient.prototype, 'solve');
  withScope((scope) => normalEquations(scope, map, n * n, 'auto').solve(found, image(map, X), 1e-9));
  expect(cg.mock.results[0].value).toBeLessThan(5);
  cg.mockRestore();
  expectClose(found, expected, 1e-6);
});
