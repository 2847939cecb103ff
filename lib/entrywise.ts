// Fused loops over long vectors. See native/dense/entrywise.h.
import { NONE, addon } from './addon.js';
import { zeros } from './allocate.js';
import type { Box } from './box.js';
import type { Vector } from './vector.js';

type V = Vector;

declare module './addon.js' {
  interface Addon {
    positivePart: (out: V, a: number, x: V, b: number, y: V) => void;
    whereFree: (out: V, states: Int8Array, weights: V) => void;
    heldProduct: (out: V, d: V, x: V, a: number, y: V) => void;
    heldSum: (out: V, d: V, w: V, x: V, y: V) => void;
    clearHeld: (out: V, d: V) => void;
    clipAndMark: (out: V, states: Int8Array, x: V, lower: V, upper: V) => number;
    clippedSlope: (x: V, step: number, w: V, r: V, lower: V, upper: V, base: V, sums: V) => void;
    shrinkAndClip: (out: V, slopes: V, x: V, t: number, q: V, lower: V, upper: V) => number;
  }
}

/** out = max(a x + b y, 0) */
export const positivePart = addon.positivePart;
/** out = d x + a y, and 0 where d is infinite. */
export const heldProduct = addon.heldProduct;
/** out = w (x + y), and 0 where d is infinite. */
export const heldSum = addon.heldSum;
/** Clears `out` where d is infinite. */
export const clearHeld = addon.clearHeld;

/** out = the weights, or 1 without them, where the state is FREE, and 0 elsewhere. */
export function whereFree(out: V, states: Int8Array, weights: V = NONE): void {
  addon.whereFree(out, states, weights);
}

/** out = P(x), with the state FREE where x was inside and FIXED elsewhere. Returns how many are free. */
export function clipAndMark(box: Box, out: V, states: Int8Array, x: V): number {
  return addon.clipAndMark(out, states, x, box.lower, box.upper);
}

/** With u = x + step w r: r'(P(u) - base), and its derivative in the step. */
export function clippedSlope(box: Box, x: V, step: number, w: V, r: V, base: V): V {
  const sums = zeros(2);
  addon.clippedSlope(x, step, w, r, box.lower, box.upper, base, sums);
  return sums;
}

/** out = P(x / k) with k = 1 + t q, and `slopes` its derivative. Returns the sum of out (x - k out / 2). */
export function shrinkAndClip(box: Box, out: V, slopes: V, x: V, t: number, q: V): number {
  return addon.shrinkAndClip(out, slopes, x, t, q, box.lower, box.upper);
}
