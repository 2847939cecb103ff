import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Model, readProblem, solve, writeProblem } from '../../src/index.js';
import { expectClose, expectError, forSeeds, range, scratchFiles } from '../support/helpers.js';

const file = scratchFiles();

function optimum(model, options) {
  const { status, objective } = model.solve(options);
  expect(status).toBe('optimal');
  return objective;
}

function glass() {
  const model = new Model('glass');
  const x = model.nonnegative('x', 2);
  model.constrain(x.at(0).atMost(4), 'doors');
  model.constrain(x.at(1).times(-2).plus(1).atLeast(-11), 'windows');
  model.constrain(x.inner([3, 2]).atMost(18), 'hours');
  return model.maximize(x.inner([3, 5]).plus(1));
}

describe('a linear model', () => {
  it('has bounds as bounds, and their prices by handle', () => {
    const model = glass();
    expect(model.compile()).toMatchObject({
      kind: 'lp',
      rowNames: ['hours'],
      columnNames: ['x[0]', 'x[1]'],
      upper: Float64Array.of(4, 6),
    });
    expect(optimum(model)).toBeCloseTo(37, 8);
    expectClose(
      ['doors', 'windows', 'hours'].map((name) => model.dual(model.getConstraint(name))),
      [0, -1.5, 1],
    );
  });

  it('takes a result from elsewhere', () => {
    const model = glass();
    writeProblem(file('glass.mps'), model.compile());
    expectClose(model.accept(solve(readProblem(file('glass.mps')))).value(model.getVariable('x')), [2, 6]);
  });

  it('leaves bounds that cross to the solver, which knows rounding from a conflict', () => {
    const model = new Model();
    const x = model.variable('x', { lower: 3 });
    model.constrain(x.times(0.1).atMost(0.3));
    expect(optimum(model.minimize(x))).toBeCloseTo(3, 8);
    model.constrain(x.atMost(2), 'too low');
    expect(model.solve()).toMatchObject({
      status: 'infeasible',
      message: expect.stringContaining('too low'),
    });
  });

  it('keeps a row whose bound would be too large to count', () => {
    const model = new Model();
    model.constrain(model.variable('x').times(1e-21).atMost(1), 'faint');
    expect(model.compile().rowNames).toEqual(['faint']);
  });

  it('finds a median, and the corner of an l1 ball', () => {
    const model = new Model();
    const [t, y] = [model.variable('t'), model.variable('y', 3)];
    const ball = model.constrain(y.l1Norm().atMost(2));
    expect(
      optimum(
        model.minimize(
          t
            .minus([1, 2, 90])
            .l1Norm()
            .plus(y.inner([1, -4, 2])),
        ),
      ),
    ).toBeCloseTo(89 - 8, 7);
    expectClose([model.value(t), ...model.value(y), model.dual(ball)], [2, 0, 2, 0, -4]);
  });
});

describe('a quadratic model', () => {
  it.each([3, 30])('fits planted coefficients by least squares, %d to a row', (n) => {
    const A = range(2 * n).map((i) => range(n).map((j) => Math.sin((i + 1) * (j + 2) ** 2)));
    const model = new Model();
    const x = model.variable('x', n);
    model.maximize(x.minus(range(n)).premultiply(A).sumOfSquares().times(-1).plus(5));
    expect([model.compile().kind, model.compile().A.rows]).toEqual(['qp', n > 8 ? 2 * n : 0]);
    expect(optimum(model)).toBeCloseTo(5, 6);
    expectClose(model.value(x), range(n), 1e-5);
  });

  it('is narrowed to a linear one when its squares cancel', () => {
    const model = new Model();
    const t = model.variable('t');
    expect(model.minimize(t.plus(1).times(t).minus(t.sumOfSquares())).compile()).toMatchObject({
      kind: 'lp',
      c: Float64Array.of(1),
    });
  });
});

describe('a semidefinite model', () => {
  const M = [
    [2, 1],
    [1, 2],
  ];

  it('finds the extreme eigenvalues, with their projectors as multipliers', () => {
    const model = new Model();
    const [low, high] = [model.variable('low'), model.variable('high')];
    const identity = [
      [1, 0],
      [0, 1],
    ];
    const below = model.constrain(low.times(identity).psdAtMost(M));
    const above = model.constrain(high.times(identity).psdAtLeast(M));
    expect(optimum(model.minimize(high.minus(low)))).toBeCloseTo(2, 4);
    expectClose(
      [...model.dual(below).data, ...model.dual(above).data],
      [-0.5, 0.5, 0.5, -0.5, 0.5, 0.5, 0.5, 0.5],
      1e-4,
    );
  });

  it('makes a symmetric variable a cone without any rows', () => {
    const model = new Model();
    const S = model.symmetric('S', 2);
    expect(model.compile().kind).toBe('lp');
    const cone = model.constrain(S.psdAtLeast());
    expect(model.compile()).toMatchObject({ blocks: [{ kind: 'semidefinite', size: 2 }], rowNames: [] });
    model.constrain(S.trace().equals(1));
    expect(optimum(model.minimize(S.inner(M)))).toBeCloseTo(1, 4);
    expectClose(model.dual(cone).data, [1, 1, 1, 1], 1e-4);
  });

  it('clips a spectrum from both sides', () => {
    const model = new Model();
    const S = model.symmetric('S', 2);
    model.constrain(S.psdBetween(1.5, 2));
    expect(optimum(model.minimize(S.minus(M).sumOfSquares()))).toBeCloseTo(0.25 + 1, 4);
    expectClose(model.value(S).data, [1.75, 0.25, 0.25, 1.75], 1e-4);
  });

  it('takes squares of sums and products, and refuses a saddle', () => {
    const model = new Model();
    const X = model.semidefinite('X', 2);
    const d = X.diagonal().minus(1);
    model.constrain(X.at(0, 1).equals(2));
    // By symmetry both diagonal entries are 2.
    expect(optimum(model.minimize(d.quadraticForm(M).plus(X.trace().sumOfSquares())))).toBeCloseTo(6 + 16, 3);
    expect(optimum(model.maximize(d.quadraticForm(M).times(-1)))).toBeCloseTo(-6, 3);
    expectError(() => model.minimize(d.at(0).times(d.at(1))).compile(), 'INVALID_INPUT', /must be convex/);
  });
});

it.each(['symmetric', 'semidefinite'])(
  'gives multipliers that add up to the gradient, for a %s variable',
  (structure) => {
    forSeeds(8, (random) => {
      const symmetric = () => {
        const half = range(3).map(() => range(3).map(() => random() - 0.5));
        return half.map((row, i) => row.map((entry, j) => entry + half[j][i]));
      };
      const [C, A, sign] = [symmetric(), symmetric(), random.pick([1, -1])];
      const model = new Model();
      const X = model[structure]('X', 3, { upper: 0.8 });
      const floor = model.constrain(X.times(-2).atMost(0.4));
      const slab = model.constrain(X.inner(A).between(-0.1, 0.1));
      optimum(model[sign > 0 ? 'minimize' : 'maximize'](X.inner(C)));
      const [own, ofFloor] = [model.dual(X).data, model.dual(floor).data];
      expectClose(
        A.flat().map((entry, k) => own[k] - 2 * ofFloor[k] + model.dual(slab) * entry),
        C.flat(),
        1e-4,
      );
      expect(ofFloor.every((dual) => sign * dual <= 0)).toBe(true);
    });
  },
);

describe('a saved model', () => {
  it('loads with its solution, and can grow', () => {
    const model = glass();
    const Y = model.semidefinite('Y', 2, {
      upper: [
        [1, null],
        [null, 4],
      ],
    });
    model.constrain(Y.l1Norm().atMost(9), 'small');
    model.constrain(Y.psdAtLeast(0.5), 'floor');
    optimum(model.maximize(Y.at(0, 1).plus(model.getVariable('x').sum())));
    model.save(file('model.json.gz'));
    const loaded = Model.load(file('model.json.gz'));
    expect([loaded.name, loaded.compile(), loaded.result]).toEqual(['glass', model.compile(), model.result]);
    expect(loaded.value(loaded.getVariable('Y'))).toEqual(model.value(Y));
    expect(loaded.dual(loaded.getConstraint('floor'))).toEqual(model.dual(model.getConstraint('floor')));
    const cap = loaded.constrain(loaded.getVariable('x').sum().atMost(1));
    expectError(() => loaded.dual(cap), 'INVALID_INPUT', /Solve the model/);
    expect(optimum(loaded)).toBeCloseTo(1 + Math.sqrt(0.5 * 3.5), 4);
  });

  it('opens as version 1 wrote it', () => {
    const model = Model.load('test/model/version-1.json');
    expectClose(
      [model.value(model.getVariable('x').sum()), model.dual(model.getConstraint('hours'))],
      [8, 1],
    );
    expect(optimum(model)).toBeCloseTo(37, 8);
  });

  it('gives a model or our error after any damage', () => {
    const text = readFileSync('test/model/version-1.json', 'utf8');
    const values = [...text.matchAll(/-?[\d.]+|"[^"]*"|\[[^[\]]*\]/g)];
    forSeeds(300, (random) => {
      const { 0: old, index } = random.pick(values);
      const damaged =
        text.slice(0, index) +
        random.pick(['null', '-1', '7', '1e9', '"x"', '[]', '{}']) +
        text.slice(index + old.length);
      try {
        Model.load(file('damaged.json', damaged)).compile();
      } catch (error) {
        expect(error.code).toBeOneOf(['INVALID_FILE', 'TOO_LARGE']);
      }
    });
  });
});
