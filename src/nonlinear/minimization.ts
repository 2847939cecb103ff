// One call of minimize: its start, its goal, and its verdict.
import { type Box, clipToBox } from '../../lib/box.js';
import { invalidInput } from '../../lib/errors.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combine, normInf } from '../../lib/vector.js';
import { takeReturned } from '../core/fields.js';
import type { Monitor } from '../core/monitor.js';
import type { Settings } from '../core/options.js';
import { type Result, verdict } from '../core/result.js';
import {
  type Infeasibility,
  findCrossedBounds,
  infeasibilityProver,
  recessionProver,
  slopesDown,
  unboundedOutcome,
} from '../polyhedron/certificates.js';
import { type Polyhedron, columnName } from '../polyhedron/polyhedron.js';
import { keepFor } from '../polyhedron/program.js';
import { CgDescent, type Preconditioner } from './cg-descent.js';
import { Descent, type Goal } from './descent.js';
import type { FaceMethod } from './face-method.js';
import { FeasibleSet, type PasaParameters } from './feasible-set.js';
import { Line } from './line.js';
import type { NonlinearResult } from './minimize.js';
import { createNewton, isNewtonMethod } from './newton/create.js';
import { type Stationarity, measureStationarity } from './stationarity.js';
import { UserHessian } from './user-hessian.js';
import { type Callbacks, UserObjective } from './user-objective.js';

/** If the objective is undefined on the boundary, the start moves inside by each of these shares in turn. */
const MARGINS = [1e-2, 1e-4, 1e-7, 1e-10];
/** No proof exists for a general function. One that has fallen this many times its first size counts as unbounded. */
const BOTTOMLESS = 1e20;
/** The estimate of E may be too low. After each refusal it must fall by this factor before the next test. */
const RETEST_FACTOR = 0.3;

function shrunken({ lower, upper }: Box, margin: number): Box {
  const inset = (bound: number, j: number): number =>
    margin * Math.min(Math.max(1, Math.abs(bound)), upper[j] - lower[j]);
  return {
    lower: lower.map((bound, j) => (Number.isFinite(bound) ? bound + inset(bound, j) : bound)),
    upper: upper.map((bound, j) => (Number.isFinite(bound) ? bound - inset(bound, j) : bound)),
  };
}

function userPreconditioner(callbacks: Callbacks, n: number): Preconditioner | undefined {
  if (!callbacks.preconditioner) return undefined;
  const [argument, answer] = [new Float64Array(n), new Float64Array(n)];
  return {
    apply(out, r) {
      argument.set(r);
      takeReturned(answer, callbacks.preconditioner?.(argument, answer.fill(0)), 'preconditioner');
      out.set(answer);
      if (Number.isNaN(normInf(out))) throw invalidInput('preconditioner gave a value that is not finite.');
    },
  };
}

export class Minimization implements Goal {
  private readonly objective: UserObjective;
  private set!: FeasibleSet;
  private line: Line | undefined;
  private descent: Descent | undefined;
  private infeasibility: Infeasibility | undefined;
  private direction: Vector | undefined;
  private verified: Stationarity | undefined;
  private first = { value: NaN, x: new Float64Array(0) as Vector };
  /** The largest slope or curvature seen. An objective in tiny units must not pass for being flat. */
  private objectiveScale = 0;
  private retestBelow = Infinity;

  constructor(
    private readonly polyhedron: Polyhedron,
    private readonly callbacks: Callbacks,
    private readonly settings: Settings<string, PasaParameters> & { checkGradient: boolean },
    private readonly monitor: Monitor,
  ) {
    this.objective = new UserObjective(callbacks, polyhedron);
    this.infeasibility = findCrossedBounds(polyhedron);
  }

  run(scope: Scope, x0: Vector, rowDuals: Vector | undefined): void {
    const { polyhedron, objective, monitor, settings } = this;
    if (this.infeasibility) return;
    this.set = new FeasibleSet(keepFor(scope), polyhedron, settings.tolerance, settings.parameters);
    if (rowDuals) this.set.region.startFrom?.(rowDuals);
    const line = new Line(objective, this.set.region);
    if (!this.findStart(line, x0)) return;
    this.line = line;
    const { x, g, value } = line.current;
    if (settings.checkGradient && !objective.isDifferenced)
      objective.differences.check(x, value, g, (j) => columnName(polyhedron, j));
    this.first = { value, x: x0 };
    this.descent = new Descent(line, this, monitor, this.secondPhase(scope, line));
    this.set.run(this.descent, settings.parameters.theta);
    if (!this.direction) this.verified ??= this.verify(line);
  }

  isReached(leaveSaddle: () => boolean): boolean {
    const line = this.line!;
    const { x, g, value, globalError } = line.current;
    if (value < this.first.value - BOTTOMLESS * (1 + Math.abs(this.first.value)))
      return this.findDirection(x, g);
    if (this.objectiveScale < 1)
      this.objectiveScale = Math.max(this.objectiveScale, normInf(g), this.curvature(line));
    const target = this.settings.tolerance * Math.min(1, this.objectiveScale);
    const noise = this.objective.isDifferenced ? this.objective.differences.noise : 0;
    if (globalError > Math.min(Math.max(target - noise, noise / 10), this.retestBelow)) return false;
    const found = this.verify(line);
    this.retestBelow = RETEST_FACTOR * globalError;
    if (found.error > Math.max(this.settings.tolerance, 2 * noise)) return false;
    if (leaveSaddle()) this.retestBelow = Infinity;
    else this.verified = found;
    return this.verified !== undefined;
  }

  result(x0: Vector): NonlinearResult {
    const { polyhedron, monitor, direction, infeasibility } = this;
    const { error, ...point } = this.verified ?? this.unverified(x0);
    let outcome: Pick<Result, 'status' | 'message' | 'certificate'> = verdict(
      error,
      this.settings.tolerance,
      monitor.limit,
    );
    if (outcome.status === 'stalled') outcome.message += this.stallAdvice();
    if (direction) outcome = unboundedOutcome(polyhedron, direction);
    if (infeasibility) outcome = { status: 'infeasible', ...infeasibility };
    return {
      ...outcome,
      ...point,
      global: false,
      ...monitor.summary(),
      evaluations: this.objective.evaluations,
    };
  }

  private secondPhase(scope: Scope, line: Line): FaceMethod {
    const { callbacks, monitor, objective } = this;
    const { memory, maxFactorSize } = this.settings.parameters;
    const n = line.direction.length;
    const preconditioner = userPreconditioner(callbacks, n);
    if (!isNewtonMethod(monitor.method)) return new CgDescent(line, memory, preconditioner);
    const hessian = new UserHessian(scope, callbacks, n, objective.evaluations);
    return createNewton(scope, monitor.method, line, hessian, maxFactorSize, preconditioner);
  }

  /** Projects x0, and moves it off the bounds if the objective is not finite there. False if nothing is feasible. */
  private findStart(line: Line, x0: Vector): boolean {
    const { polyhedron, set } = this;
    const { x } = line.current;
    const prove = infeasibilityProver(polyhedron);
    if (set.enter(x, x0, (ray) => (this.infeasibility = prove(ray)) !== undefined) === 'infeasible')
      return false;
    if (line.refresh()) return true;
    const projected = x.slice();
    for (const margin of MARGINS) {
      const box = shrunken(polyhedron, margin);
      const proveEmpty = infeasibilityProver({ ...polyhedron, ...box });
      if (set.enter(x, projected, (ray) => proveEmpty(ray) !== undefined, box) === 'solved' && line.refresh())
        return true;
    }
    const value = this.objective.plainValue(projected);
    const fault = Number.isFinite(value) ? 'The gradient is not finite' : `The objective is ${value}`;
    throw invalidInput(
      `${fault} at the feasible point nearest to x0. Choose another x0, or add bounds that keep it finite.`,
    );
  }

  /** The change of the gradient over a move of unit length, as the last step suggests it. */
  private curvature({ current, other }: Line): number {
    let [moved, changed] = [0, 0];
    for (let j = 0; Number.isFinite(other.value) && j < current.x.length; j++) {
      moved = Math.max(moved, Math.abs(current.x[j] - other.x[j]));
      changed = Math.max(changed, Math.abs(current.g[j] - other.g[j]));
    }
    return changed / moved || 0;
  }

  private findDirection(x: Vector, g: Vector): boolean {
    const course = new Float64Array(x.length);
    combine(course, 1, x, -1, this.first.x);
    this.direction = recessionProver(this.polyhedron, undefined, (d) => slopesDown(g, d))(course);
    return this.direction !== undefined;
  }

  private verify({ current, region }: Line): Stationarity {
    // Projecting the unit step gives the multipliers that the papers' test needs.
    if (region.hasRows) region.projectStep(new Float64Array(current.x.length), current, 1, false);
    return this.measure(current.x, current.value, current.g, region.rowDuals());
  }

  private measure(x: Vector, value: number, g: Vector, rowDuals: Vector): Stationarity {
    const noise = this.objective.isDifferenced ? this.objective.differences.noise : 0;
    return measureStationarity(this.polyhedron, x, value, g, rowDuals, noise);
  }

  /** The best point of a run that was cut short. Nothing is evaluated or projected any more. */
  private unverified(x0: Vector): Stationarity {
    const { polyhedron, line, descent } = this;
    const unknown = new Float64Array(x0.length);
    const rowDuals = line?.region.rowDuals() ?? new Float64Array(polyhedron.A.rows);
    const better = descent?.betterPoint;
    if (line && !better) return this.measure(line.current.x, line.current.value, line.current.g, rowDuals);
    const x = better?.x ?? clipToBox(polyhedron, new Float64Array(x0.length), x0);
    const point = this.measure(x, better?.value ?? NaN, better?.g ?? unknown, rowDuals);
    return better
      ? point
      : { ...point, residuals: { ...point.residuals, dual: NaN, gap: NaN }, error: Infinity };
  }

  private stallAdvice(): string {
    if (this.objective.isDifferenced)
      return ' A gradient function would be more accurate than finite differences.';
    return this.settings.checkGradient ? '' : ' checkGradient shows whether the gradient is right.';
  }
}
