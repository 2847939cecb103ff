// Convex problems over ellipsoids: the ball approximation with a certified bound, and phase one on top of it.
import { zeros } from '../../lib/allocate.js';
import type { Vector } from '../../lib/vector.js';
import { BallApproximation } from './ball-approximation.js';
import type { Lagrangian } from './lagrangian.js';
import type { Quadric } from './quadric.js';

export interface ConvexAnswer {
  x: Vector;
  value: number;
  bound: number;
  /** Those that gave the bound. */
  multipliers: Vector;
}

export interface ConvexGoal {
  /** The gap that is enough at this value. */
  readonly gap: (value: number) => number;
  /** Whether the answer so far settles the question anyway. */
  readonly isEnough?: (answer: ConvexAnswer) => boolean;
  readonly onStep?: (answer: ConvexAnswer) => void;
  readonly maxSteps: number;
}

/** A bound costs a factorization, so one is computed only after this many steps, or a share of all so far. */
const [BOUND_INTERVAL, BOUND_SHARE] = [4, 0.1];
/** Multipliers are raised by this share of the gap that is allowed, which makes the Lagrangian strictly convex. */
const LIFT_SHARE = 0.01;
/** Steps in a row that may promise nothing. The first changes the balls, so the next may do better. */
const MAX_IDLE_STEPS = 3;
const ROUNDING = 1e-15;

export function minimizeConvex(
  lagrangian: Lagrangian,
  objective: Quadric,
  constraints: readonly Quadric[],
  start: Vector,
  goal: ConvexGoal,
): ConvexAnswer {
  const method = new BallApproximation(objective, constraints, start);
  const answer: ConvexAnswer = {
    x: method.x,
    value: method.value,
    bound: -Infinity,
    multipliers: zeros(constraints.length),
  };
  for (let steps = 1, idle = 0, nextBound = 1; !goal.isEnough?.(answer); steps++) {
    goal.onStep?.(answer);
    idle = method.step() > ROUNDING * goal.gap(answer.value) ? 0 : idle + 1;
    answer.value = method.value;
    const [allowed, isLast] = [goal.gap(answer.value), idle >= MAX_IDLE_STEPS || steps >= goal.maxSteps];
    if (steps < nextBound && !isLast) continue;
    nextBound = steps + Math.max(BOUND_INTERVAL, BOUND_SHARE * steps);
    const multipliers = method.multipliers.map(
      (value) => value + (LIFT_SHARE * allowed) / constraints.length,
    );
    const bound = lagrangian.evaluate(objective, constraints, multipliers);
    if (bound > answer.bound) [answer.bound, answer.multipliers] = [bound, multipliers];
    if (isLast || answer.value - answer.bound <= allowed) break;
  }
  return answer;
}

/** Phase one stops this deep inside an ellipsoid, whose center has depth 1, or else near the deepest point. */
const DEPTH = 0.1;
const DEPTH_SHARE = 0.5;
const MIN_DEPTH_GAP = 1e-12;

/**
 * From a point that satisfies `constraints`, seeks one that is also inside `further`. A value that is not positive
 * means success, and a positive bound proves that there is none.
 */
export function enter(
  lagrangian: Lagrangian,
  further: Quadric,
  constraints: readonly Quadric[],
  start: Vector,
  maxSteps: number,
  onStep?: ConvexGoal['onStep'],
): ConvexAnswer {
  return minimizeConvex(lagrangian, further, constraints, start, {
    gap: (value) => Math.max(DEPTH_SHARE * Math.abs(value), MIN_DEPTH_GAP),
    isEnough: ({ value }) => value <= -DEPTH,
    onStep,
    maxSteps,
  });
}
