// An assignment problem in the form of the swap kernel.
import { integers, zeros } from '../../../lib/allocate.js';
import type { DenseMatrix } from '../../../lib/dense-matrix.js';
import type { SwapModel } from '../../../lib/permutations.js';
import type { Vector } from '../../../lib/vector.js';
import { type Assignment, mixed, termsOf } from './problem.js';

/** Keeps the search for twins, which may compare nearly whole rows, to a fraction of a second. */
const MAX_COMPARISONS = 1e8;

/** Transposing every term changes nothing, so columns serve as rows. */
function withoutDiagonals(n: number, matrices: DenseMatrix[]): Vector {
  const all = zeros(matrices.length * n * n);
  matrices.forEach(({ data }, t) => {
    all.set(data, t * n * n);
    for (let i = 0; i < n; i++) all[t * n * n + i * (n + 1)] = 0;
  });
  return all;
}

/**
 * Numbers the rows so that two share a number if exchanging them changes neither the terms nor `linear`, whose
 * row i starts at i n. Problems with many such twins would otherwise spend a tabu search on swapping them.
 */
function kindsOf(n: number, terms: Vector, linear: Vector): Int32Array {
  let compared = 0;
  const areTwins = (i: number, k: number): boolean => {
    for (let first = 0; first < terms.length; first += n * n) {
      const [row, other] = [first + i * n, first + k * n];
      for (let j = 0; j < n; j++, compared++)
        if (terms[row + j] !== terms[other + (j === i ? k : j === k ? i : j)]) return false;
    }
    for (let j = 0; j < n; j++) if (linear[i * n + j] !== linear[k * n + j]) return false;
    return true;
  };
  const [kinds, firsts] = [integers(n), [] as number[]];
  for (let i = 0; i < n; i++) {
    const twin = compared < MAX_COMPARISONS ? firsts.find((k) => areTwins(i, k)) : undefined;
    kinds[i] = twin ?? i;
    if (twin === undefined) firsts.push(i);
  }
  return kinds;
}

export function swapModelOf({ n, A, B, C }: Assignment): SwapModel {
  const terms = termsOf(A, B);
  const [a, b] = [0, 1].map((side) =>
    withoutDiagonals(
      n,
      terms.map((term) => term[side]),
    ),
  );
  const linear = mixed(C, 1);
  for (let j = 0; j < n; j++)
    for (let i = 0; i < n; i++) linear.data[i + j * n] += A.data[i * (n + 1)] * B.data[j * (n + 1)];
  const c = mixed(linear, 0, 1).data;
  return {
    n,
    terms: terms.length,
    a,
    b,
    c,
    itemKinds: kindsOf(n, a, c),
    placeKinds: kindsOf(n, b, linear.data),
  };
}
