import { addon } from './addon.js';
import type { Box } from './box.js';
import type { Vector } from './vector.js';

/** Minimize the sum of d x^2 / 2 - y x over a box, with rowLower <= a'x <= rowUpper. */
export interface Knapsack extends Box {
  /** Nonnegative; all ones if missing. */
  readonly d?: Vector;
  readonly y: Vector;
  readonly a: Vector;
  readonly rowLower: number;
  readonly rowUpper: number;
}

const OUTCOMES = ['solved', 'infeasible', 'unbounded'] as const;
const ONES = new Float64Array(0);

/**
 * `multiplier` has one entry: a guess before, and after it the t with d x - y = t a on the free variables.
 * For an infeasible problem it is a Farkas ray.
 */
export function solveKnapsack(p: Knapsack, x: Vector, multiplier: Vector): (typeof OUTCOMES)[number] {
  return OUTCOMES[
    addon.knapsack(x, p.d ?? ONES, p.y, p.a, p.lower, p.upper, p.rowLower, p.rowUpper, multiplier)
  ];
}
