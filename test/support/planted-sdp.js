// Semidefinite programs built around a known optimum, and a check of answers that shares no code with the solver.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

const range = (n) => [...Array(n).keys()];
const isMatrix = (data) => typeof data[0] !== 'number';
const each = (data, change) =>
  isMatrix(data)
    ? data.map((row, i) => row.map((v, j) => change(v, i, j)))
    : data.map((v, i) => change(v, i, i));
const at = (data, i, j) => (isMatrix(data) ? data[i][j] : data[i]);
const plain = (value) => value.toArray?.() ?? Array.from(value);

export function inner(U, V) {
  const v = V.flat(2);
  return U.flat(2).reduce((sum, u, k) => sum + u * v[k], 0);
}

export const plus = (U, factor, V) =>
  U.map((block, b) => each(block, (u, i, j) => u + factor * at(V[b], i, j)));
export const eigenvalues = (rows) =>
  new EigenvalueDecomposition(new Matrix(rows), { assumeSymmetric: true }).realEigenvalues;

export function symmetric(n, entry) {
  const rows = range(n).map(() => []);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) rows[i][j] = rows[j][i] = entry(i, j);
  return rows;
}

const shaped = ({ kind, size }, entry) =>
  kind === 'semidefinite' || kind === 'symmetric'
    ? symmetric(size, entry)
    : range(size).map((i) => entry(i, i));

function withSpectrum(basis, values) {
  return symmetric(values.length, (i, j) =>
    values.reduce((sum, value, k) => sum + value * basis.get(i, k) * basis.get(j, k), 0),
  );
}

function randomBasis(random, n) {
  return new EigenvalueDecomposition(new Matrix(symmetric(n, random.normal)), { assumeSymmetric: true })
    .eigenvectorMatrix;
}

/** A complementary pair in the block's cone. */
function complementary(random, block) {
  const isPrimal = range(block.size).map((k) => k === 0 || random() < 0.5);
  const [x, s] = [true, false].map((side) =>
    isPrimal.map((primal) => (primal === side ? random.between(0.5, 2) : 0)),
  );
  if (block.kind === 'nonnegative') return [x, s];
  if (block.kind !== 'semidefinite') return [shaped(block, random.normal), shaped(block, () => 0)];
  const basis = randomBasis(random, block.size);
  return [withSpectrum(basis, x), withSpectrum(basis, s)];
}

/** Gives the block bounds around x, and returns their multipliers. */
function bound(random, block, x) {
  const side = shaped(block, () => random.pick([-1, 0, 0, 0, 0, 0, 0, 1]));
  block.lower = each(x, (v, i, j) => (at(side, i, j) > 0 ? v : (i + j) % 2 ? v - 1 : -Infinity));
  block.upper = each(x, (v, i, j) =>
    at(side, i, j) < 0 && (v !== 0 || block.kind === 'free') ? v : (i + j) % 3 ? v + 1 : Infinity,
  );
  return each(side, (sign, i, j) => (sign < 0 && at(block.upper, i, j) !== at(x, i, j) ? 0 : sign));
}

/** An operator on a matrix block, and the same as a plain function. */
function quadratic(random, n) {
  const [A, B] = [0, 1].map(() =>
    withSpectrum(
      randomBasis(random, n),
      range(n).map(() => random.pick([0, 1, 2])),
    ),
  );
  const sandwich = (left, right) => (X) => {
    const product = new Matrix(left).mmul(new Matrix(X)).mmul(right);
    return symmetric(n, (i, j) => (product.get(i, j) + product.get(j, i)) / 2);
  };
  const H = symmetric(n, () => random.pick([0, 1, 3]));
  const weigh = (X) => each(X, (v, i, j) => v * H[i][j]);
  return random.pick([
    [{ entrywise: H }, weigh],
    [{ kronecker: [A, B] }, sandwich(A, new Matrix(B))],
    [{ lyapunov: A }, sandwich(A, Matrix.eye(n))],
    [{ apply: (X, out) => X.forEach((v, k) => (out[k] = v * H[k % n][Math.floor(k / n)])) }, weigh],
  ]);
}

/** `features` may have bounds, inequalities, quadratic and leastSquares. */
export function plantedSdp(random, features = {}) {
  const kinds = [
    'semidefinite',
    ...range(random.below(3)).map(() => random.pick(['semidefinite', 'symmetric', 'nonnegative', 'free'])),
  ];
  const blocks = kinds.map((kind, b) => ({ kind, size: (b ? 1 : 3) + random.below(4) }));
  const pairs = blocks.map((block) => complementary(random, block));
  const [X, S] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const zero = plus(X, -1, X);
  const randomRow = () => blocks.map((block) => shaped(block, () => (random() < 0.6 ? random.normal() : 0)));
  const A = range(2 + random.below(8)).map(randomRow);
  const sides = A.map(() => (features.inequalities ? random.pick(['=', '>', '<', 'slack']) : '='));
  const y = sides.map((side) => ({ '=': random.normal(), '>': 1, '<': -0.5, slack: 0 })[side]);
  // A dependent row.
  for (const [list, item] of [
    [A, plus(A[0], 1, A[0])],
    [sides, sides[0]],
    [y, 0],
  ])
    if (X[0].length % 2) list.push(item);
  const values = A.map((row) => inner(row, X));
  const problem = {
    blocks,
    A,
    rowLower: values.map((v, k) => ({ '=': v, '>': v, '<': -Infinity, slack: v - 1 })[sides[k]]),
    rowUpper: values.map(
      (v, k) => ({ '=': v, '>': k % 2 ? Infinity : v + 2, '<': v, slack: v + 1 })[sides[k]],
    ),
  };
  const Z = features.bounds ? blocks.map((block, b) => bound(random, block, X[b])) : zero;

  const [Q, multiply] = features.quadratic ? quadratic(random, blocks[0].size) : [undefined, () => zero[0]];
  const B = features.leastSquares ? range(4).map(randomRow) : [];
  const target = B.map(random.normal);
  const misfit = (V) => B.map((row, k) => inner(row, V) - target[k]);
  const QOf = (V) => [multiply(V[0]), ...zero.slice(1)];
  const bend = (V) => misfit(V).reduce((sum, r, k) => plus(sum, r, B[k]), QOf(V));
  const C = plus(
    A.reduce((sum, row, k) => plus(sum, y[k], row), plus(S, 1, Z)),
    -1,
    bend(X),
  );
  const objectiveAt = (V) =>
    inner(C, V) + inner(V, QOf(V)) / 2 + misfit(V).reduce((sum, r) => sum + r * r, 0) / 2;
  Object.assign(problem, { C, Q }, features.leastSquares && { leastSquares: { B, target } });
  return { problem, objective: objectiveAt(X), objectiveAt, gradientAt: (V) => plus(C, 1, bend(V)) };
}

/** The largest violation, in absolute terms, of feasibility and of the gradient's equation. */
export function sdpViolation({ problem, gradientAt }, result) {
  const [X, S] = [result.X.map(plain), result.S.map(plain)];
  const Z = result.boundDuals?.map(plain) ?? plus(X, -1, X);
  const rest = problem.A.reduce(
    (sum, row, k) => plus(sum, -result.rowDuals[k], row),
    plus(plus(gradientAt(X), -1, S), -1, Z),
  );
  const outside = (value, lower = -Infinity, upper = Infinity) => Math.max(lower - value, value - upper);
  const inBlocks = problem.blocks.flatMap(({ kind, lower, upper }, b) => [
    ...(kind === 'semidefinite'
      ? [...eigenvalues(X[b]), ...eigenvalues(S[b])]
      : kind === 'nonnegative'
        ? [...X[b], ...S[b]]
        : S[b].flat().map((s) => -Math.abs(s))
    ).map((v) => -v),
    ...each(X[b], (v, i, j) => outside(v, lower && at(lower, i, j), upper && at(upper, i, j))).flat(),
  ]);
  const inRows = problem.A.map((row, k) => outside(inner(row, X), problem.rowLower[k], problem.rowUpper[k]));
  return Math.max(...rest.flat(2).map(Math.abs), ...inBlocks, ...inRows);
}

export const blocksOf = (result) => result.X.map(plain);
