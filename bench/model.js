// The time to build and compile models of a million terms, and how it grows.
import { Model } from '../dist/src/index.js';
import { assignmentRelaxation } from '../examples/models/assignment-relaxation.js';
import { bestTime, demand, ms, ratio, table } from './support/measure.js';

const range = (n) => [...Array(n).keys()];

/** Each returns the number of terms that its compiled problem holds. */
const STYLES = {
  'One sum, term by term'(terms) {
    const model = new Model();
    const x = model.nonnegative('x', terms);
    let total = x.at(0);
    for (let j = 1; j < terms; j++) total = total.plus(x.at(j).times(1 + (j % 7)));
    return model.minimize(total).compile().c.filter(Boolean).length;
  },
  'Constraints of ten terms, term by term'(terms) {
    const [model, n] = [new Model(), terms / 10];
    const x = model.nonnegative('x', n);
    for (let i = 0; i < n; i++)
      model.constrain(model.sum(range(10).map((k) => x.at((i + 97 * k) % n).times(k + 1))).atMost(1));
    return model.compile().A.nonzeros;
  },
  'Row and column sums of a matrix'(terms) {
    const [model, rows, cols] = [new Model(), terms / 1000, 500];
    const X = model.nonnegative('X', [rows, cols]);
    model.constrain(X.multiply(Array(cols).fill(1)).equals(1));
    model.constrain(X.transpose().multiply(Array(rows).fill(1)).atMost(9));
    return model.compile().A.nonzeros;
  },
  'Dense least squares'(terms) {
    const model = new Model();
    const A = range(terms / 500).map((i) => range(500).map((j) => 1 + ((i * j) % 5)));
    const { A: rows } = model
      .minimize(model.variable('x', 500).premultiply(A).minus(1).sumOfSquares())
      .compile();
    return rows.nonzeros - rows.rows;
  },
  'Squares, term by term'(terms) {
    const model = new Model();
    const x = model.variable('x', terms);
    return model.minimize(model.sum(range(terms).map((j) => x.at(j).times(x.at(j))))).compile().Q.nonzeros;
  },
};

const row = table('Building and compiling', 'model', '250,000 terms, ms', '1,000,000 terms, ms', 'growth');
for (const [name, build] of Object.entries(STYLES)) {
  const [small, large] = [250_000, 1e6].map((terms) =>
    bestTime(() => demand(build(terms) === terms, name), 1.5),
  );
  row(name, ms(small), ms(large), ratio(large / small));
}

const qap = table('The assignment relaxation', 'n', 'equalities', 'ms');
for (const n of [10, 20, 30]) {
  const data = range(n).map((i) => range(n).map((j) => 1 + ((i * j) % 9)));
  let problem;
  const seconds = bestTime(() => (problem = assignmentRelaxation(data, data).compile()));
  qap(n, problem.rowLower.length, ms(seconds));
}
