// A bound that holds however inexact the dual is, after Jansson, Chaykin and Keil, "Rigorous error bounds for the
// optimal value in semidefinite programming".
import { symmetricEigenvalues } from '../../../lib/eigen.js';
import { norm } from '../../../lib/vector.js';
import type { Monitor } from '../../core/monitor.js';
import { invalidOption } from '../../core/options.js';
import { runAuto } from '../../semidefinite/auto.js';
import { SdpJudge } from '../../semidefinite/judge.js';
import { runMethod } from '../../semidefinite/methods.js';
import type { SdpProblem, SdpResult } from '../../semidefinite/problem.js';
import { type SdpProgram, linearCost, readSdpProgram } from '../../semidefinite/program.js';
import { type SdpPoint, dualValue, relativeGap, subtractMultipliers } from '../../semidefinite/residuals.js';
import { type SdpSettings, readStart } from '../../semidefinite/solve.js';
import { SdpTask } from '../../semidefinite/task.js';
import type { LiftedForm } from './rnnal/lifted.js';
import { BOUND_SLACK, runRnnal } from './rnnal/rnnal.js';

/** The answer of a semidefinite relaxation. `objective` is a valid bound whatever the status. */
export interface BoundResult extends SdpResult {
  /** The relaxation's objective at X. At an optimum it meets the bound. */
  relaxedObjective: number;
  /** The relaxed values of the original variables. */
  x: Float64Array;
  /** A feasible point of the original problem, if rounding found one. The optimum lies between it and the bound. */
  rounded?: { x: Float64Array; objective: number };
}

/** A relaxation with one block, whose trace is at most `trace` at every point of the original problem. */
export interface Relaxation {
  readonly problem: SdpProblem;
  readonly trace: number;
  /** The form for `rnnal`, or why there is none. */
  readonly lift?: ((program: SdpProgram) => LiftedForm) | string;
  /** Whether `auto` tries `rnnal` first. */
  readonly prefersLowRank?: boolean;
}

/** The least that the minimization's objective can be. The eigenvalue is moved by what rounding may have cost it. */
function validBound(
  program: SdpProgram,
  { y, Z }: Pick<SdpPoint, 'y' | 'Z'>,
  trace: number,
  monitor: Monitor,
): number {
  const n = program.layout.blocks[0].size;
  const value = dualValue(program, y, Z);
  const slack = subtractMultipliers(linearCost(program), program, y, Z);
  const size = norm(slack);
  const eigenvalue = monitor.wrapUp(() => symmetricEigenvalues(n, slack)[0]) ?? -size;
  const least = eigenvalue - 4 * Math.sqrt(n) * Number.EPSILON * size;
  const bound =
    program.offset + value + (least >= 0 ? 0 : trace * least) - 4 * Number.EPSILON * Math.abs(value);
  return Number.isNaN(bound) ? -Infinity : bound;
}

/** The distance of a bound from the relaxed objective, as an error to hold against the tolerance. */
export function looseness(bound: number, objective: number): number {
  const distance = relativeGap(bound, objective);
  return Number.isNaN(distance) ? Infinity : distance / BOUND_SLACK;
}

/** Passes a point only if its valid bound is near its objective, too. */
class BoundJudge extends SdpJudge {
  private known?: { y: SdpPoint['y']; bound: number };

  constructor(
    program: SdpProgram,
    tolerance: number,
    private readonly trace: number,
    private readonly monitor: Monitor,
  ) {
    super(program, tolerance);
  }

  /** Of the best point. */
  get bound(): number {
    if (this.proof?.status === 'infeasible') return Infinity;
    const best = this.settled();
    if (this.known?.y !== best.y)
      this.known = { y: best.y, bound: validBound(this.program, best, this.trace, this.monitor) };
    return this.known.bound;
  }

  override offer(point: SdpPoint): number {
    const error = super.offer(point);
    if (error > this.tolerance || this.trace === Infinity) return error;
    const { offset } = this.program;
    return (this.error = Math.max(error, looseness(this.bound - offset, this.best!.objective - offset)));
  }
}

function runMethods(
  task: SdpTask,
  judge: SdpJudge,
  relaxation: Relaxation,
  method: SdpSettings['method'],
): void {
  const { lift = 'its relaxation has a high rank', prefersLowRank } = relaxation;
  const { monitor } = task;
  if (method === 'rnnal' || (method === 'auto' && prefersLowRank)) {
    if (typeof lift === 'string')
      throw invalidOption(`The method rnnal cannot solve this problem: ${lift}. Use auto.`);
    monitor.method = 'rnnal';
    monitor.run(() => runRnnal(task, lift(judge.program), method === 'auto'));
    task.start = judge.best ?? task.start;
  }
  if (task.isDone || monitor.limit || method === 'rnnal') return;
  if (method === 'auto') runAuto(task);
  else runMethod(method, task);
}

export function solveRelaxation(
  relaxation: Relaxation,
  settings: SdpSettings,
  monitor: Monitor,
): Omit<BoundResult, 'x'> {
  const program = readSdpProgram({ ...relaxation.problem });
  const start = readStart(program, settings.warmStart);
  const judge = new BoundJudge(program, settings.tolerance, relaxation.trace, monitor);
  monitor.userObjective = (value) => program.sign * (value + program.offset);
  runMethods(
    new SdpTask(judge, monitor, settings.parameters, settings.seed, start),
    judge,
    relaxation,
    settings.method,
  );
  const { bound } = judge;
  const result = judge.result(monitor);
  const objective = program.sign * bound;
  if (Number.isFinite(relaxation.trace) || Number.isFinite(bound) || judge.proof || monitor.limit)
    return { ...result, objective, relaxedObjective: result.objective };
  const message = judge.direction
    ? 'There is no bound: the relaxation improves without end. Limit the continuous variables by equalities.'
    : 'No bound can be proved, since A x = b does not limit the continuous variables. relaxedObjective is an estimate.';
  return {
    ...result,
    status: 'stalled',
    message,
    global: false,
    objective,
    relaxedObjective: result.objective,
  };
}
