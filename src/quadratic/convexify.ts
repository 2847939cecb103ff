// A method for convex programs reaches a local solution of a nonconvex one through proximal steps: it solves the
// program with tau |x - center|^2 / 2 added, for a tau that makes it convex, and moves the center to the answer.
import { zeros } from '../../lib/allocate.js';
import { type Csc, Triplets, times } from '../../lib/csc.js';
import { withScope } from '../../lib/scope.js';
import { combine, dot, filled, normInf } from '../../lib/vector.js';
import type { Start } from '../core/fields.js';
import { Judge } from '../polyhedron/judge.js';
import { keepFor } from '../polyhedron/program.js';
import { isConvex } from './convexity.js';
import type { Method } from './methods.js';

/** tau is sought by doubling from this share of Q's largest row sum, which is always enough. */
const FIRST_SHARE = 2 ** -20;
/** Each step is solved this much more tightly than the whole. */
const TIGHTENING = 0.01;
/** Steps without a lower objective, after which it gives up. */
const PATIENCE = 20;

function shifted(Q: Csc, tau: number): Csc {
  const sum = new Triplets();
  for (let j = 0; j < Q.cols; j++) {
    sum.add(j, j, tau);
    for (let p = Q.columnStarts[j]; p < Q.columnStarts[j + 1]; p++) sum.add(Q.rowIndices[p], j, Q.values[p]);
  }
  return sum.toCsc(Q.rows, Q.cols);
}

export function convexified(method: Method): Method {
  return (program, task) => {
    const { c, Q } = program;
    if (!Q) return method(program, task);
    const rowSums = zeros(c.length);
    times(Q, filled(c.length, 1), undefined, rowSums);
    let tau = Math.max(FIRST_SHARE * normInf(rowSums), Number.MIN_VALUE);
    while (!isConvex(shifted(Q, tau))) tau *= 2;
    const convex = { ...program, Q: shifted(Q, (tau *= 1.1)), c: zeros(c.length) };
    const tolerance = TIGHTENING * task.tolerance;

    let start: Start = task.start;
    for (let idle = 0, least = Infinity; idle < PATIENCE; idle++) {
      const center = start.x ?? zeros(c.length);
      combine(convex.c, 1, c, -tau, center);
      const referee = new Judge(convex, tolerance);
      withScope((scope) =>
        method(convex, { ...task, scope, keep: keepFor(scope), referee, tolerance, start }),
      );
      const ray = referee.infeasibility?.certificate.rowDuals;
      if (ray || !referee.best) return void (ray && task.referee.offerFarkasRay(ray));
      const { x, rowDuals } = (start = referee.best);
      const move = x.map((value, j) => value - center[j]);
      if (task.referee.offerPoint(x, rowDuals) || task.referee.offerDirection(move)) return;
      const objective = dot(c, x) + dot(times(Q, x), x) / 2;
      if (objective < least) [idle, least] = [0, objective];
    }
  };
}
