import { readIndices } from '../../lib/check.js';
import { invalidInput } from '../../lib/errors.js';
import type { Limit, Outcome } from '../core/result.js';

/** The part of an earlier result that a search can start from. */
export interface PermutationStart {
  readonly permutation: ArrayLike<number>;
}

export const identity = (n: number): Int32Array => new Int32Array(n).map((_, i) => i);

export function inverse(permutation: Int32Array): Int32Array {
  const out = new Int32Array(permutation.length);
  for (let i = 0; i < out.length; i++) out[permutation[i]] = i;
  return out;
}

/** In place. */
export function shuffled(list: Int32Array, random: () => number): Int32Array {
  for (let k = list.length - 1; k > 0; k--) {
    const other = Math.floor(random() * (k + 1));
    [list[k], list[other]] = [list[other], list[k]];
  }
  return list;
}

/** A copy in a buffer of its own, after checking that it is a permutation. */
export function readPermutation(value: unknown, field: string, n: number): Int32Array {
  const permutation = readIndices(value, field, n, n).slice();
  const items = inverse(permutation);
  const repeated = permutation.find((place, i) => items[place] !== i);
  if (repeated !== undefined)
    throw invalidInput(`${field} must be a permutation, but holds ${repeated} twice.`);
  return permutation;
}

/** The warm start's permutation, or else the identity. */
export function readStartingPermutation(warmStart: object | undefined, n: number): Int32Array {
  return warmStart
    ? readPermutation((warmStart as PermutationStart).permutation, 'warmStart.permutation', n)
    : identity(n);
}

/** For a search whose answer is always valid. A time limit that it was meant to use up is no `limit`. */
export function searchVerdict(
  isProved: boolean,
  limit?: Limit,
): Pick<Outcome, 'status' | 'message' | 'global'> {
  if (isProved)
    return { status: 'optimal', message: 'The answer meets the bound, so none is better.', global: true };
  const message = limit
    ? 'The search was cut short. The answer is valid, and warmStart goes on from it.'
    : 'Found by a heuristic, so a better answer may exist. Try another seed, or a timeLimit.';
  return { status: limit ?? 'feasible', message, global: false };
}
