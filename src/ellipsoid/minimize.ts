import { copyOf, detached, zeros } from '../../lib/allocate.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, normInf } from '../../lib/vector.js';
import { summarized } from '../core/display.js';
import { readWarmStart } from '../core/fields.js';
import { type Monitor, monitored } from '../core/monitor.js';
import { type Options, invalidOption, settingsReader } from '../core/options.js';
import { type Outcome, verdict } from '../core/result.js';
import { branchAndBound } from './branch-and-bound.js';
import { enter, minimizeConvex } from './convex.js';
import { ellipsoidRegion } from './ellipsoid-regions.js';
import { Frame } from './frame.js';
import { Lagrangian } from './lagrangian.js';
import {
  type EllipsoidProblem,
  type EllipsoidProgram,
  readEllipsoidProgram,
  violationOf,
} from './problem.js';
import { Progress } from './progress.js';
import { SlabRegions } from './slab-regions.js';

export interface EllipsoidResult extends Outcome {
  x: Float64Array;
  /** No feasible point is better than this, whatever the status. `residuals.gap` is its distance from the objective. */
  bound: number;
  /** For `infeasible`: with these weights, the sum of (x - center)'A (x - center) / radius^2 - 1 is positive everywhere. */
  certificate?: { rowDuals: Float64Array };
}

/** The method converges linearly, so on thin ellipsoids it can take this long. */
const MAX_BALL_STEPS = 20000;
/** After this many, `auto` hands a convex problem to the dual. */
const AUTOMATIC_BALL_STEPS = 300;
/** An eigenvalue above minus this share of the largest is taken as zero. */
const CONVEXITY_ROUNDING = 1e-13;
/** A loose tolerance is meant for the gap, and does not let the point leave the ellipsoids. */
const MAX_VIOLATION = 1e-8;

function ballApproximation(progress: Progress, maxSteps: number): void {
  const { objective, constraints } = progress.frame;
  const take = ({ x, value, bound }: { x: Vector; value: number; bound: number }): void => {
    progress.offer(x, value);
    progress.bound = Math.max(progress.bound, bound);
  };
  const onStep: typeof take = (answer) => {
    take(answer);
    progress.iterate('baa');
  };
  take(
    minimizeConvex(progress.lagrangian, objective, constraints, progress.x, {
      gap: progress.allowedGap,
      onStep,
      maxSteps,
    }),
  );
}

const METHODS = {
  dual: (progress: Progress, mayGiveUp: boolean, scope: Scope): void =>
    branchAndBound(progress, () => new SlabRegions(scope, progress).root(), mayGiveUp),
  ebl: (progress: Progress, mayGiveUp: boolean): void => branchAndBound(progress, ellipsoidRegion, mayGiveUp),
  baa: (progress: Progress): void => ballApproximation(progress, MAX_BALL_STEPS),
};

type MethodName = keyof typeof METHODS;
export type EllipsoidOptions = Options<MethodName>;

const readSettings = settingsReader(Object.keys(METHODS) as MethodName[], 1e-6, {}, {});

/** Takes up the ellipsoids one by one, from the root's center. Moves x, and returns weights if they share no point. */
function phaseOne({ constraints, rootIndex }: Frame, x: Vector, monitor: Monitor): Vector | undefined {
  const lagrangian = new Lagrangian(x.length);
  const held = [rootIndex];
  for (const k of constraints.keys()) {
    if (k === rootIndex) continue;
    const entry = enter(
      lagrangian,
      constraints[k],
      held.map((other) => constraints[other]),
      x,
      MAX_BALL_STEPS,
      (answer) => {
        x.set(answer.x);
        monitor.iterate('phase-one', Math.max(answer.value, 0));
      },
    );
    x.set(entry.x);
    if (entry.bound > 0)
      return Float64Array.from(constraints, (_, other) =>
        other === k ? 1 : (entry.multipliers[held.indexOf(other)] ?? 0),
      );
    held.push(k);
  }
  return undefined;
}

/** In the program's coordinates. */
interface Found {
  readonly x: Vector;
  readonly bound: number;
  /** Whether x is feasible. */
  readonly hasPoint: boolean;
  readonly conflict?: Vector;
}

function search(
  program: EllipsoidProgram,
  frame: Frame,
  start: Vector | undefined,
  { method, tolerance, timeLimit }: ReturnType<typeof readSettings>,
  monitor: Monitor,
): Found {
  const isConvex = frame.objective.H[0] >= -CONVEXITY_ROUNDING * normInf(frame.objective.H);
  if (method === 'baa' && !isConvex)
    throw invalidOption("The method 'baa' needs a convex problem. Use 'ebl' or 'auto'.");
  const first = (monitor.method = method !== 'auto' ? method : isConvex ? 'baa' : 'dual');

  const isFeasible = (point: Vector): boolean =>
    violationOf(program, point) <= Math.min(tolerance, MAX_VIOLATION);
  const resumes = start !== undefined && isFeasible(start);
  const y = resumes ? frame.toFrame(start) : zeros(program.n);
  let conflict: Vector | undefined;
  if (!resumes) monitor.run(() => (conflict = phaseOne(frame, y, monitor)));
  const progress = new Progress(frame, y, tolerance, monitor);
  const hasPoint = !conflict && (resumes || isFeasible(frame.toProgram(y)));
  if (hasPoint) {
    monitor.run((scope) => {
      const mayGiveUp = timeLimit === Infinity;
      if (method !== 'auto' || !isConvex) return METHODS[first](progress, mayGiveUp, scope);
      ballApproximation(progress, AUTOMATIC_BALL_STEPS);
      if (!progress.isClosed) METHODS[(monitor.method = 'dual')](progress, mayGiveUp, scope);
    });
  }
  return { x: frame.toProgram(progress.x), bound: frame.programValue(progress.bound), hasPoint, conflict };
}

function conflictMessage(weights: Vector): string {
  const named = [...weights.keys()].filter((k) => weights[k] > 0);
  return `No point lies in all of the ellipsoids ${named.join(', ')}. Enlarge or move one of them.`;
}

/**
 * The global minimum of any quadratic over an intersection of ellipsoids, with a bound that proves it.
 *
 * @example
 * minimizeOverEllipsoids({ Q: [[-2, 0], [0, 2]], c: [1, 0], ellipsoids: [{ radius: 2 }] }).x; // about [-2, 0]
 */
export function minimizeOverEllipsoids(
  problem: EllipsoidProblem,
  options?: EllipsoidOptions,
): EllipsoidResult {
  const settings = readSettings(options);
  const { tolerance } = settings;
  return monitored(settings, (monitor) => {
    const program = readEllipsoidProgram(problem);
    const { n, sign, ellipsoids } = program;
    const start = readWarmStart(settings.warmStart, ellipsoids.length, n).x;
    monitor.method = settings.method === 'auto' ? 'dual' : settings.method;
    monitor.userObjective = (value) => sign * value;
    const frame = monitor.setUp(() => new Frame(program));
    const found: Found = frame
      ? search(program, frame, start, settings, monitor)
      : { x: copyOf(start ?? ellipsoids[0].center), bound: -Infinity, hasPoint: false };

    const { conflict, hasPoint } = found;
    const x = detached(found.x);
    const objective = program.objective.value(x);
    const bound = conflict ? Infinity : Math.min(found.bound, hasPoint ? objective : Infinity);
    const residuals = {
      primal: violationOf(program, x),
      dual: 0,
      gap: conflict ? 0 : (objective - bound) / (frame?.gapUnit(objective) ?? 1),
    };
    const { status, message } = conflict
      ? { status: 'infeasible' as const, message: conflictMessage(conflict) }
      : verdict(Math.max(residuals.primal, residuals.gap), tolerance, monitor.limit);
    return summarized({
      status,
      message,
      objective: sign * objective + 0,
      bound: sign * bound + 0,
      x,
      ...(conflict && { certificate: { rowDuals: conflict } }),
      residuals,
      global: status === 'optimal',
      ...monitor.summary(),
    });
  });
}
