// Problems that are cheap to solve but awkward in shape. Each maps a size to the work to be measured.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DenseMatrix, SparseCholesky, SparseMatrix } from '../../dist/lib/index.js';
import * as polycone from '../../dist/src/index.js';

const range = (n) => Array.from({ length: n }, (_, k) => k);
const wave = (n) => new Float64Array(n).map((_, k) => Math.sin(k * k + 1));
const ones = (n) => new Float64Array(n).fill(1);
/** Enough iterations to allocate all that a method needs. */
const BRIEF = { maxIterations: 4 };

/** `entries` lists [column, value] for a row. */
function sparse(rows, cols, entries) {
  const [i, j, values] = [[], [], []];
  for (let row = 0; row < rows; row++) {
    for (const [column, value] of entries(row)) {
      i.push(row);
      j.push(column);
      values.push(value);
    }
  }
  return SparseMatrix.fromTriplets(rows, cols, i, j, values);
}

function symmetric(n) {
  const matrix = new DenseMatrix(n, n);
  for (let j = 0; j < n; j++)
    for (let i = 0; i < n; i++) matrix.data[i + j * n] = i === j ? 1 : Math.sin(i * j + i + j);
  return matrix;
}

const weighted = (row, ...columns) => columns.map((column, k) => [column, 1.5 + Math.sin(row + k)]);
const polyhedron = (A) => ({ A, rowLower: 1, rowUpper: 2, lower: -5, upper: 5 });
const chain = (n) => polyhedron(sparse(n - 1, n, (i) => weighted(i, i, i + 1)));
const star = (n) => polyhedron(sparse(n - 1, n, (i) => weighted(i, 0, i + 1)));
const tall = (n) => ({
  A: sparse(n, 4, (i) => range(4).map((j) => [j, Math.sin(i * (j + 1))])),
  rowUpper: 1,
});
const wide = (n) => polyhedron(sparse(4, n, (i) => range(n).map((j) => [j, Math.sin(j * (i + 1))])));
const tridiagonal = (n) =>
  sparse(n, n, (i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < n).map((j) => [j, j === i ? 3 : -1]));

const graph = (vertices, count, ends) => ({ vertices, edges: Int32Array.from(range(count).flatMap(ends)) });
/** Numbered out of order, so that there is something to reorder. */
const path = (n) => graph(n, n - 1, (k) => [(7 * k) % n, (7 * k + 7) % n]);
const hub = (n) => graph(n, n - 1, (k) => [0, k + 1]);
const triangles = (n) => graph(3 * n, 3 * n, (k) => [k, k % 3 === 2 ? k - 2 : k + 1]);

/** Blocks of one order, each with a unit trace. */
function unitTraces(count, size) {
  const each = range(count * size);
  const [block, i] = [each.map((k) => Math.floor(k / size)), each.map((k) => k % size)];
  return {
    blocks: Array(count).fill(size),
    C: { block, i, j: i.map((k) => (k + 1) % size), value: wave(each.length) },
    A: { row: block, block, i, j: i, value: ones(each.length) },
    b: ones(count),
  };
}

const solving =
  (name, build, options = BRIEF) =>
  (n, _, limit) => {
    const problem = build(n);
    return () => polycone[name](problem, { ...options, ...limit });
  };
const program = (shape) => solving('solveLp', (n) => ({ ...shape(n), c: wave(shape === tall ? 4 : n) }));

const reading = (name, file, text) => (n, folder) => {
  writeFileSync(join(folder, file), text(n));
  return () => void polycone[name](join(folder, file));
};
const lines = (n, line) => `${range(n).map(line).join('\n')}\n`;
const order = (entries) => Math.round(Math.sqrt(entries));
const squareText = (n, mark) =>
  lines(n, (i) =>
    range(n)
      .map((j) => ((i * j) % 97) / 8)
      .join(mark),
  );

function bowl(x, g) {
  let sum = 0;
  for (let j = 0; j < x.length; j++) {
    sum += Math.exp(x[j]) - (2 + (j % 7)) * x[j];
    g[j] = Math.exp(x[j]) - (2 + (j % 7));
  }
  return sum;
}

/** The name, the smaller size, and the work. The size of a dense problem is its number of entries. */
export const CASES = [
  ['LP, a chain of rows', 2e4, program(chain)],
  ['LP, a column in every row', 2e4, program(star)],
  ['LP, 4 columns', 2e4, program(tall)],
  ['LP, 4 rows', 2e4, program(wide)],
  ['QP, tridiagonal', 2e4, solving('solveQp', (n) => ({ ...chain(n), Q: tridiagonal(n), c: wave(n) }))],
  ['projection, a chain of rows', 2e4, solving('project', (n) => ({ ...chain(n), point: wave(n) }))],
  ['projection, a column in every row', 2e4, solving('project', (n) => ({ ...star(n), point: wave(n) }))],
  [
    'minimize, bounds',
    1e5,
    solving('minimize', (n) => ({ objectiveAndGradient: bowl, x0: wave(n), upper: 1 })),
  ],
  [
    'minimize, 4 rows',
    2e4,
    solving('minimize', (n) => ({ ...wide(n), objectiveAndGradient: bowl, x0: wave(n) })),
  ],
  [
    'Cholesky, tridiagonal',
    1e5,
    (n) =>
      (
        (A) => () =>
          SparseCholesky.factor(A).dispose()
      )(tridiagonal(n)),
  ],
  ['SDP, blocks of order 3', 3e3, solving('solveSdp', (n) => unitTraces(n, 3))],
  ['SDP, one block', 5e4, solving('solveSdp', (n) => unitTraces(1, order(n)))],
  ['theta, separate triangles', 300, solving('lovaszTheta', triangles, {})],
  ['theta-plus, a star', 5e4, solving('lovaszTheta', (n) => ({ ...hub(order(n)), plus: true }))],
  ['binary QP bound', 5e4, solving('binaryQpBound', (n) => ({ Q: tridiagonal(order(n)) }))],
  ['correlation', 5e4, solving('nearestCorrelation', (n) => ({ matrix: symmetric(order(n)) }))],
  ['doubly nonnegative', 5e4, solving('nearestDoublyNonnegative', (n) => ({ matrix: symmetric(order(n)) }))],
  ['doubly stochastic', 4e5, solving('nearestDoublyStochastic', (n) => ({ matrix: symmetric(order(n)) }))],
  [
    'assignment',
    1e4,
    solving('quadraticAssignment', (n) => ({ A: symmetric(order(n)), B: tridiagonal(order(n)) })),
  ],
  ['separator, a path', 2e4, solving('vertexSeparator', path)],
  ['separator, a star', 2e4, solving('vertexSeparator', hub)],
  ['separator, separate triangles', 1e4, solving('vertexSeparator', triangles)],
  ['bandwidth, a path', 2e4, solving('reduceBandwidth', path)],
  ['bandwidth, a star', 2e4, solving('reduceBandwidth', hub)],
  ['bandwidth, separate triangles', 1e4, solving('reduceBandwidth', triangles)],
  [
    'model, one row at a time',
    1e4,
    (n) => () => {
      const model = new polycone.Model();
      const x = range(n).map((k) => model.variable(`x${k}`));
      for (let k = 1; k < n; k++) model.constrain(x[k].plus(x[k - 1]).atMost(1));
      model.minimize(x.reduce((sum, term) => sum.plus(term))).compile();
    },
  ],
  [
    'LP file, one long line',
    3e4,
    reading(
      'readProblem',
      'a.lp',
      (n) =>
        `min\n${range(n)
          .map((j) => `2 x${j}`)
          .join(' + ')}\nst\nx0 >= 1\nend\n`,
    ),
  ],
  [
    'MPS file, many rows',
    3e4,
    reading(
      'readProblem',
      'a.mps',
      (n) => `ROWS\n${lines(n, (i) => ` L r${i}`)}COLUMNS\n${lines(n, (i) => ` x${i} r${i} 1`)}ENDATA\n`,
    ),
  ],
  [
    'SDPA file, both triangles',
    3e4,
    reading(
      'readProblem',
      'a.dat-s',
      (n) =>
        `${n}\n${n}\n${'2 '.repeat(n)}\n${'1 '.repeat(n)}\n${lines(n, (k) => `${k + 1} ${k + 1} ${k % 2 ? '1 2' : '2 1'} 1`)}`,
    ),
  ],
  ['edge list, a named star', 3e4, reading('readGraph', 'a.edges', (n) => lines(n, (k) => `hub v${k}`))],
  ['CSV table', 1e5, reading('readTable', 'a.csv', (n) => squareText(order(n), ','))],
  [
    'QAPLIB file',
    1e5,
    reading('readAssignment', 'a.dat', (n) => `${order(n)}\n${squareText(order(n), ' ').repeat(2)}`),
  ],
];
