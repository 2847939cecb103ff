// Dense vector loops. Short vectors stay in JavaScript, where they are done before a native call starts.
import { integers, zeros } from './allocate.js';
import { addon } from './addon.js';

export type Vector = Float64Array;

export const NATIVE_LENGTH = 96;

export function filled(length: number, value: number): Vector {
  return zeros(length).fill(value);
}

export function dot(x: Vector, y: Vector): number {
  if (x.length >= NATIVE_LENGTH) return addon.dot(x, y);
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** The Euclidean norm, also where the squares would overflow or vanish. */
export function norm(x: Vector): number {
  const squared = dot(x, x);
  if (squared > 1e-280 && squared < Infinity) return Math.sqrt(squared);
  const largest = normInf(x);
  return largest > 0
    ? largest * Math.sqrt(x.reduce((sum, entry) => sum + (entry / largest) ** 2, 0))
    : largest;
}

/** The largest magnitude, or NaN if an entry is not finite. */
export function normInf(x: Vector): number {
  if (x.length >= NATIVE_LENGTH) return addon.normInf(x);
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest === Infinity ? NaN : largest;
}

/** out = a x + b y; out may be x or y. */
export function combine(out: Vector, a: number, x: Vector, b: number, y: Vector): void {
  if (out.length >= NATIVE_LENGTH) return addon.combine(out, a, x, b, y);
  for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y[i];
}

/** As `combine`, and returns out'z. */
export function combineDot(out: Vector, a: number, x: Vector, b: number, y: Vector, z: Vector): number {
  if (out.length >= NATIVE_LENGTH) return addon.combineDot(out, a, x, b, y, z);
  combine(out, a, x, b, y);
  return dot(out, z);
}

/** out = a x */
export function scale(out: Vector, a: number, x: Vector): void {
  combine(out, a, x, 0, x);
}

/** As many of the first entries of x as `like` has. */
export const head = (x: Vector, like: Vector): Vector =>
  x.length > like.length ? x.subarray(0, like.length) : x;

/** out = a x y, entry by entry. Returns out. */
export function multiplyEach(out: Vector, x: Vector, y: Vector, a = 1): Vector {
  if (out.length >= NATIVE_LENGTH) addon.multiplyEach(out, head(x, out), head(y, out), a);
  else for (let i = 0; i < out.length; i++) out[i] = a * x[i] * y[i];
  return out;
}

/** out = a x / y, entry by entry. Returns out. */
export function divideEach(out: Vector, x: Vector, y: Vector, a = 1): Vector {
  if (out.length >= NATIVE_LENGTH) addon.divideEach(out, head(x, out), head(y, out), a);
  else for (let i = 0; i < out.length; i++) out[i] = (a * x[i]) / y[i];
  return out;
}

export function gather(x: Vector, indices: Int32Array, out: Vector = zeros(indices.length)): Vector {
  for (let k = 0; k < indices.length; k++) out[k] = x[indices[k]];
  return out;
}

export function scatter(out: Vector, indices: Int32Array, x: Vector): void {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = x[k];
}

/** The indices below `length` that pass a test. */
export function indicesWhere(length: number, test: (index: number) => boolean): Int32Array {
  const found = integers(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (test(i)) found[count++] = i;
  return found.subarray(0, count);
}

export function clip(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

/** With y = g - old, writes y'y, y'g, y'd and g'd into `sums`. */
export const secantSums: (g: Vector, old: Vector, d: Vector, sums: Vector) => void = addon.secantSums;

/** Where a value stands in a list that holds it. */
export function indexIn(ascending: ArrayLike<number>, value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
