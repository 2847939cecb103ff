// The papers' test problems for projections onto semidefinite cones.
import { DenseMatrix } from '../../dist/lib/index.js';
import { relaxAssignment } from '../../dist/src/combinatorial/relaxations/assignment.js';
import { RowList } from '../../dist/src/combinatorial/relaxations/row-list.js';
import { readAssignment, readBinaryQp } from '../../dist/src/index.js';

export function symmetric(n, entry) {
  const matrix = new DenseMatrix(n, n);
  for (let j = 0; j < n; j++)
    for (let i = j; i < n; i++) matrix.data[i + j * n] = matrix.data[j + i * n] = entry(i, j);
  return matrix;
}

export const hankel = (n) => symmetric(n, (i, j) => (i + j < n ? -(i + j + 1) : i + j + 2 - n));

/** The relaxation of a Biq Mac file, with minus its cost as the matrix. `isExtended` adds three rows for each pair. */
export function binaryRelaxation(path, isExtended) {
  const Q = readBinaryQp(path).Q.toArray();
  const list = new RowList().between(1).plus(1, 0, 0);
  for (let j = 1; j <= Q.length; j++) {
    list.between(0).plus(1, j, j).plus(-1, 0, j);
    for (let i = 1; isExtended && i < j; i++) {
      for (const k of [i, j]) list.between(0, Infinity).plus(1, 0, k).plus(-1, i, j);
      list.between(-1, Infinity).plus(1, i, j).plus(-1, 0, i).plus(-1, 0, j);
    }
  }
  // The files hold the linear term on the diagonal.
  const matrix = symmetric(Q.length + 1, (i, j) =>
    i === j ? 0 : j === 0 ? -Q[i - 1][i - 1] / 4 : -Q[i - 1][j - 1] / 2,
  );
  return { matrix, ...list.rows };
}

export function assignmentRelaxation(path) {
  const [A, B] = ['A', 'B'].map((name) => readAssignment(path)[name]);
  const {
    C,
    A: rows,
    rowLower,
    rowUpper,
  } = relaxAssignment({ n: A.rows, A, B, C: new DenseMatrix(A.rows, A.rows), sign: 1 }).problem;
  return {
    matrix: new DenseMatrix(
      C.rows,
      C.rows,
      C.data.map((entry) => -entry),
    ),
    A: rows,
    rowLower,
    rowUpper,
  };
}
