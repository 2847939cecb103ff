// The line search of the semismooth Newton methods on matrices, in which each trial is dear.

const ARMIJO = 1e-4;
const MAX_TRIALS = 20;
/** Differences of values below this share of their terms are rounding; the slope decides then. */
const ROUNDING = 1e-13;

/** A convex function on a line. `size` is the magnitude of the terms that add up to `value`. */
export interface LinePoint {
  readonly value: number;
  readonly slope: number;
  readonly size: number;
}

/** Returns whether a step was found, which is then the last one tried. */
export function backtrack(
  start: LinePoint,
  step: number,
  attempt: (step: number) => Omit<LinePoint, 'size'>,
): boolean {
  for (let trial = 0; trial < MAX_TRIALS && start.slope < 0; trial++) {
    const { value, slope } = attempt(step);
    const change = value - start.value;
    const isLost = Math.abs(change) <= ROUNDING * start.size;
    if (slope <= 0 || (isLost ? slope <= -0.9 * start.slope : change <= ARMIJO * step * start.slope))
      return true;
    const share = isLost
      ? start.slope / (start.slope - slope)
      : (step * start.slope) / (2 * (step * start.slope - change));
    step *= Math.min(Math.max(share, 0.1), 0.7) || 0.1;
  }
  return false;
}
