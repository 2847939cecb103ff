// The primal simplex method from an earlier solution, for linear and convex quadratic programs. It is quick when
// that solution is a few pivots away, and leaves everything else, such as proofs of infeasibility, to others.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, combine, normInf } from '../../../lib/vector.js';
import type { Program, Task } from '../../polyhedron/program.js';
import { MAX_SUPERBASICS, Walk } from './walk.js';

/** The relative slope and violation that count as zero. */
interface Allowance {
  readonly slope: number;
  readonly violation: number;
}

/** The second applies if the referee refuses the first answer. */
const ALLOWANCES: readonly Allowance[] = [
  { slope: 1e-11, violation: 1e-10 },
  { slope: 1e-14, violation: 1e-13 },
];
/** That is two or three times the work of a cold solve, which the first basis of a sequence is worth. */
export const MAX_STEPS = 1500;
/** A start this near the last point is that point, up to the tidying of the result. */
const SAME_POINT = 1e-9;
/** Further steps on one face, after its minimum has been reached once, remove only rounding. */
const MAX_POLISHES = 2;

function isAt(walk: Walk, x: Vector): boolean {
  const difference = zeros(x.length);
  combine(difference, 1, x, -1, walk.x);
  return walk.point.isSound && normInf(difference) <= SAME_POINT * normInf(x);
}

function becomeFeasible(walk: Walk, { monitor }: Task<unknown>, allowed: Allowance): boolean {
  for (let violation; (violation = walk.aimAtFeasibility(allowed.violation)) !== 0;) {
    monitor.iterate('feasibility', violation);
    const entering = walk.steepest(ALLOWANCES[0].slope * walk.price());
    if (entering < 0) return false;
    walk.release(entering);
    if (!walk.step() || !walk.point.isSound) return false;
  }
  return true;
}

function descend(walk: Walk, { monitor, referee }: Task<unknown>, allowed: Allowance): boolean {
  for (let steps = 0, polishes = 0; walk.point.isSound; steps++) {
    const size = walk.price();
    if (steps === 0 && walk.countFalling(allowed.slope * size) > MAX_STEPS / 2) break;
    const onFace = walk.superbasicSlope;
    const isFlat = onFace <= allowed.slope * size;
    const entering = isFlat || walk.isSettled ? walk.steepest(Math.max(allowed.slope * size, onFace)) : -1;
    polishes = entering >= 0 ? 0 : polishes + Number(walk.isSettled);
    if (entering < 0 && (isFlat || polishes > MAX_POLISHES)) return true;
    if (entering >= 0 && !walk.canRelease) break;
    monitor.iterate('simplex', Math.max(onFace, entering < 0 ? 0 : Math.abs(walk.z[entering])) / size);
    if (entering >= 0) walk.release(entering);
    if (walk.step()) continue;
    referee.offerDirection(walk.direction());
    walk.park();
    break;
  }
  return false;
}

/** With Q, every entry strictly between its bounds and outside the basis may have to become superbasic. */
function hasWideFace({ point: { v, lower, upper, isBasic } }: Walk): boolean {
  let count = 0;
  for (let k = 0; k < v.length; k++) if (!isBasic[k] && v[k] > lower[k] && v[k] < upper[k]) count++;
  return count > MAX_SUPERBASICS;
}

/** Returns whether the referee has accepted an answer. */
function pivot(walk: Walk, c: Vector, task: Task<unknown>): boolean {
  const { point } = walk;
  for (const allowed of ALLOWANCES) {
    point.settle();
    if (!becomeFeasible(walk, task, allowed)) break;
    walk.aimAt(c);
    if (!descend(walk, task, allowed)) break;
    point.settle();
    if (task.referee.offerPoint(walk.x, walk.y)) return true;
    point.refactor();
    walk.park();
    if (!point.isSound) break;
  }
  return false;
}

export function solveBySimplex(program: Program, task: Task<unknown>): void {
  const { polyhedron, c, Q } = program;
  const { start, referee } = task;
  if (!start.x || !start.rowDuals) return;
  const walk = task.keep('simplex', (scope) => new Walk(scope, polyhedron.A, Q));
  const isResumed = isAt(walk, start.x);
  walk.point.setBounds(polyhedron);
  if (!isResumed) walk.startAt(program, start.x, start.rowDuals);
  if (!walk.point.isSound || (Q && !isResumed && hasWideFace(walk))) return;
  let isAccepted = false;
  try {
    isAccepted = pivot(walk, c, task);
  } finally {
    if (!isAccepted) referee.offerPoint(walk.x, walk.y);
  }
}
