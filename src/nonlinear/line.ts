import { zeros } from '../../lib/allocate.js';
import { stepInBox } from '../../lib/box.js';
import { type Vector, combine, dot } from '../../lib/vector.js';
import { type Curve, roundingNoise } from '../iterative/wolfe-search.js';
import type { Objective } from './objective.js';
import { type Iterate, type Move, type Region, createIterate } from './region.js';

/** The present iterate, and the objective along a direction from it. */
export class Line implements Curve {
  current: Iterate;
  /** The last probe; after `accept`, the iterate before the present one. */
  other: Iterate;
  readonly direction: Vector;
  value = NaN;
  slope = NaN;
  /** d'Hd, for a quadratic. */
  curvature = NaN;
  /** The change of value to the last probe. For a quadratic it keeps digits that the values lose. */
  change = NaN;
  /** Whether the last probe was bent by the bounds. */
  isBent = false;
  private startSlope = NaN;
  private straightUntil = Infinity;
  private readonly hessianProduct: Vector;
  /** A fading average of |f|, which sets the size of its rounding. */
  private magnitude = 0;

  constructor(
    readonly objective: Objective,
    readonly region: Region,
  ) {
    const n = region.lower.length;
    [this.current, this.other] = [createIterate(n), createIterate(n)];
    this.direction = zeros(n);
    this.hessianProduct = zeros(objective.hessian ? n : 0);
  }

  get isQuadratic(): boolean {
    return this.objective.hessian !== undefined;
  }

  get noise(): number {
    return roundingNoise(Math.max(this.magnitude, Math.abs(this.current.value)));
  }

  /** Evaluates and measures the present point afresh. Returns whether value and gradient are finite. */
  refresh(): boolean {
    const { current } = this;
    current.value = this.objective.evaluate(current.x, current.g);
    if (Number.isFinite(current.value)) this.region.measure(current);
    return Number.isFinite(current.value);
  }

  /** Call once `direction` is set. Beyond `straightUntil`, probes follow the projection onto the bounds. */
  aim(slope: number, straightUntil = Infinity): void {
    this.startSlope = slope;
    this.straightUntil = straightUntil;
    if (!this.objective.hessian) return;
    this.objective.hessian(this.hessianProduct, this.direction);
    this.curvature = dot(this.hessianProduct, this.direction);
  }

  /** The value alone, for an objective that offers it. `finishProbe` can add the gradient. */
  probeValue(step: number): number {
    this.moveTo(step);
    return (this.value = this.objective.value?.(this.other.x) ?? NaN);
  }

  /** As `probeValue`, where nothing else is wanted of the point. */
  peekValue(step: number): number {
    const { objective, region, current, other, direction } = this;
    const x = objective.argument ?? other.x;
    stepInBox(region, x, current.x, step, direction);
    return (this.value = objective.value?.(x) ?? NaN);
  }

  probe(step: number): void {
    this.moveTo(step);
    if (!this.isQuadratic) return this.finishProbe();
    const { current, other, startSlope, curvature } = this;
    if (this.isBent) {
      this.finishProbe();
      this.change = meanSlope(current, other);
    } else {
      combine(other.g, 1, current.g, step, this.hessianProduct);
      this.change = step * (startSlope + (step * curvature) / 2);
      this.slope = startSlope + step * curvature;
    }
    this.value = other.value = current.value + this.change;
  }

  finishProbe(knownValue?: number): void {
    const { other, region } = this;
    this.value = other.value = this.objective.evaluate(other.x, other.g, knownValue);
    this.change = this.value - this.current.value;
    if (this.isBent) region.measure(other);
    this.slope = dot(this.isBent ? other.faceGradient : other.g, this.direction);
  }

  /** Moves to the last probe. */
  accept(move: Move): void {
    [this.current, this.other] = [this.other, this.current];
    const { current, other, region } = this;
    this.magnitude += (Math.abs(current.value) - this.magnitude) / 3;
    if (!region.settle(current.x, move)) return region.measure(current);
    if (this.refresh()) return;
    // Correcting the drift has reached a point where the objective is undefined, so the move is undone.
    current.x.set(other.x);
    region.settle(current.x, 'face');
    this.refresh();
  }

  private moveTo(step: number): void {
    stepInBox(this.region, this.other.x, this.current.x, step, this.direction);
    this.isBent = step > this.straightUntil;
  }
}

/** (g0 + g1)'(x1 - x0) / 2, which is the exact change of a quadratic. */
function meanSlope(from: Iterate, to: Iterate): number {
  let sum = 0;
  for (let j = 0; j < from.x.length; j++) sum += (from.g[j] + to.g[j]) * (to.x[j] - from.x[j]);
  return sum / 2;
}
