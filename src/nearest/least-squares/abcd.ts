// Sun, Toh and Yang, "An efficient inexact ABCD method for least squares semidefinite programming". The bounds'
// multiplier Z sees the others only through R = G + A'y + S, so momentum acts on R and y.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine, indicesWhere, norm } from '../../../lib/vector.js';
import { symmetricSweep } from '../../iterative/gauss-seidel.js';
import { ConeDual, singleBlock } from '../cone-dual.js';
import { Momentum } from '../momentum.js';
import { RowBlock } from './row-block.js';
import { EQUALITY_PULL, type Task, allowedError, boundMultiplier, paceWatcher, rowTerms } from './task.js';

const MAX_NEWTON_STEPS = 10;

/** Minimizes over S and y from their extrapolated values, for the Z in the task's point. It leaves G + A'y + S in R. */
type Variant = (R: Vector, y: Vector, slack: number) => void;

/** ABCD-1: one symmetric Gauss-Seidel sweep. */
function sweeping({ scope, program, point }: Task): Variant {
  const { n, G, A, equalities, inequalities } = program;
  const { X, S, Z } = point;
  const cone = singleBlock(scope, n);
  const blocks = [inequalities, equalities]
    .filter((rows) => rows.length > 0)
    .map((rows) => new RowBlock(scope, program, rows));
  return (R, y, slack) => {
    combine(R, 1, R, 1, Z);
    for (const block of blocks) block.begin(y);
    const coneStep = (): void => {
      combine(S, 1, G, 1, Z);
      A.addAdjoint(S, 1, y);
      cone.project(S, X);
      combine(S, 1, X, -1, S);
      R.set(X);
      point.y.set(y);
    };
    symmetricSweep(
      coneStep,
      blocks.map((block) => () => block.minimize(R, y, slack)),
    );
    combine(R, 1, R, -1, Z);
  };
}

/** ABCD-2: Newton's method on S and y together. It takes the bounds of the rows exactly. */
function newton({ scope, program, point }: Task): Variant {
  const { n, G, A, equalities, unit } = program;
  const dual = new ConeDual(
    scope,
    n,
    A,
    rowTerms(
      program,
      indicesWhere(A.rows, () => true),
    ),
    unit,
  );
  for (const k of equalities) dual.pull[k] = EQUALITY_PULL;
  return (R, y, slack) => {
    combine(dual.C, 1, G, 1, point.Z);
    dual.anchor.set(y);
    dual.point.y.set(y);
    dual.evaluate();
    dual.solve(() => slack, MAX_NEWTON_STEPS);
    y.set(dual.point.y);
    point.y.set(y);
    point.X.set(dual.point.X);
    dual.coneMultiplier(point.S);
    combine(R, 1, point.X, -1, point.Z);
  };
}

export function abcd(task: Task, variants: readonly ('abcd-1' | 'abcd-2')[]): void {
  const { program, judge, monitor, point } = task;
  const area = program.G.length;
  const [state, move] = [zeros(area + program.A.rows), zeros(area + program.A.rows)];
  const [R, y] = [state.subarray(0, area), state.subarray(area)];
  y.set(point.y);
  combine(R, 1, program.G, 1, point.S);
  program.A.addAdjoint(R, 1, y);
  let distance = judge.error * program.unit;
  for (const phase of variants) {
    const step = (phase === 'abcd-1' ? sweeping : newton)(task);
    const momentum = new Momentum(state, area);
    const isSlow = phase === variants.at(-1) ? () => false : paceWatcher(judge);
    do {
      monitor.iterate(phase, judge.latest);
      state.set(momentum.ahead);
      boundMultiplier(program, point.Z, R);
      step(R, y, allowedError(task, distance, momentum.t));
      combine(move, 1, state, -1, momentum.ahead);
      distance = Math.min(norm(move.subarray(0, area)), judge.latest * (program.unit + norm(point.X)));
      momentum.advance(state);
      if (judge.isDue(monitor.iterations) && judge.offer(point, monitor.iterations)) return;
    } while (!isSlow());
  }
}
