// Cui, Liang, Sun and Toh, "On degenerate doubly nonnegative projection problems".
import { positivePart } from '../../../lib/entrywise.js';
import type { SemidefiniteProjector } from '../../../lib/semidefinite-projector.js';
import { combine } from '../../../lib/vector.js';
import { Penalty } from '../../iterative/penalty.js';
import { singleBlock } from '../cone-dual.js';
import { type Task, paceWatcher } from '../least-squares/task.js';
import { Momentum } from '../momentum.js';
import { NOISE, Subproblem } from './subproblem.js';

const FIRST_SIGMA = 100;
/** CG needs about the root of this many steps. */
const MAX_SIGMA = 1e5;
/** In tolerances. The infeasibility overstates the judge's error by about this. */
const FEASIBLE = 2;
const EASY_STEPS = 3;
const MAX_IDLE_ROUNDS = 20;

/** Accelerated proximal gradient on the dual, with Z eliminated. Returns whether the solve is over. */
function accelerate(
  { program, judge, monitor, point }: Task,
  cone: SemidefiniteProjector,
  isSlow: () => boolean,
): boolean {
  const { G } = program;
  const { X, S, Z } = point;
  const momentum = new Momentum(S);
  const { ahead } = momentum;
  do {
    monitor.iterate('apg', judge.latest);
    positivePart(Z, -1, G, -1, ahead);
    combine(X, -1, G, -1, Z);
    cone.project(X, S);
    combine(X, 1, S, -1, X);
    momentum.advance(S);
    if (judge.isDue(monitor.iterations) && judge.offer(point, monitor.iterations)) return true;
  } while (!isSlow());
  return false;
}

function multiplierSteps(task: Task, cone: SemidefiniteProjector): void {
  const { judge, monitor, point } = task;
  const subproblem = new Subproblem(task, cone);

  for (let sigma = FIRST_SIGMA, idle = 0; idle < MAX_IDLE_ROUNDS;) {
    monitor.iterate('alm', judge.latest);
    const [least, previous] = [judge.error, subproblem.infeasibility];
    const steps = subproblem.solve(sigma, () => monitor.iterate('newton', judge.latest));
    if (judge.offer(point, monitor.iterations)) return;
    idle = judge.error < 0.99 * least || subproblem.infeasibility < 0.9 * previous ? 0 : idle + 1;
    // Once X is feasible enough, only the noise of a high penalty is left, and a low one clears it.
    const isFeasible = subproblem.infeasibility <= FEASIBLE * judge.tolerance;
    const maxSigma = isFeasible ? Math.max(1, judge.tolerance / (2 * NOISE * Number.EPSILON)) : MAX_SIGMA;
    const difficulty = !subproblem.isSolved ? 'unsolved' : steps <= EASY_STEPS ? 'easy' : 'hard';
    sigma = Math.min(
      Penalty.afterSubproblem(sigma, subproblem.infeasibility / previous, difficulty),
      maxSigma,
    );
  }
}

export function apg(task: Task): void {
  accelerate(task, singleBlock(task.scope, task.program.n), () => false);
}

export function alm(task: Task): void {
  const cone = singleBlock(task.scope, task.program.n);
  const isSlow = paceWatcher(task.judge);
  const isOver = (): boolean => task.monitor.iterations >= task.parameters.warmIterations || isSlow();
  if (!accelerate(task, cone, isOver)) multiplierSteps(task, cone);
}

/** With restarts the gradient method is usually the faster one to the end, so it is left only when it lags. */
export function auto(task: Task): void {
  const cone = singleBlock(task.scope, task.program.n);
  if (accelerate(task, cone, paceWatcher(task.judge))) return;
  task.monitor.method = 'alm';
  multiplierSteps(task, cone);
}
