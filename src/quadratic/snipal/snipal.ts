// Li, Sun and Toh, "An asymptotically superlinearly convergent semismooth Newton augmented Lagrangian method for
// linear programming". The paper gives no values for its constants. Its tau / sigma^2 is the shift here.
import { flags, zeros } from '../../../lib/allocate.js';
import { type Vector, clip, combine, dot, normInf } from '../../../lib/vector.js';
import { type Rules, integer, oneOf } from '../../core/options.js';
import { semismoothNewton } from '../../iterative/semismooth-newton.js';
import { FACE_RULES, type FaceParameters } from '../../polyhedron/face-system.js';
import type { Program, Task } from '../../polyhedron/program.js';
import { LINEAR_SOLVERS, type LinearSolver, LinearSolvers } from './linear-solvers.js';
import { type StandardForm, standardForm } from './standard-form.js';
import { Subproblem } from './subproblem.js';

export interface SnipalParameters extends FaceParameters {
  linearSolver: LinearSolver | 'auto';
  /** The ADMM steps that give a cold solve its start. */
  admmSteps: number;
}

export const SNIPAL_RULES: Rules<SnipalParameters> = {
  ...FACE_RULES,
  linearSolver: oneOf('auto', ...LINEAR_SOLVERS),
  admmSteps: integer(100, 0),
};

/** ADMM's multiplier step, which may be anything below 2. */
const LONG_STEP = 1.8;
const ADMM_SHIFT = 1e-6;
const ADMM_REDUCTION = 1e-3;
/** ADMM's penalty follows |v| / |z| at this interval. */
const BALANCE_INTERVAL = 10;
const FIRST_SHIFT = 1e-3;
const MIN_SHIFT = 1e-14;
/** The penalty grows fast after a subproblem that took few Newton steps, and slowly after a hard one. */
const FAST_GROWTH = 5;
const SLOW_GROWTH = 1.5;
const EASY_STEPS = 10;
/** The penalty rests while the dual residual is below this share of the primal one. */
const MAX_LEAD = 0.01;
const NEWTON_PATIENCE = 50;
/** Beyond this many times |v| / |c|, the penalty would round v away. */
const MAX_REACH = 1e10;
const WARM_REACH = 100;
/** Outer iterations without a new least error, after which the method gives up. */
const PATIENCE = 60;

/** The paper's Algorithm 3. It leaves v in the center, and returns its last penalty. */
function warmUp(
  form: StandardForm,
  inner: Subproblem,
  solvers: LinearSolvers,
  { monitor, parameters }: Task<SnipalParameters>,
): number {
  const { center, v, y, unclipped } = inner;
  const system = {
    columns: flags(v.length),
    free: v.length,
    weights: zeros(v.length).fill(1),
    shift: ADMM_SHIFT,
  };
  const [change, pull] = [zeros(y.length), zeros(v.length)];
  let sigma = (1 + normInf(form.b)) / (1 + normInf(form.c));
  for (let k = 1; k <= parameters.admmSteps; k++) {
    inner.pose(sigma, ADMM_SHIFT);
    monitor.iterate('admm', inner.error);
    solvers.solve(solvers.choose(system), change, inner.residual, system, ADMM_REDUCTION);
    combine(y, 1, y, 1 / sigma, change);
    form.B.multiplyTransposed(pull, change);
    combine(pull, 1, pull, 1, v);
    combine(center, 1 - LONG_STEP, center, LONG_STEP, pull);
    if (k % BALANCE_INTERVAL !== 0) continue;
    combine(pull, 1, v, -1, unclipped);
    sigma *= clip(Math.sqrt(Math.sqrt(dot(v, v) / dot(pull, pull))) || 1, 1 / 3, 3);
  }
  center.set(v);
  return sigma;
}

export function solveBySnipal(program: Program, task: Task<SnipalParameters>): void {
  const { scope, monitor, referee, start, parameters } = task;
  const { rows: m, cols: n } = program.polyhedron.A;
  const form = standardForm(scope, program);
  const solvers = new LinearSolvers(scope, form.B, parameters.linearSolver, parameters);
  const { v, y } = form.extend(start.x ?? zeros(n), start.rowDuals ?? zeros(m));
  const inner = new Subproblem(form, solvers, v, y);
  const offer = (): boolean => referee.offerPoint(v.subarray(0, n), y.subarray(0, m));
  const change = (now: Vector, before: Vector): Vector => {
    const difference = zeros(now.length);
    combine(difference, 1, now, -1, before);
    return difference;
  };
  const reach = (): number => (1 + normInf(v)) / (normInf(form.c) || 1);

  try {
    const isWarm = start.x && start.rowDuals;
    let sigma = isWarm ? WARM_REACH * reach() : FAST_GROWTH * warmUp(form, inner, solvers, task);
    let shift = isWarm ? FIRST_SHIFT ** 2 : FIRST_SHIFT;
    for (let idle = 0, least = Infinity; idle < PATIENCE; idle++) {
      monitor.iterate('augmented-lagrangian', least);
      inner.pose(sigma, shift);
      const steps = semismoothNewton(inner, NEWTON_PATIENCE, () => monitor.iterate('newton', inner.error));
      const [move, rowMove] = [change(v, inner.center), change(y, inner.rowCenter)];
      if (
        offer() ||
        referee.offerFarkasRay(rowMove.subarray(0, m)) ||
        referee.offerDirection(move.subarray(0, n))
      )
        return;

      const primal = normInf(inner.residual) / (1 + normInf(v));
      const dual = normInf(move) / sigma / (1 + normInf(form.c));
      if (Math.max(primal, dual) < 0.9 * least) [idle, least] = [0, Math.max(primal, dual)];
      if (!inner.isDone) solvers.distrust();
      const growth = steps <= EASY_STEPS ? FAST_GROWTH : SLOW_GROWTH;
      if (dual > primal * MAX_LEAD) sigma = Math.min(growth * sigma, Math.max(sigma, MAX_REACH * reach()));
      shift = Math.max(shift / growth, MIN_SHIFT);
      inner.center.set(v);
    }
  } finally {
    offer();
  }
}
