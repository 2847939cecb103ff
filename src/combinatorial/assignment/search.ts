// What the methods share during one solve: the swap kernel, chance, and the best permutation so far.
import { type Placement, SwapSearch, type SwapModel, type Walk } from '../../../lib/permutations.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import { identity, shuffled } from '../permutation.js';
import { type Assignment, costOf } from './problem.js';
import { swapModelOf } from './swap-model.js';

/** Holds the best permutation, with its cost computed from the problem itself. */
export class Incumbent {
  best: Placement;

  /** No permutation costs less than `floor`. */
  constructor(
    readonly problem: Assignment,
    start: Int32Array,
    readonly floor: number,
  ) {
    this.best = { permutation: start, cost: costOf(problem, start) };
  }

  get isOptimal(): boolean {
    return this.best.cost <= this.floor;
  }

  /** The share of the cost that a better permutation could save. */
  get gap(): number {
    const { cost } = this.best;
    return this.isOptimal ? 0 : (cost - this.floor) / Math.max(Math.abs(cost), Math.abs(this.floor));
  }

  offer({ permutation, cost: claimed }: Placement): void {
    const cost = claimed < this.best.cost ? costOf(this.problem, permutation) : claimed;
    if (cost < this.best.cost) this.best = { permutation: permutation.slice(), cost };
  }
}

export const cheapest = (placements: Placement[]): Placement =>
  placements.reduce((a, b) => (b.cost < a.cost ? b : a));

export class Search {
  readonly problem: Assignment;
  readonly model: SwapModel;
  private readonly swaps: SwapSearch;

  constructor(
    readonly scope: Scope,
    readonly incumbent: Incumbent,
    readonly random: () => number,
    /** Announces an iteration, and enforces the limits. */
    readonly iterate: (phase: string, error: number) => void,
  ) {
    this.problem = incumbent.problem;
    this.model = swapModelOf(this.problem);
    this.swaps = new SwapSearch(scope, this.model);
  }

  randomPermutation(): Int32Array {
    return shuffled(identity(this.problem.n), this.random);
  }

  /** Runs the walks side by side, and offers what they find. */
  walk(walks: Omit<Walk, 'seed'>[]): Placement[] {
    const found = this.swaps.walk(
      walks.map((walk) => ({ ...walk, seed: Math.floor(this.random() * 2 ** 31) })),
    );
    if (found.length > 0) this.incumbent.offer(cheapest(found));
    checkDeadline();
    return found;
  }

  descend(starts: Int32Array[]): Placement[] {
    return this.walk(starts.map((start) => ({ start, steps: 0, leastTenure: 0, mostTenure: 0 })));
  }
}
