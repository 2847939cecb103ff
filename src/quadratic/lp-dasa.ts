// Davis and Hager, "A sparse proximal implementation of the LP dual active set algorithm". A proximal step is
// the projection of x - c / epsilon, which DASA computes. Inequalities carry no slack variable there: a row is
// dropped when its multiplier reaches zero, which is the paper's equation dropping. Presolve turns column
// singletons into such rows.
import { copyOf, zeros } from '../../lib/allocate.js';
import { checkDeadline } from '../../lib/runtime.js';
import { combine, normInf } from '../../lib/vector.js';
import { type Rules, flag, oneOf } from '../core/options.js';
import { FACE_RULES, type FaceParameters } from '../polyhedron/face-system.js';
import type { Program, Task } from '../polyhedron/program.js';
import { slideAlongFace } from './face-slide.js';
import { finishFinitely } from './finite-dasa.js';
import { ProximalSteps } from './proximal-steps.js';

export interface LpDasaParameters extends FaceParameters {
  /** The second-order update follows each proximal step by moving to the end of its face. */
  proximalUpdate: 'first-order' | 'second-order';
  /** Finish with the finite form of the method, once the proximal steps are close. */
  finiteFinish: boolean;
}

export const LP_DASA_RULES: Rules<LpDasaParameters> = {
  ...FACE_RULES,
  proximalUpdate: oneOf('first-order', 'second-order'),
  finiteFinish: flag(false),
};

/** A step this many times longer than x leaves nothing of x. */
const MAX_REACH = 1e12;
/** From an earlier solution the first step is this long against x, so that one or two steps suffice. */
const WARM_REACH = 300;
const MAX_STEPS = 100;
/** The finite form takes over when the dual residual is this small against c. */
const FINISH_BELOW = 1e-5;

/** The paper's first 1 / epsilon and its growth, by the number of rows. */
function schedule(rows: number): [first: number, growth: number] {
  return rows < 100 ? [64, 16] : rows < 2500 ? [8, 8] : [1, 4];
}

export function solveByLpDasa(program: Program, task: Task<LpDasaParameters>): void {
  const { referee, parameters, start } = task;
  const steps = new ProximalSteps(program, task);
  const { x, y } = steps;
  const [center, move] = [copyOf(x), zeros(x.length)];
  const costSize = normInf(program.c) || 1;
  const reach = (): number => (1 + normInf(x)) / costSize;
  const [first, growth] = schedule(y.length);

  steps.run(() => {
    if (start.x && start.rowDuals) steps.repriceFace();
    let step = start.x && start.rowDuals ? WARM_REACH * reach() : first;
    for (let k = 0; k < MAX_STEPS && steps.project(center, step); k++) {
      checkDeadline();
      combine(move, 1, x, -1, center);
      if (referee.offerPoint(x, y) || (k > 0 && referee.offerDirection(move))) return;
      const isClose = normInf(move) <= FINISH_BELOW * step * costSize;
      if (parameters.finiteFinish && isClose && finishFinitely(steps)) return;
      if (parameters.proximalUpdate === 'second-order' && slideAlongFace(steps)) return;
      center.set(x);
      step = Math.min(growth * step, MAX_REACH * reach());
    }
  });
}
