// An infeasible primal-dual predictor-corrector method. The rules for centering and step lengths are those of
// Toh, Todd and Tutuncu, "SDPT3: a MATLAB software package for semidefinite programming".
import type { Scope } from '../../../lib/scope.js';
import { norm } from '../../../lib/vector.js';
import { SparseMap } from '../constraint-map.js';
import { type Candidate, type Estimate, RUNAWAY } from '../estimate.js';
import type { SdpProgram } from '../program.js';
import { areSparse } from '../scaling.js';
import { SdpTask } from '../task.js';
import { countBoundedEntries, withBoundsAsRows } from './bounds-as-rows.js';
import { Directions } from './directions.js';
import { InteriorPoint, type Steps } from './point.js';

/** The Schur complement is dense, and takes 2 GB at this order. */
const MAX_ROWS = 16_000;
const SCHUR_BYTES = 9;
/** Sizes of the first X and S, for data of unit size. A start that is too small fails, so a larger one follows. */
const STARTS = [10, 1e4];
/** On ill-posed problems rounding decides how far a path gets, so those up to this size get more tries. */
const FURTHER_STARTS = [1e5, 3e3];
const SMALL_ROWS = 200;
const SMALL_ENTRIES = 1e4;
const MAX_ITERATIONS = 100;
/** Iterations without a new least error or mu, before a start is given up. */
const PATIENCE = 8;

export function schurOrder(program: SdpProgram): number {
  return program.A.rows + (program.leastSquares?.B.rows ?? 0) + countBoundedEntries(program);
}

export function schurBytes(program: SdpProgram): number {
  return SCHUR_BYTES * schurOrder(program) ** 2;
}

export function interiorPointObstacle(program: SdpProgram): string | undefined {
  if (program.Q) return 'it has a Q';
  if (!areSparse([program.A, program.leastSquares?.B ?? program.A]))
    return 'its constraints are large and given only as functions';
  const rows = schurOrder(program);
  return rows > MAX_ROWS ? `it has ${rows} rows and entry bounds, and the limit is ${MAX_ROWS}` : undefined;
}

function within(steps: Steps, share: number): Steps {
  return [Math.min(1, share * steps[0]), Math.min(1, share * steps[1])];
}

/** One predictor and corrector. `last` holds the previous steps, which say how boldly to go. */
function takeStep(point: InteriorPoint, directions: Directions, last: Steps, allowed: number): Steps {
  const mu = point.mu();
  directions.linearize(mu || Number.EPSILON);
  directions.solve(0, false, Infinity);
  const predicted = within(point.longestSteps(directions, 0.1), 0.9 + 0.09 * Math.min(...last));
  const shorter = Math.min(...predicted);
  const centering = Math.min(1, (point.mu(directions, predicted) / mu || 0) ** Math.max(1, 3 * shorter ** 2));
  directions.solve(centering * mu, true, allowed);
  return point.move(directions, within(point.longestSteps(directions, 0.01), 0.9 + 0.09 * shorter));
}

/** An iterate that has run far away is nearly a ray. */
function lookForRays(task: SdpTask, point: InteriorPoint, { excess }: Estimate): void {
  if (!(excess > RUNAWAY)) return;
  task.tryFarkasRay(point.y);
  if (!task.isDone) task.tryDirection(point.x);
}

function followPath(task: SdpTask, point: InteriorPoint, directions: Directions): void {
  let best: Pick<Candidate, 'x' | 'y' | 'S'> | undefined;
  let [least, leastResidual, idle] = [Infinity, Infinity, 0];
  let steps: Steps = [0, 0];
  try {
    for (let k = 0; k < MAX_ITERATIONS && idle < PATIENCE; k++) {
      const estimate = task.assess(point);
      if (!task.isDone) lookForRays(task, point, estimate);
      if (task.isDone || Number.isNaN(estimate.error)) return;
      const rows = norm(task.estimator.rowResidual);
      const residual = Math.max(rows, estimate.movement, point.mu());
      idle =
        estimate.error < 0.9 * least || residual < 0.9 * leastResidual || estimate.excess > 1 ? 0 : idle + 1;
      leastResidual = Math.min(leastResidual, residual);
      if (estimate.error < Math.max(least, task.goal))
        [least, best] = [estimate.error, { x: point.x.slice(), y: point.y.slice(), S: point.S.slice() }];
      task.iterate('interior', estimate);
      const wanted = Math.max(0.01 * Math.min(estimate.error, 1), 0.1 * task.goal);
      steps = takeStep(
        point,
        directions,
        steps,
        Math.max(0.1 * rows, (wanted * rows) / estimate.innerError || 0, Number.EPSILON),
      );
      if (Math.max(...steps) < 1e-6) return;
    }
  } finally {
    if (best && !task.isDone) task.offer(best);
  }
}

export function interiorPoint(scope: Scope, outer: SdpTask): void {
  const referee = withBoundsAsRows(outer.judge);
  const task =
    referee === outer.judge ? outer : new SdpTask(referee, outer.monitor, outer.parameters, outer.seed);
  const point = new InteriorPoint(scope, task.form, task.form.A as SparseMap);
  const isSmall = point.y.length <= SMALL_ROWS && point.x.length <= SMALL_ENTRIES;
  for (const size of isSmall ? [...STARTS, ...FURTHER_STARTS] : STARTS) {
    point.start(size, size);
    followPath(task, point, new Directions(point));
    outer.isDone = task.isDone;
    if (task.isDone || outer.judge.error <= outer.judge.tolerance) return;
  }
}
