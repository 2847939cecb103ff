import { describe, expect, it } from 'vitest';
import { SparseMatrix } from '../../lib/index.js';
import { minimize, project } from '../../src/index.js';
import { expectClose } from '../support/helpers.js';
import { APPLICATIONS } from '../support/suite/applications.js';
import { GRIDS } from '../support/suite/grids.js';
import { HOCK_SCHITTKOWSKI } from '../support/suite/hock-schittkowski.js';
import { UNCONSTRAINED } from '../support/suite/unconstrained.js';
import { compile } from '../support/symbolic.js';

function expectKnownOptimum({ optima }, { objective }) {
  expect(
    Math.min(...optima.map((value) => Math.abs(objective - value) / (1 + Math.abs(value)))),
  ).toBeLessThan(1e-6);
}

/** The papers' test, with a projection of our own. */
function expectStationary(problem, result) {
  expect(result.status).toBe('optimal');
  const g = new Float64Array(result.x.length);
  problem.gradient(result.x, g);
  expectClose(
    project({ ...problem, point: result.x.map((value, j) => value - g[j]) }, { tolerance: 1e-12 }).x,
    result.x,
    1.01e-6,
  );
}

describe.each(Object.entries({ ...HOCK_SCHITTKOWSKI, ...UNCONSTRAINED }))('%s', (name, definition) => {
  it('reaches its known optimum', () => {
    const problem = compile(definition);
    const result = minimize(problem);
    expectStationary(problem, result);
    expectKnownOptimum(problem, result);
  });
});

it.each(Object.keys(HOCK_SCHITTKOWSKI))('%s reaches it by finite differences too', (name) => {
  const problem = compile(HOCK_SCHITTKOWSKI[name]);
  expectKnownOptimum(problem, minimize({ ...problem, gradient: undefined, objectiveAndGradient: undefined }));
});

it.each(Object.keys(GRIDS))('solves the %s problem', (name) => {
  const problem = compile(GRIDS[name](60));
  expectStationary(problem, minimize(problem));
});

it('approaches the published torsion energy', () =>
  expect(minimize(compile(GRIDS.torsion(100))).objective).toBeCloseTo(-0.4184, 4));

it.each([
  ['entropy', 20],
  ['logistic', 80],
  ['traffic', 6],
])('solves the %s model', (name, size) => {
  const problem = compile(APPLICATIONS[name](size, SparseMatrix));
  expectStationary(problem, minimize(problem));
});
