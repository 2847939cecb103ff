// Second-order differences that stay within the bounds.
import type { Box } from '../../lib/box.js';
import { invalidInput } from '../../lib/errors.js';
import { type Vector, clip, normInf } from '../../lib/vector.js';

/** Even for a huge value, a step stays this small against its variable. */
const MAX_RELATIVE_STEP = 1e-3;
/** A step that meets a value that is not finite is divided by this, a few times. */
const RETREAT = 32;
const MAX_RETREATS = 6;
/** A gradient is called wrong when it is off by this share, beyond what the differences can resolve. */
const CHECK_TOLERANCE = 1e-4;

export class FiniteDifferences {
  /** The most that rounding may have changed an entry of the last gradient. */
  noise = 0;

  constructor(
    private readonly box: Box,
    private readonly value: (x: Vector) => number,
  ) {}

  /** x is changed meanwhile, and restored. A fixed variable cannot be moved, and gets 0. */
  gradient(out: Vector, x: Vector, value: number, stepFactor = 1): void {
    // This balances the truncation error, h^2, against the rounding error, eps |f| / h.
    const relativeStep =
      stepFactor * Math.min(Math.cbrt(Number.EPSILON * Math.max(1, Math.abs(value))), MAX_RELATIVE_STEP);
    this.noise = 0;
    for (let j = 0; j < x.length; j++) {
      const center = x[j];
      let step = relativeStep * Math.max(1, Math.abs(center));
      try {
        for (
          let tries = 0;
          !Number.isFinite((out[j] = this.slope(x, j, center, value, step)));
          step /= RETREAT
        ) {
          if (++tries > MAX_RETREATS) break;
        }
      } finally {
        x[j] = center;
      }
    }
  }

  /** Throws if a gradient disagrees with the differences, and names its worst entry. */
  check(x: Vector, value: number, claimed: Vector, nameOf: (j: number) => string): void {
    const [fine, coarse] = [new Float64Array(x.length), new Float64Array(x.length)];
    this.gradient(coarse, x, value, 2);
    this.gradient(fine, x, value);
    const floor = 10 * this.noise + CHECK_TOLERANCE ** 2 * normInf(claimed);
    let [worst, worstExcess] = [-1, 1];
    for (let j = 0; j < x.length; j++) {
      const allowed = CHECK_TOLERANCE * Math.abs(fine[j]) + 10 * Math.abs(fine[j] - coarse[j]) + floor;
      const excess = Math.abs(claimed[j] - fine[j]) / allowed;
      if (excess > worstExcess && this.box.lower[j] < this.box.upper[j]) [worst, worstExcess] = [j, excess];
    }
    if (worst < 0) return;
    throw invalidInput(
      `The gradient is wrong at the starting point, worst in component ${worst} (${nameOf(worst)}): ` +
        `it gives ${claimed[worst]}, but finite differences give ${Number(fine[worst].toPrecision(7))}.`,
    );
  }

  /** The slope of the parabola through the center and two more points: on both sides, or on the roomier one. */
  private slope(x: Vector, j: number, center: number, value: number, step: number): number {
    const [lower, upper] = [this.box.lower[j], this.box.upper[j]];
    const [below, above] = [center - lower, upper - center];
    const isCentral = Math.min(below, above) >= step;
    const near = isCentral ? step : above >= below ? Math.min(step, above / 2) : -Math.min(step, below / 2);
    const [first, second] = [
      clip(center + near, lower, upper),
      clip(center + (isCentral ? -near : 2 * near), lower, upper),
    ];
    const [a, b] = [first - center, second - center];
    if (a === 0 || a === b) return 0;
    x[j] = first;
    const slopeA = (this.value(x) - value) / a;
    x[j] = second;
    const slopeB = (this.value(x) - value) / b;
    this.noise = Math.max(this.noise, (Number.EPSILON * Math.abs(value)) / Math.abs(a));
    return (slopeA * b - slopeB * a) / (b - a);
  }
}
