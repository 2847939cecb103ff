// Fused loops over a box of bounds. P is the projection onto the box.
import { addon } from './addon.js';
import { zeros } from './allocate.js';
import { NATIVE_LENGTH, type Vector, clip, norm } from './vector.js';

export interface Box {
  readonly lower: Vector;
  readonly upper: Vector;
}

/** out = P(x). Returns out. */
export function clipToBox(box: Box, out: Vector, x: Vector): Vector {
  if (out.length >= NATIVE_LENGTH) addon.clipEach(out, x, box.lower, box.upper);
  else for (let j = 0; j < out.length; j++) out[j] = clip(x[j], box.lower[j], box.upper[j]);
  return out;
}

/** out = P(x + step d), exactly on any bound that it reaches. Returns how many moving entries reach one. */
export function stepInBox(box: Box, out: Vector, x: Vector, step: number, d: Vector): number {
  return addon.boxStep(out, x, step, d, box.lower, box.upper);
}

/** out = P(x - step g) - x. Returns how many entries a bound cuts short, but not to zero. */
export function directionInBox(box: Box, out: Vector, x: Vector, step: number, g: Vector): number {
  return addon.boxDirection(out, x, step, g, box.lower, box.upper);
}

/** The largest step along d that stays in the box. */
export function maxStepInBox(box: Box, x: Vector, d: Vector): number {
  return addon.boxRatio(x, d, box.lower, box.upper);
}

/** Whether some variable has a gradient of at least `steep` in size, and is at least `far` from its bounds. */
export function hasSteepInside(box: Box, x: Vector, g: Vector, steep: number, far: number): boolean {
  return addon.boxSteep(x, g, box.lower, box.upper, steep, far) !== 0;
}

/**
 * out = g on the free variables, and 0 on those at a bound, whose number is returned. `errors` receives the
 * maximum norms of out and of P(x - g) - x, then their squared Euclidean norms.
 */
export function freeGradient(box: Box, out: Vector, x: Vector, g: Vector, errors: Vector): number {
  return addon.boxGradient(out, x, g, box.lower, box.upper, errors);
}

/** The length of the point of the box that is nearest to 0. */
export function leastNorm(box: Box): number {
  const origin = zeros(box.lower.length);
  return norm(clipToBox(box, origin, origin));
}

/** The first index at which the bounds cross, or -1. */
export function firstCrossing({ lower, upper }: Box): number {
  for (let k = 0; k < lower.length; k++) if (lower[k] > upper[k]) return k;
  return -1;
}
