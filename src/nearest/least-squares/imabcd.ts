// Cui, Sun and Toh, "Computing the best approximation over the intersection of a polyhedral set and the doubly
// nonnegative cone". The blocks are (y, S) for the equalities and the cone, and (z, Z) for the inequalities and
// the entry bounds. The first sees the second only through D = B'z + Z, so momentum acts on D, z and y.
import { zeros } from '../../../lib/allocate.js';
import { combine, gather, norm, scatter } from '../../../lib/vector.js';
import { restricted } from '../../semidefinite/constraint-map.js';
import { ConeDual } from '../cone-dual.js';
import { Momentum } from '../momentum.js';
import { InequalityBlock } from './inequality-block.js';
import { EQUALITY_PULL, type Task, allowedError, rowTerms } from './task.js';

const MAX_NEWTON_STEPS = 10;
/** The second block's residual overstates its error, since inequalities tend to overlap. */
const SECOND_SLACK = 4;

export function imabcd(task: Task): void {
  const { scope, program, judge, monitor, point, parameters } = task;
  const { n, G, A, equalities, inequalities, unit } = program;
  const first = new ConeDual(scope, n, restricted(A, equalities), rowTerms(program, equalities), unit);
  const second = new InequalityBlock(scope, program);
  first.pull.fill(EQUALITY_PULL);

  const [state, given] = [zeros(n * n + A.rows), zeros(n * n)];
  const D = state.subarray(0, n * n);
  const [z, y] = [
    state.subarray(n * n, n * n + inequalities.length),
    state.subarray(n * n + inequalities.length),
  ];
  gather(point.y, equalities, y);
  gather(point.y, inequalities, z);
  D.set(point.Z);
  second.B.addAdjoint(D, 1, z);
  const momentum = new Momentum(state, n * n);

  for (let distance = judge.error * unit; ;) {
    monitor.iterate('imabcd', judge.latest);
    state.set(momentum.ahead);
    const slack = allowedError(task, distance, momentum.t);

    combine(first.C, 1, G, 1, D);
    first.anchor.set(y);
    first.point.y.set(y);
    first.evaluate();
    first.solve(() => slack, MAX_NEWTON_STEPS);
    y.set(first.point.y);

    combine(given, 1, first.point.X, -1, D);
    if (parameters.split) second.splitStep(given, z, point.Z, D);
    else second.minimize(given, z, point.Z, SECOND_SLACK * slack);
    D.set(point.Z);
    second.B.addAdjoint(D, 1, z);

    combine(given, 1, D, -1, momentum.ahead.subarray(0, n * n));
    distance = Math.min(norm(given), judge.latest * (unit + norm(first.point.X)));
    momentum.advance(state);
    if (!judge.isDue(monitor.iterations)) continue;
    scatter(point.y, equalities, y);
    scatter(point.y, inequalities, z);
    if (judge.offer({ ...point, X: first.point.X, S: first.coneMultiplier(point.S) }, monitor.iterations))
      return;
  }
}
