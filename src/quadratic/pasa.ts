// PASA and NPASA on a linear or quadratic program, which need not be convex.
import { flags, zeros } from '../../lib/allocate.js';
import { type Csc, diagonalOf } from '../../lib/csc.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { IncompleteCholesky } from '../../lib/preconditioners.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, normInf } from '../../lib/vector.js';
import { type Rules, oneOf } from '../core/options.js';
import { CgDescent, type Preconditioner } from '../nonlinear/cg-descent.js';
import { Descent, type Goal } from '../nonlinear/descent.js';
import { FeasibleSet, PASA_RULES, type PasaParameters } from '../nonlinear/feasible-set.js';
import { Line } from '../nonlinear/line.js';
import { createNewton } from '../nonlinear/newton/create.js';
import { quadraticObjective } from '../nonlinear/objective.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import type { Program, Referee, Task } from '../polyhedron/program.js';
import { type Scaling, equilibrate, powerOfTwo, withScaling } from './scaling.js';

export interface QuadraticPasaParameters extends PasaParameters {
  /** For the conjugate gradient steps of a QP that has bounds only. */
  preconditioner: 'none' | 'incomplete-cholesky';
}

export const QUADRATIC_PASA_RULES: Rules<QuadraticPasaParameters> = {
  ...PASA_RULES,
  preconditioner: oneOf('none', 'incomplete-cholesky'),
};

/** The referee first hears of a point when E has fallen to this many tolerances, and again at each further fall. */
const FIRST_OFFER = 100;
const OFFER_FACTOR = 0.3;
/** A degenerate face overstates E, so a point is also offered after this many steps. */
const OFFER_INTERVAL = 20;

function incompleteCholesky(scope: Scope, Q: Csc, { lower, upper }: Polyhedron): Preconditioner {
  const factor = new IncompleteCholesky(new NativeMatrix(scope, Q));
  const free = flags(Q.cols);
  return {
    refresh(x) {
      for (let j = 0; j < x.length; j++) free[j] = Number(lower[j] < x[j] && x[j] < upper[j]);
      factor.factor(free);
    },
    apply(out, r) {
      out.set(r);
      factor.solveInPlace(out);
    },
  };
}

class RefereedGoal implements Goal {
  private offerBelow = Infinity;
  private steps = 0;

  constructor(
    private readonly line: Line,
    private readonly referee: Referee,
    private readonly tolerance: number,
  ) {}

  isReached(leaveSaddle: () => boolean): boolean {
    const { g, globalError } = this.line.current;
    const isDue = globalError <= Math.min(this.offerBelow, FIRST_OFFER * this.tolerance * (1 + normInf(g)));
    if (!isDue)
      return ++this.steps % OFFER_INTERVAL === 0 && globalError < 1e-3 && !leaveSaddle() && this.offer();
    this.offerBelow = OFFER_FACTOR * globalError;
    // The gradient has been updated step by step, and has gathered rounding.
    this.line.refresh();
    if (!leaveSaddle()) return this.offer();
    this.offerBelow = Infinity;
    return false;
  }

  isEndless(direction: Vector): boolean {
    this.offer();
    return this.referee.offerDirection(direction);
  }

  offer(): boolean {
    return this.referee.offerPoint(this.line.current.x, this.line.region.rowDuals());
  }
}

function run(
  method: 'pasa' | 'npasa',
  { polyhedron, c, Q }: Program,
  task: Task<QuadraticPasaParameters>,
): void {
  const { scope, monitor, referee, tolerance, start, parameters } = task;
  const set = new FeasibleSet(task.keep, polyhedron, tolerance, parameters);
  const line = new Line(quadraticObjective(scope, c, Q), set.region);
  const goal = new RefereedGoal(line, referee, tolerance);
  const isPreconditioned = Q && parameters.preconditioner === 'incomplete-cholesky';
  const preconditioner = isPreconditioned ? incompleteCholesky(scope, Q, polyhedron) : undefined;
  const hessian = { moveTo(): void {}, multiply: line.objective.hessian!, matrix: Q && (() => Q) };
  const face =
    method === 'npasa'
      ? createNewton(scope, method, line, hessian, parameters.maxFactorSize, preconditioner)
      : new CgDescent(line, parameters.memory, preconditioner);
  const descent = new Descent(line, goal, monitor, face);
  try {
    if (start.rowDuals) set.region.startFrom?.(start.rowDuals);
    const point = start.x ?? zeros(c.length);
    if (set.enter(line.current.x, point, (ray) => referee.offerFarkasRay(ray)) === 'infeasible') return;
    if (line.refresh()) set.run(descent, parameters.theta);
  } finally {
    goal.offer();
    const better = descent.betterPoint;
    if (better) referee.offerPoint(better.x, set.region.rowDuals());
  }
}

/** Conjugate gradients suffer from an uneven diagonal of Q, and projections from uneven columns of A. */
function chooseScaling(program: Program): Scaling {
  const { Q } = program;
  const scaling = equilibrate(program);
  const diagonal = Q && diagonalOf(Q);
  if (!diagonal?.every((value) => value > 0)) return scaling;
  return {
    rows: scaling.rows.fill(1),
    columns: diagonal.map((value) => powerOfTwo(1 / Math.sqrt(value))),
    objective: 1,
  };
}

export function solveByPasa(
  program: Program,
  task: Task<QuadraticPasaParameters>,
  method: 'pasa' | 'npasa' = 'pasa',
): void {
  withScaling(
    program,
    task,
    task.keep('pasa-scaling', () => chooseScaling(program)),
    (scaled, scaledTask) => run(method, scaled, scaledTask),
  );
}
