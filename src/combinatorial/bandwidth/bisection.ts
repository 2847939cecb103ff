// Algorithm 6 of Jiang, Liu and Wen, "Lp-norm regularization algorithms for optimization over permutation
// matrices". A width is reached if an assignment that pays for each edge's excess over it costs nothing.
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { PolyconeError } from '../../../lib/errors.js';
import { withScope } from '../../../lib/scope.js';
import { LpPath } from '../assignment/lp-path.js';
import { Incumbent, Search } from '../assignment/search.js';
import type { Layouts } from './layouts.js';

/** A step costs n^3, and a solve takes thousands: hours at this size. */
const MAX_VERTICES = 2000;
/** A failure proves nothing, and on a symmetric graph each path differs. So the last width is tried again. */
const RETRIES = 3;

function fitByLpPath(layouts: Layouts, A: DenseMatrix, width: number): void {
  const n = A.rows;
  const [B, C] = [new DenseMatrix(n, n), new DenseMatrix(n, n)];
  for (let j = 0; j < n; j++)
    for (let i = 0; i < n; i++) B.data[i + j * n] = Math.max(Math.abs(i - j) - width, 0);
  const incumbent = new Incumbent({ n, A, B, C, sign: 1 }, layouts.position, 0);
  try {
    withScope((scope) =>
      new LpPath(new Search(scope, incumbent, layouts.random, (phase) => layouts.iterate(phase))).follow(),
    );
  } finally {
    layouts.offer(incumbent.best.permutation);
  }
}

export function bisectWidth(layouts: Layouts): void {
  const { vertices: n, starts, neighbours } = layouts.graph;
  if (n > MAX_VERTICES)
    throw new PolyconeError(
      'TOO_LARGE',
      `The method lp is dense, and takes up to ${MAX_VERTICES} vertices, not ${n}. Use auto.`,
    );
  const A = new DenseMatrix(n, n);
  for (let v = 0; v < n; v++)
    for (let p = starts[v]; p < starts[v + 1]; p++) A.data[neighbours[p] + v * n] = 1;
  layouts.classicOrder();
  for (let failed = layouts.levels.bound - 1; layouts.width - failed > 1;) {
    const width = Math.floor((failed + layouts.width) / 2);
    fitByLpPath(layouts, A, width);
    if (layouts.width > width) failed = width;
  }
  for (let left = RETRIES; left > 0 && layouts.gap > 0; left--) fitByLpPath(layouts, A, layouts.width - 1);
}
