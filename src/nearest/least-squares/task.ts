// What the methods for least squares problems are given, and the steps that they share.
import { directionInBox } from '../../../lib/box.js';
import { zeros } from '../../../lib/allocate.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, gather } from '../../../lib/vector.js';
import type { Monitor } from '../../core/monitor.js';
import { type Rules, flag, integer, oneOf } from '../../core/options.js';
import type { RowTerms } from '../cone-dual.js';
import type { Iterate, LeastSquaresJudge } from './judge.js';
import type { LeastSquaresProgram } from './program.js';

export interface LeastSquaresParameters {
  /** For `imabcd`: splits the inequalities and entry bounds into single ones, whose steps have closed forms. */
  split: boolean;
  /** For `alm`: the most gradient steps that its warm start takes. */
  warmIterations: number;
  /** For the Newton steps of `alm`. `spectral` takes fewer CG steps, each at twice the cost. */
  preconditioner: 'diagonal' | 'spectral';
}

export const LEAST_SQUARES_RULES: Rules<LeastSquaresParameters> = {
  split: flag(false),
  warmIterations: integer(1000, 1),
  preconditioner: oneOf('diagonal', 'spectral'),
};

export interface Task {
  readonly scope: Scope;
  readonly program: LeastSquaresProgram;
  readonly judge: LeastSquaresJudge;
  readonly monitor: Monitor;
  readonly parameters: LeastSquaresParameters;
  /** The start. A method may change it. */
  readonly point: Iterate;
}

/** The weight of the proximal term on the multipliers of equalities, as in Sun, Toh and Yang. */
export const EQUALITY_PULL = 1e-6;

/** Before this, momentum is still building up. */
const FIRST_PACE_TEST = 100;

/** The error of an accelerated method may rise for about this many iterations. */
const IDLE_SCALE = 50;

/** Z = P(R) - R, the multiplier that takes R into the entry bounds. */
export function boundMultiplier({ box }: LeastSquaresProgram, Z: Vector, R: Vector): void {
  if (box) directionInBox(box, Z, R, 0, R);
}

/** The listed rows, which are equalities or have targets. */
export function rowTerms(
  { rowLower, rowUpper, rowNorms, targets }: LeastSquaresProgram,
  rows: Int32Array,
): RowTerms {
  return {
    lower: gather(rowLower, rows),
    upper: gather(rowUpper, rows),
    center: targets ? gather(targets, rows) : zeros(rows.length),
    slope: gather(rowNorms, rows).map((size) => 1 / size ** 2),
  };
}

/**
 * Momentum adds up the errors of about t steps, which must stay small against the move of one. Where the error has
 * stopped falling, the allowance becomes summable.
 */
export function allowedError({ program, judge, monitor }: Task, move: number, t: number): number {
  const idle = (monitor.iterations - judge.lastGain.iteration) / IDLE_SCALE;
  return Math.max(
    move / (2 * Math.sqrt(t) * (1 + idle ** 3)),
    (0.1 * judge.tolerance * program.unit) / (1 + idle),
  );
}

/** Tests at 100, 200, 400... iterations whether the error still falls as 1 / iterations. */
export function paceWatcher(judge: LeastSquaresJudge): () => boolean {
  let [count, next, earlier] = [0, FIRST_PACE_TEST, Infinity];
  return () => {
    if (++count < next) return false;
    const isSlow = judge.error > earlier / 2;
    [next, earlier] = [2 * next, judge.error];
    return isSlow;
  };
}
