// The line search of the methods on matrices, in which each trial is dear.
import { clip } from '../../lib/vector.js';

const ARMIJO = 1e-4;
const MAX_TRIALS = 25;
/** A change in the function below this share of its terms is mostly rounding. */
const ROUNDING = 1e-13;

/** A convex function along a line. */
export interface ConvexLine {
  readonly slope: number;
  /** The size of the terms that make up the function. */
  readonly size: number;
  /** Moves to a step, and returns the change in the function since step 0, and the slope there. */
  moveTo(step: number): [change: number, slope: number];
}

/**
 * Backtracks from `first` until the function has fallen enough, or has risen by less than `allowance`.
 * Returns the step and the change. If the step is 0, the line is back at its start.
 */
export function backtrack(line: ConvexLine, first = 1, allowance = 0): [step: number, change: number] {
  const { slope, size } = line;
  if (!(slope < 0)) return [0, 0];
  for (let step = first, trial = 0; trial < MAX_TRIALS; trial++) {
    const [measured, slopeThere] = line.moveTo(step);
    // The slopes keep their digits, and give the exact change within one quadratic piece.
    const change = Math.abs(measured) <= ROUNDING * size ? (step * (slope + slopeThere)) / 2 : measured;
    if (slopeThere <= 0 || change <= allowance + ARMIJO * step * slope) return [step, change];
    step *= clip((step * slope) / (2 * (step * slope - change)) || 0, 0.1, 0.5);
  }
  line.moveTo(0);
  return [0, 0];
}
