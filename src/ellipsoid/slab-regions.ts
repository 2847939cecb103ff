// Regions that are slabs across the directions in which the objective curves down, bounded by the Lagrangian dual
// of the objective itself. That bound is exact for one ellipsoid, and often for more. Slabs do not overlap, as
// halves of ellipsoids do, so that a tight gap stays within reach.
import { zeros } from '../../lib/allocate.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, clip } from '../../lib/vector.js';
import type { Region } from './branch-and-bound.js';
import { DualBarrier } from './dual-barrier.js';
import type { Progress } from './progress.js';
import { Quadric, advance } from './quadric.js';

/** |x[axis] - middle| <= half */
interface Slab {
  readonly axis: number;
  readonly middle: number;
  readonly half: number;
}

const WEIGHT_DECAY = 0.1;
const MIN_WEIGHT = 1e-17;
/** A cut lies at the relaxation's mean, but no further from the middle than this share of the half-width. */
const MAX_CUT_OFFSET = 0.6;
/** Against the root's major semi-axis of 1. */
const MIN_HALF = 1e-7;

function constraintOf({ axis, middle, half }: Slab, n: number): Quadric {
  const [H, g] = [zeros(n), zeros(n)];
  [H[axis], g[axis]] = [2 / half ** 2, (-2 * middle) / half ** 2];
  return new Quadric(H, g, (middle / half) ** 2 - 1, Number.EPSILON * (1 + Math.abs(middle / half)) ** 2);
}

export class SlabRegions {
  private readonly barrier: DualBarrier;

  constructor(
    scope: Scope,
    private readonly progress: Progress,
  ) {
    this.barrier = new DualBarrier(scope, progress.lagrangian, progress.frame.objective);
  }

  root(): Region {
    const { constraints, rootIndex, convexifier } = this.progress.frame;
    const multipliers = constraints.map(
      (_, k) => 1 / constraints.length + (k === rootIndex ? convexifier : 0),
    );
    return this.region([], Float64Array.from(multipliers), -Infinity);
  }

  /** The multipliers are those of the ellipsoids and then of the slabs, and make the Lagrangian strictly convex. */
  private region(slabs: Slab[], multipliers: Vector, inherited: number): Region {
    const { progress } = this;
    const { x } = progress.lagrangian;
    const constraints = [...progress.frame.constraints, ...slabs.map((slab) => constraintOf(slab, x.length))];
    const bound = Math.max(inherited, this.maximize(constraints, multipliers, inherited));
    // The axis along which the relaxation gains the most by spreading out.
    const gains = progress.frame.objective.H.map((curvature, k) => -curvature * this.barrier.spread(k));
    const axis = Math.max(0, gains.indexOf(gains.reduce((a, b) => Math.max(a, b))));
    const mean = x[axis];
    return { bound, split: () => this.split(slabs, multipliers, bound, axis, mean) };
  }

  private split(
    slabs: Slab[],
    multipliers: Vector,
    bound: number,
    axis: number,
    mean: number,
  ): Region[] | undefined {
    const { frame, value } = this.progress;
    const found = slabs.findIndex((slab) => slab.axis === axis);
    const at = found < 0 ? slabs.length : found;
    const { middle, half } = slabs[at] ?? { middle: 0, half: frame.extent(axis) };
    if (half < MIN_HALF || bound === -Infinity) return undefined;
    const cut = middle + half * clip((mean - middle) / half || 0, -MAX_CUT_OFFSET, MAX_CUT_OFFSET);
    return [middle - half, middle + half].map((edge) => {
      const slab = { axis, middle: (cut + edge) / 2, half: Math.abs(cut - edge) / 2 };
      const [start, own] = [[...multipliers], frame.constraints.length + at];
      // Too much curvature costs a few short steps, and too little throws the minimizer far away.
      start[own] = (start[own] ?? 0) + (value - bound);
      start[frame.rootIndex] += value - bound;
      return this.region(slabs.toSpliced(at, 1, slab), Float64Array.from(start), bound);
    });
  }

  private maximize(constraints: Quadric[], multipliers: Vector, inherited: number): number {
    const { progress, barrier } = this;
    const order = progress.x.length + constraints.length;
    let bound = -Infinity;
    const isEnough = (found: number): boolean => (bound = Math.max(bound, found)) >= progress.cutoff;
    // A central point is within weight times order of the best bound.
    for (
      let weight = Math.min(WEIGHT_DECAY, progress.value - inherited) / order;
      weight > MIN_WEIGHT;
      weight *= WEIGHT_DECAY
    ) {
      const isCentral = barrier.center(constraints, multipliers, weight, isEnough);
      if (inherited === -Infinity) progress.bound = Math.max(progress.bound, bound);
      if (bound >= progress.cutoff || bound === -Infinity) break;
      const isPrecise = (): boolean => weight * order <= progress.precisionAt(bound);
      if (isCentral && !isPrecise()) continue;
      this.searchAround(constraints);
      if (!isCentral || isPrecise()) break;
    }
    return bound;
  }

  /** In the hard case the best points lie along the Lagrangian's flat direction, on either side of its minimizer. */
  private searchAround(constraints: Quadric[]): void {
    const { progress } = this;
    const flat = this.barrier.flattestDirection();
    for (const side of [flat, flat.map((entry) => -entry)])
      progress.searchFrom(advance(constraints, progress.lagrangian.x, side, Infinity));
  }
}
