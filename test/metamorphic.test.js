// Permuting, rescaling, duplicating rows and flipping the sense change no method's answer.
import { describe, expect, it } from 'vitest';
import * as polycone from '../src/index.js';
import { diagonal, dot, expectClose, forSeeds, range, times } from './support/helpers.js';
import { plantedSdp, symmetric } from './support/planted-sdp.js';
import { plantedOptimum } from './support/planted.js';
import { SDP_VARIATIONS, VECTOR_VARIATIONS, reordered, shuffled } from './support/variations.js';

const RUNS = 15;

function expectSame({ objective, objectiveUnit = 1 }, result, tolerance) {
  expect(result.status).toBe('optimal');
  expect(Math.abs(result.objective - objective)).toBeLessThan(
    tolerance * (objectiveUnit + Math.abs(objective)),
  );
}

const PROGRAM_METHODS = {
  linear: ['auto', 'interior-point', 'lp-dasa', 'snipal', 'stepping-stone', 'pasa'],
  convex: ['auto', 'interior-point', 'snipal', 'pasa', 'npasa'],
  diagonal: ['pproj', 'dasa', 'dual-cg', 'newton'],
};
const programs = Object.entries(PROGRAM_METHODS).flatMap(([kind, methods]) =>
  methods.map((method) => [method, kind]),
);

describe.each(Object.entries(VECTOR_VARIATIONS))('a %s program', (_, vary) => {
  it.each(programs)('keeps its answer under %s, if %s', (method, kind) => {
    forSeeds(RUNS, (random) => {
      const varied = vary(random, plantedOptimum(random, kind));
      expectSame(varied, polycone.solve(varied.problem, { method, maxIterations: 20_000 }), 1e-5);
    });
  });
});

// The test of minimize is absolute, so its objective cannot change units.
describe.each(['permuted', 'duplicated'])('a %s nonlinear problem', (name) => {
  it.each(['pasa', 'npasa', 'npasa-cg'])('keeps its answer under %s', (method) => {
    forSeeds(RUNS, (random) => {
      const varied = VECTOR_VARIATIONS[name](random, plantedOptimum(random, 'diagonal'));
      const { c, Q, ...polyhedron } = varied.problem;
      const functions = {
        objective: (x) => dot(c, x) + dot(x, times(Q, x)) / 2,
        gradient: (x) => times(Q, x).map((value, j) => value + c[j]),
        hessianProduct: (_, v) => times(Q, v),
      };
      expectSame(varied, polycone.minimize({ ...functions, ...polyhedron, x0: c }, { method }), 1e-5);
    });
  });
});

describe.each(Object.entries(SDP_VARIATIONS))('a %s semidefinite program', (_, vary) => {
  it.each(['auto', 'interior-point', 'sdpnal-plus', 'sdpnal', 'admm3c', 'sgs-admm', 'qsdpnal'])(
    'keeps its answer under %s',
    (method) => {
      forSeeds(RUNS / 3, (random) => {
        const varied = vary(random, plantedSdp(random, { inequalities: true }));
        expectSame(varied, polycone.solveSdp(varied.problem, { method }), 2e-4);
      });
    },
  );
});

it('finds the same cut bound by rnnal in any order and units', () => {
  forSeeds(RUNS / 3, (random) => {
    const n = 12;
    const [C, A] = [
      symmetric(n, random.normal),
      range(n).map((i) => diagonal(range(n).map((j) => Number(i === j)))),
    ];
    const { objective } = polycone.solveSdp({ C, A, b: A.map(() => 1) }, { method: 'interior-point' });
    const [cost, size] = [0, 1].map(() => 10 ** random.between(-6, 6));
    const problem = {
      C: reordered(C, shuffled(random, n)).map((row) => row.map((v) => -cost * v)),
      A,
      b: A.map(() => size),
      sense: 'maximize',
    };
    expectSame(
      { objective: -cost * size * objective, objectiveUnit: cost * size },
      polycone.solveSdp(problem, { method: 'rnnal' }),
      1e-4,
    );
  });
});

it.each(['nearestCorrelation', 'nearestDoublyStochastic', 'nearestDoublyNonnegative'])(
  '%s commutes with a permutation',
  (name) => {
    forSeeds(RUNS / 3, (random) => {
      const [matrix, order] = [symmetric(7, random.normal), shuffled(random, 7)];
      const nearest = (given) => polycone[name]({ matrix: given }, { tolerance: 1e-9 }).X.toArray();
      expectClose(nearest(reordered(matrix, order)).flat(), reordered(nearest(matrix), order).flat(), 1e-6);
    });
  },
);

it('finds the same theta for a graph that is renumbered, with edges repeated and reversed', () => {
  forSeeds(RUNS / 3, (random) => {
    const [edges, order] = [range(25).map(() => [random.below(12), random.below(12)]), shuffled(random, 12)];
    const renumbered = edges.flatMap(([i, j]) => [
      [order[i], order[j]],
      [order[j], order[i]],
    ]);
    expectSame(
      polycone.lovaszTheta({ vertices: 12, edges }),
      polycone.lovaszTheta({ vertices: 12, edges: renumbered }),
      1e-5,
    );
  });
});
