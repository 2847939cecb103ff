// The kernels of vertex separators. native/search/separator.h, anneal.h and bilinear.h say what each does.
import { addon } from './addon.js';
import { integers, zeros } from './allocate.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

/** For each vertex 0 or 1 for a shore, or SEPARATOR. */
export type Part = Int8Array;
export const SEPARATOR = 2;

export type Matching = 'heavy-edge' | 'random';

/** Limits on the weights of the two shores, and the cost of a unit of weight beyond them. */
export interface Shores {
  readonly lower: readonly [number, number];
  readonly upper: readonly [number, number];
  readonly penalty: number;
}

export interface Cooling {
  readonly hot: number;
  readonly cold: number;
  readonly work: number;
}

/** Maximize (costs - gamma pressure)'z over 0 <= z <= 1, with the weight of z between lower and upper. */
export interface ShoreProgram {
  readonly costs: Vector;
  readonly pressure: Vector;
  readonly gamma: number;
  readonly lower: number;
  readonly upper: number;
  /** Slopes and multipliers up to this size count as zero. */
  readonly tie: number;
}

type ShoreArguments = [number, number, number, number, number];
type ProgramArguments = [Vector, Vector, Vector, number, number, number, number];

declare module './addon.js' {
  interface Addon {
    createGraph(
      n: number,
      starts: Int32Array,
      neighbours: Int32Array,
      costs: Vector,
      weights: Vector,
    ): number;
    coarsenGraph(
      graph: number,
      isRandom: number,
      maxWeight: number,
      seed: number,
      coarseOf: Int32Array,
      size: Int32Array,
    ): number;
    edgeCount(graph: number): number;
    growShore(graph: number, part: Part, ratio: number, seed: number): void;
    refineSeparator(graph: number, part: Part, ...shores: ShoreArguments): number;
    dealPieces(graph: number, part: Part, ...shores: ShoreArguments): void;
    annealSeparator(
      graph: number,
      part: Part,
      ...rest: [...ShoreArguments, number, number, number, number]
    ): void;
    bestShore(graph: number, ...rest: [...ProgramArguments, Vector, Vector, Vector]): number;
    nudgeCosts(graph: number, ...rest: [...ProgramArguments, Vector, number, number, Vector]): void;
    moveShore(graph: number, target: Vector, z: Vector, product: Vector): void;
    shoreInteraction(graph: number, x: Vector, newX: Vector, y: Vector, newY: Vector): number;
  }
}

const shoreArguments = ({ lower, upper, penalty }: Shores): ShoreArguments => [...lower, ...upper, penalty];

/** A graph in the addon. Its costs and weights are whole numbers, the weights positive. */
export class WeightedGraph {
  private amounts: { costs: Vector; weights: Vector } | undefined;

  private constructor(
    private readonly handle: number,
    readonly vertices: number,
    private readonly findAmounts: () => { costs: Vector; weights: Vector },
  ) {}

  static create(
    scope: Scope,
    starts: Int32Array,
    neighbours: Int32Array,
    costs: Vector,
    weights: Vector,
  ): WeightedGraph {
    const handle = scope.own(addon.createGraph(costs.length, starts, neighbours, costs, weights));
    return new WeightedGraph(handle, costs.length, () => ({ costs, weights }));
  }

  get edges(): number {
    return addon.edgeCount(this.handle);
  }

  get costs(): Vector {
    return (this.amounts ??= this.findAmounts()).costs;
  }

  get weights(): Vector {
    return (this.amounts ??= this.findAmounts()).weights;
  }

  /** The contracted graph, and the vertex that each one becomes. */
  coarsen(scope: Scope, matching: Matching, maxWeight: number, seed: number): [WeightedGraph, Int32Array] {
    const [coarseOf, size] = [integers(this.vertices), integers(1)];
    const handle = scope.own(
      addon.coarsenGraph(this.handle, Number(matching === 'random'), maxWeight, seed, coarseOf, size),
    );
    const summed = (fine: Vector): Vector => {
      const sums = zeros(size[0]);
      for (let v = 0; v < fine.length; v++) sums[coarseOf[v]] += fine[v];
      return sums;
    };
    return [
      new WeightedGraph(handle, size[0], () => ({
        costs: summed(this.costs),
        weights: summed(this.weights),
      })),
      coarseOf,
    ];
  }

  /** Grows shore 0 from a random vertex, to `ratio` times the weight of shore 1. */
  grow(part: Part, ratio: number, seed: number): void {
    addon.growShore(this.handle, part, ratio, seed);
  }

  /** Fiduccia-Mattheyses passes. Returns the cost with its penalty, plus less than 1 for imbalance. */
  refine(part: Part, shores: Shores): number {
    return addon.refineSeparator(this.handle, part, ...shoreArguments(shores));
  }

  dealPieces(part: Part, shores: Shores): void {
    addon.dealPieces(this.handle, part, ...shoreArguments(shores));
  }

  anneal(part: Part, shores: Shores, { hot, cold, work }: Cooling, seed: number): void {
    addon.annealSeparator(this.handle, part, ...shoreArguments(shores), hot, cold, work, seed);
  }

  /** Returns the gain of `best` over z. The one entry of `multiplier` receives that of the weight. */
  bestShore(program: ShoreProgram, z: Vector, best: Vector, multiplier: Vector): number {
    return addon.bestShore(this.handle, ...this.programArguments(program), z, best, multiplier);
  }

  nudgeCosts(program: ShoreProgram, z: Vector, multiplier: number, nudge: number, out: Vector): void {
    addon.nudgeCosts(this.handle, ...this.programArguments(program), z, multiplier, nudge, out);
  }

  /** z = target, and `product` follows as H z, where H is the adjacency matrix plus I. */
  moveShore(target: Vector, z: Vector, product: Vector): void {
    addon.moveShore(this.handle, target, z, product);
  }

  /** (newX - x)' H (newY - y) */
  interaction(x: Vector, newX: Vector, y: Vector, newY: Vector): number {
    return addon.shoreInteraction(this.handle, x, newX, y, newY);
  }

  private programArguments({ costs, pressure, gamma, lower, upper, tie }: ShoreProgram): ProgramArguments {
    return [this.weights, costs, pressure, gamma, lower, upper, tie];
  }
}
