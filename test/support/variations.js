// Ways to restate a planted problem that leave its answer as it is.
import { range } from './helpers.js';
import { rescaled } from './planted.js';

export const shuffled = (random, n) =>
  range(n)
    .map((k) => [random(), k])
    .sort(([a], [b]) => a - b)
    .map(([, k]) => k);

const picked = (list, order) => order.map((k) => list[k]);
export const reordered = (matrix, order) => picked(matrix, order).map((row) => picked(row, order));
const deepTimes = (data, factor) =>
  typeof data === 'number' ? factor * data : data?.map((part) => deepTimes(part, factor));

function withRows(planted, rows) {
  const { A, rowLower, rowUpper } = planted.problem;
  const changed = { A: picked(A, rows), rowLower: picked(rowLower, rows), rowUpper: picked(rowUpper, rows) };
  return { ...planted, problem: { ...planted.problem, ...changed } };
}

const duplicated = (random, planted) =>
  withRows(
    planted,
    range(planted.problem.A.length).flatMap((k) => range(1 + random.below(3)).fill(k)),
  );

function flipped(_, planted) {
  const negated = ['c', 'C', 'Q']
    .filter((name) => planted.problem[name])
    .map((name) => [name, deepTimes(planted.problem[name], -1)]);
  return {
    ...planted,
    objective: -planted.objective,
    problem: { ...planted.problem, ...Object.fromEntries(negated), sense: 'maximize' },
  };
}

/** For the cases of planted.js. */
export const VECTOR_VARIATIONS = {
  permuted(random, planted) {
    const { c, Q, A, lower, upper } = planted.problem;
    const order = shuffled(random, c.length);
    const changed = {
      c: picked(c, order),
      Q: Q && reordered(Q, order),
      A: A.map((row) => picked(row, order)),
      lower: picked(lower, order),
      upper: picked(upper, order),
    };
    return withRows({ ...planted, problem: { ...planted.problem, ...changed } }, shuffled(random, A.length));
  },
  // Units differ by up to 2^20.
  rescaled: (random, planted) => rescaled(random, planted, 10),
  duplicated,
  flipped,
};

/** For the linear cases of planted-sdp.js, without entry bounds. */
export const SDP_VARIATIONS = {
  permuted(random, planted) {
    const { blocks, C, A } = planted.problem;
    const [order, inside] = [
      shuffled(random, blocks.length),
      blocks.map(({ size }) => shuffled(random, size)),
    ];
    const move = (data) =>
      order.map((b) => (typeof data[b][0] === 'number' ? picked : reordered)(data[b], inside[b]));
    const problem = { ...planted.problem, blocks: picked(blocks, order), C: move(C), A: A.map(move) };
    return withRows({ ...planted, problem }, shuffled(random, A.length));
  },
  rescaled(random, { problem, objective }) {
    const { blocks, C, A, rowLower, rowUpper } = problem;
    const factor = () => 10 ** random.between(-3, 3);
    const [units, rows, cost] = [blocks.map(factor), A.map(factor), factor() * factor()];
    const times = (data, by) => data.map((block, b) => deepTimes(block, by * units[b]));
    const sides = (list) => list.map((side, k) => side * rows[k]);
    const changed = {
      C: times(C, cost),
      A: A.map((row, k) => times(row, rows[k])),
      rowLower: sides(rowLower),
      rowUpper: sides(rowUpper),
    };
    return { problem: { ...problem, ...changed }, objective: cost * objective, objectiveUnit: cost };
  },
  duplicated,
  flipped,
};
