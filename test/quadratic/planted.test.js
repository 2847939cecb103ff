import { describe, expect, it } from 'vitest';
import { solve } from '../../src/index.js';
import { forSeeds } from '../support/helpers.js';
import {
  expectAnswer,
  plantedInfeasible,
  plantedOptimum,
  plantedUnbounded,
  rescaled,
} from '../support/planted.js';

const CLAIMS = ['optimal', 'infeasible', 'unbounded'];
const PLANTS = { optimal: plantedOptimum, infeasible: plantedInfeasible, unbounded: plantedUnbounded };

describe.each(['linear', 'convex'])('auto on %s programs', (kind) => {
  it.each(Object.keys(PLANTS))('settles %s ones', (status) =>
    forSeeds(600, (random) => {
      const planted = PLANTS[status](random, kind);
      expectAnswer(planted, solve(planted.problem));
    }),
  );

  it.each(Object.keys(PLANTS))('settles badly scaled %s ones', (status) =>
    forSeeds(400, (random) => {
      const planted = rescaled(random, PLANTS[status](random, kind), random.pick([10, 20]));
      expectAnswer(planted, solve(planted.problem), 1e-5);
    }),
  );

  it('settles larger ones, with and without presolve', () =>
    forSeeds(150, (random) => {
      const planted = plantedOptimum(random, kind, 40);
      expectAnswer(planted, solve(planted.problem, { parameters: { presolve: random() < 0.5 } }));
    }));
});

const NAMED = [
  ['interior-point', 'linear'],
  ['interior-point', 'convex'],
  ['pasa', 'linear'],
  ['pasa', 'convex'],
  ['npasa', 'convex'],
  ['lp-dasa', 'linear'],
  ['lp-dasa', 'linear', { proximalUpdate: 'second-order' }],
  ['lp-dasa', 'linear', { finiteFinish: true }],
  ['lp-dasa', 'linear', { maxFactorSize: 0 }],
  ['stepping-stone', 'linear'],
  ['snipal', 'convex'],
  ...['auto', 'cholesky', 'cg', 'woodbury', 'minres'].map((linearSolver) => [
    'snipal',
    'linear',
    { linearSolver },
  ]),
];

describe.each(NAMED.map(([method, kind, parameters = {}]) => [method, kind, parameters]))(
  '%s on %s programs with %j',
  (method, kind, parameters) => {
    const run = (planted) =>
      solve(planted.problem, { method, maxIterations: 5000, parameters: { ...parameters, presolve: false } });

    it('finds the optimum', () =>
      forSeeds(150, (random) => {
        const planted = plantedOptimum(random, kind);
        const result = run(planted);
        expectAnswer(planted, result);
        expect(result.method).toBe(method);
      }));

    it.each(['infeasible', 'unbounded'])('proves nearly all %s ones, and claims nothing false', (status) => {
      let proved = 0;
      forSeeds(100, (random) => {
        const planted = PLANTS[status](random, kind);
        const result = run(planted);
        if (!CLAIMS.includes(result.status)) return;
        expectAnswer(planted, result);
        proved++;
      });
      expect(proved).toBeGreaterThanOrEqual(90);
    });
  },
);

it.each(['auto', 'pproj', 'dasa', 'dual-cg', 'newton', 'snipal'])(
  '%s solves programs with a positive diagonal Q',
  (method) =>
    forSeeds(150, (random) => {
      const planted = plantedOptimum(random, 'diagonal');
      expectAnswer(planted, solve(planted.problem, { method, parameters: { presolve: false } }));
    }),
);
