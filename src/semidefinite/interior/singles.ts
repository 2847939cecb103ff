// The barrier terms of the single entries. Each finite side has a distance, kept positive, and a multiplier.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, dot, gather, indicesWhere } from '../../../lib/vector.js';
import type { Intervals } from '../standard-form.js';

/** A free entry gets a proximal term of this weight times mu / (1 + x^2), so it acts as one far from its bound. */
const FREE_WEIGHT = 1e-2;

function ratioTest(values: Vector, changes: Vector): number {
  let step = Infinity;
  for (let k = 0; k < values.length; k++) if (changes[k] < 0) step = Math.min(step, -values[k] / changes[k]);
  return step;
}

/** All vectors passed in are the single entries' part of the method's. */
export class Singles {
  /** How far an entry moves for a unit of force from the rows. */
  readonly compliance: Vector;
  readonly isCurved: boolean;
  /** For each finite side: its entry, 1 for a lower side and -1 for an upper one, and its bound. */
  private readonly entries: Int32Array;
  private readonly signs: Vector;
  private readonly bounds: Vector;
  private readonly distance: Vector;
  private readonly multiplier: Vector;
  private readonly distanceChange: Vector;
  private readonly multiplierChange: Vector;
  /** The change of each multiplier if its entry stood still. */
  private readonly aim: Vector;
  private readonly fixed: Int32Array;

  constructor(private readonly intervals: Intervals) {
    const { lower, upper, curvature } = intervals;
    const n = lower.length;
    const [below, above] = [lower, upper].map((side) =>
      indicesWhere(n, (k) => Number.isFinite(side[k]) && lower[k] < upper[k]),
    );
    this.entries = Int32Array.from([...below, ...above]);
    const count = this.entries.length;
    this.signs = zeros(count).fill(1).fill(-1, below.length);
    this.bounds = Float64Array.from([...gather(lower, below), ...gather(upper, above)]);
    [this.distance, this.multiplier, this.distanceChange, this.multiplierChange, this.aim] = Array.from(
      { length: 5 },
      () => zeros(count),
    );
    this.fixed = indicesWhere(n, (k) => lower[k] === upper[k]);
    this.compliance = zeros(n);
    this.isCurved = curvature.some((weight) => weight > 0);
  }

  get count(): number {
    return this.entries.length;
  }

  /** Starts each entry near zero, but `room` inside its bounds where it can, with products of room times `price`. */
  start(x: Vector, room: number, price: number): void {
    const { lower, upper } = this.intervals;
    for (let k = 0; k < x.length; k++) {
      const margin = Math.min(room, (upper[k] - lower[k]) / 2);
      x[k] = Math.min(Math.max(0, lower[k] + margin), upper[k] - margin);
    }
    this.entries.forEach((k, side) => {
      this.distance[side] = Math.max(
        this.signs[side] * (x[k] - this.bounds[side]),
        Math.min(room, (upper[k] - lower[k]) / 2),
      );
      this.multiplier[side] = (room * price) / Math.max(this.distance[side], room);
    });
  }

  /** Writes the duals s, given `open` = C - A'y, and returns their share of the dual objective. */
  writeDuals(s: Vector, x: Vector, open: Vector): number {
    const { curvature } = this.intervals;
    let value = 0;
    for (let k = 0; k < s.length; k++) value += ((s[k] = -curvature[k] * x[k]) * x[k]) / 2;
    this.entries.forEach((k, side) => {
      s[k] += this.signs[side] * this.multiplier[side];
      value += this.signs[side] * this.multiplier[side] * this.bounds[side];
    });
    for (const k of this.fixed) value += (s[k] = open[k]) * x[k];
    return value;
  }

  /** The sum of the products, after steps of these lengths. */
  complementarity(primalStep = 0, dualStep = 0): number {
    const { distance, multiplier, distanceChange, multiplierChange } = this;
    const cross = primalStep * dot(distanceChange, multiplier) + dualStep * dot(distance, multiplierChange);
    return dot(distance, multiplier) + cross + primalStep * dualStep * dot(distanceChange, multiplierChange);
  }

  linearize(x: Vector, mu: number): void {
    const { compliance } = this;
    compliance.set(this.intervals.curvature);
    this.entries.forEach((k, side) => (compliance[k] += this.multiplier[side] / this.distance[side]));
    for (let k = 0; k < x.length; k++)
      compliance[k] = 1 / (compliance[k] || (FREE_WEIGHT * mu) / (1 + x[k] ** 2));
    for (const k of this.fixed) compliance[k] = 0;
  }

  /** Aims the products at `target`, with the second-order term of the last direction if it is to be corrected. */
  aimAt(target: number, corrects: boolean): void {
    const { aim, distance, multiplier, distanceChange, multiplierChange } = this;
    for (let side = 0; side < aim.length; side++)
      aim[side] =
        (target - (corrects ? distanceChange[side] * multiplierChange[side] : 0)) / distance[side] -
        multiplier[side];
  }

  /** dx for a change ds of the duals; only its linear part unless `isAimed`. */
  respond(dx: Vector, ds: Vector, isAimed: boolean): void {
    for (let k = 0; k < dx.length; k++) dx[k] = -ds[k];
    if (isAimed) this.entries.forEach((k, side) => (dx[k] += this.signs[side] * this.aim[side]));
    for (let k = 0; k < dx.length; k++) dx[k] *= this.compliance[k];
  }

  /** Completes the direction from dx, and returns the longest primal and dual steps. */
  follow(dx: Vector): [number, number] {
    const { distance, multiplier, distanceChange, multiplierChange } = this;
    this.entries.forEach((k, side) => {
      distanceChange[side] = this.signs[side] * dx[k];
      multiplierChange[side] = this.aim[side] - (multiplier[side] / distance[side]) * distanceChange[side];
    });
    return [ratioTest(distance, distanceChange), ratioTest(multiplier, multiplierChange)];
  }

  move(primalStep: number, dualStep: number): void {
    for (let side = 0; side < this.count; side++) {
      this.distance[side] += primalStep * this.distanceChange[side];
      this.multiplier[side] += dualStep * this.multiplierChange[side];
    }
  }
}
