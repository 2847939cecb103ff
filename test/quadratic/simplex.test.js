import { describe, expect, it } from 'vitest';
import { BasisFactor } from '../../lib/basis-factor.js';
import { readMatrix } from '../../lib/matrix-input.js';
import { withScope } from '../../lib/scope.js';
import { Solver, solve } from '../../src/index.js';
import { ReducedHessian } from '../../src/quadratic/simplex/reduced-hessian.js';
import { dot, expectClose, forSeeds, range, times, transposed } from '../support/helpers.js';
import {
  expectAnswer,
  plantedInfeasible,
  plantedOptimum,
  plantedUnbounded,
  rescaled,
} from '../support/planted.js';
import { seeded } from '../support/random.js';

describe('the factor of a basis', () => {
  it('solves both ways with the columns that it took, also after replacements', () =>
    forSeeds(100, (random) => {
      const [m, n] = [1 + random.below(25), 2 + random.below(40)];
      const density = random.pick([0.1, 0.3, 1]);
      const columns = range(n).map(() => range(m).map(() => (random() < density ? random.below(7) - 3 : 0)));
      columns[1] = columns[0].map((entry) => -2 * entry);
      withScope((scope) => {
        const factor = new BasisFactor(scope, readMatrix(transposed(columns), 'A'));
        expect(factor.factor(new Int8Array(n).fill(1), 1e-9)).toBe(true);
        expect(factor.basic.includes(0) && factor.basic.includes(1)).toBe(false);
        for (const j of range(Math.min(n, 6))) {
          const B = Array.from(
            factor.basic,
            (k, i) => columns[k] ?? range(m).map((row) => -Number(row === i)),
          );
          const [solved, dual] = [Float64Array.from(columns[j]), Float64Array.from(columns[j])];
          factor.solve(solved);
          factor.solveTransposed(dual);
          expectClose(times(transposed(B), solved), columns[j]);
          expectClose(times(B, dual), columns[j]);
          // Each column depends on those that were taken, so it needs no unit vector.
          factor.basic.forEach((k, i) => k < 0 && expect(Math.abs(solved[i])).toBeLessThan(1e-7));
          const place = solved.findIndex((entry) => Math.abs(entry) > 0.1);
          if (place >= 0) expect(factor.replace(place, j, solved)).toBe(true);
        }
      });
    }));
});

it('keeps the reduced Hessian through additions, deletions and exchanges', () =>
  forSeeds(50, (random) => {
    const hessian = new ReducedHessian();
    let Z = [];
    for (const round of range(25)) {
      const j = random.below(Z.length);
      if (Z.length < 2 || (Z.length < 9 && round % 3 > 0)) {
        const z = random.vector(14);
        hessian.append(Float64Array.from(times(Z, z)), dot(z, z));
        Z.push(z);
      } else {
        const shares = random() < 0.5 ? random.vector(Z.length) : undefined;
        hessian.remove(j, shares);
        Z = Z.map((z, k) => z.map((entry, i) => entry - (shares?.[k] ?? 0) * Z[j][i])).toSpliced(j, 1);
      }
      const gradient = random.vector(Z.length);
      const p = gradient.slice();
      hessian.direct(p);
      expectClose(
        times(Z, times(transposed(Z), p)),
        gradient.map((entry) => -entry),
      );
    }
  }));

describe('a warm solve by the simplex method', () => {
  /** Solves a sequence warm and cold, and returns the methods that ended the warm solves that were optimal. */
  function follow(planted, change) {
    const solver = new Solver(planted.problem);
    let { problem } = planted;
    solver.solve();
    const methods = range(4).flatMap(() => {
      const changes = change(problem);
      problem = { ...problem, ...changes };
      const [warm, cold] = [solver.solve(changes), solve(problem)];
      if (cold.status === 'optimal') expectAnswer({ ...planted, problem, ...cold }, warm);
      else if (cold.certificate) expect(warm.status).toBe(cold.status);
      return cold.status === 'optimal' ? [warm.method] : [];
    });
    solver.dispose();
    return methods;
  }
  const shareOf = (methods) => methods.filter((method) => method === 'simplex').length / methods.length;
  const boxed = ({ problem, ...rest }) => {
    const [lower, upper] = [
      problem.lower.map((l) => Math.max(l, -50)),
      problem.upper.map((u) => Math.min(u, 50)),
    ];
    return { ...rest, problem: { ...problem, lower, upper } };
  };
  const newCosts = (random) => (problem) => ({ c: problem.c.map((cost) => cost * random.between(0.5, 1.5)) });
  const sequences = (make, change) =>
    range(40).flatMap((seed) => follow(make(seeded(seed)), change(seeded(seed + 100))));

  it('ends nearly all degenerate linear programs whose costs change', () => {
    const methods = sequences((random) => boxed(plantedOptimum(random, 'linear', 40)), newCosts);
    expect(shareOf(methods)).toBeGreaterThan(0.9);
  });

  it('regains feasibility after the bounds change', () => {
    const newSides = (random) => (problem) => ({
      rowUpper: problem.rowUpper.map((side) => side + random.pick([0, 0.5, 0.5, -0.01])),
      lower: problem.lower.map((side) => side - random.pick([0, 0.5])),
    });
    const methods = sequences((random) => boxed(plantedOptimum(random, 'linear', 40)), newSides);
    expect(shareOf(methods)).toBeGreaterThan(0.85);
  });

  it('takes over from the active set guess on singular quadratic programs', () => {
    const methods = sequences((random) => boxed(plantedOptimum(random, 'convex', 60)), newCosts);
    expect(shareOf(methods)).toBeGreaterThan(0.2);
    expect(methods.filter((method) => method === 'interior-point').length).toBeLessThan(
      0.05 * methods.length,
    );
  });

  it.each(['linear', 'convex'])('agrees with cold solves of badly scaled %s programs', (kind) =>
    forSeeds(40, (random) => {
      expect(
        follow(rescaled(random, boxed(plantedOptimum(random, kind, 25)), 10), newCosts(random)),
      ).not.toEqual([]);
    }),
  );

  it.each(Object.entries({ plantedOptimum, plantedInfeasible, plantedUnbounded }))(
    'is right from any start: %s',
    (_, plant) =>
      forSeeds(150, (random) => {
        const planted = plant(random, random.pick(['linear', 'convex']));
        const { c, A } = planted.problem;
        const size = random.pick([0, 3, 1e9]);
        const warmStart = {
          x: random.vector(c.length, -size, size),
          rowDuals: random.vector(A.length, -size, size),
        };
        expectAnswer(planted, solve(planted.problem, { warmStart }));
      }),
  );

  const plan = {
    c: [-3, -5],
    A: [
      [0, 2],
      [3, 2],
    ],
    rowUpper: [12, 18],
    lower: 0,
  };

  it('proves that new costs fall without end', () => {
    const solver = new Solver({ ...plan, lower: [-Infinity, 0] });
    solver.solve();
    expect(solver.solve({ c: [3, -5] })).toMatchObject({ status: 'unbounded', method: 'simplex' });
    expect(solver.solve({ c: [-3, -1] })).toMatchObject({ status: 'optimal', objective: -18 });
    solver.dispose();
  });

  it('returns its feasible point at a limit', () => {
    const result = solve({ ...plan, c: [1, 1] }, { warmStart: solve(plan), maxIterations: 1 });
    expect(result).toMatchObject({ status: 'iteration-limit', method: 'simplex', residuals: { primal: 0 } });
    expect(result.objective).toBe(6);
  });
});
