// Kernels for permutations. They are documented in their headers under native/assignment/.
import { addon } from './addon.js';
import { integers, zeros } from './allocate.js';
import type { NativeMatrix } from './native-matrix.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

type F = Float64Array;
type I = Int32Array;

declare module './addon.js' {
  interface Addon {
    swapsCreate: (n: number, terms: number, a: F, b: F, c: F, itemKinds: I, placeKinds: I) => number;
    swapsWalk: (handle: number, costs: F, permutations: I, plans: I) => void;
    fitBand: (
      pattern: number,
      position: I,
      width: number,
      temperature: number,
      work: number,
      seed: number,
    ) => number;
    powerSum: (x: F, shift: number, gradient: F) => number;
    roundGreedily: (n: number, x: F, permutations: I) => void;
    assignmentPotentials: (potentials: F, cost: F) => void;
  }
}

/** The form that swaps.h describes. Matrices are stored by rows, and terms one after the other. */
export interface SwapModel {
  readonly n: number;
  readonly terms: number;
  readonly a: Vector;
  readonly b: Vector;
  readonly c: Vector;
  readonly itemKinds: Int32Array;
  readonly placeKinds: Int32Array;
}

/** A tabu search. With no steps it is the steepest descent. */
export interface Walk {
  readonly start: Int32Array;
  readonly steps: number;
  readonly leastTenure: number;
  readonly mostTenure: number;
  readonly seed: number;
}

export interface Placement {
  readonly permutation: Int32Array;
  readonly cost: number;
}

export class SwapSearch {
  private readonly n: number;
  private readonly handle: number;

  constructor(scope: Scope, { n, terms, a, b, c, itemKinds, placeKinds }: SwapModel) {
    this.n = n;
    this.handle = scope.own(addon.swapsCreate(n, terms, a, b, c, itemKinds, placeKinds));
  }

  /** The best of each walk. When time is out they end early, and those that had not begun are left out. */
  walk(walks: readonly Walk[]): Placement[] {
    const { n } = this;
    const [costs, permutations, plans] = [
      zeros(walks.length),
      integers(n * walks.length),
      integers(4 * walks.length),
    ];
    walks.forEach(({ start, steps, leastTenure, mostTenure, seed }, k) => {
      permutations.set(start, k * n);
      plans.set([steps, leastTenure, mostTenure, seed], 4 * k);
    });
    addon.swapsWalk(this.handle, costs, permutations, plans);
    const found = walks.map((_, k) => ({
      permutation: permutations.subarray(k * n, (k + 1) * n),
      cost: costs[k],
    }));
    return found.filter(({ cost }) => !Number.isNaN(cost));
  }
}

/** Returns the sum of (x + shift)^(3/4), and writes its gradient. */
export const powerSum: (x: Vector, shift: number, gradient: Vector) => number = addon.powerSum;

/** Two permutations near a doubly stochastic X: its least decided rows choose first, or its most decided. */
export function roundGreedily(n: number, X: Vector): Int32Array[] {
  const both = integers(2 * n);
  addon.roundGreedily(n, X, both);
  return [both.subarray(0, n), both.subarray(n)];
}

/** The least sum of entries that a permutation picks from a square matrix. If time runs out, a lower bound on it. */
export function leastAssignmentCost(n: number, cost: Vector): number {
  const potentials = zeros(n);
  addon.assignmentPotentials(potentials, cost);
  let sum = 0;
  for (let j = 0; j < n; j++) {
    let least = Infinity;
    for (let i = 0; i < n; i++) least = Math.min(least, cost[i + j * n] - potentials[i]);
    sum += least + potentials[j];
  }
  return sum;
}

export interface BandPlan {
  readonly width: number;
  readonly temperature: number;
  /** How many entries of the pattern may be visited. */
  readonly work: number;
  readonly seed: number;
}

/** Anneals the positions of a symmetric pattern towards a band. Returns the work left if it gets there, and else 0. */
export function fitBand(
  pattern: NativeMatrix,
  position: Int32Array,
  { width, temperature, work, seed }: BandPlan,
): number {
  return addon.fitBand(pattern.handle, position, width, temperature, work, seed);
}
