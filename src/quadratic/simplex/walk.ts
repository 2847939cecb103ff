// The steps of the simplex method, with the superbasic entries of Murtagh and Saunders, "Large-scale linearly
// constrained optimization". Those lie outside the basis and yet move. A linear program has at most one at a time.
import { zeros } from '../../../lib/allocate.js';
import type { Csc } from '../../../lib/csc.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, dot, normInf } from '../../../lib/vector.js';
import type { Program } from '../../polyhedron/program.js';
import { BasicPoint } from './basic-point.js';
import { RatioTest } from './ratio-test.js';
import { ReducedHessian } from './reduced-hessian.js';

/** Beyond this, their dense factor costs more in each step than a sparse one of the whole face. */
export const MAX_SUPERBASICS = 300;

export class Walk {
  readonly point: BasicPoint;
  readonly x: Vector;
  readonly y: Vector;
  /** The gradient, and the reduced gradient, over x and then the rows. */
  readonly g: Vector;
  readonly z: Vector;
  readonly superbasic: number[] = [];
  /** Whether the last step reached the minimum over the superbasic entries. */
  isSettled = false;
  /** Set while g is that of the sum of the violations, and not of the objective. */
  private faults: Vector | undefined;
  private readonly Q: NativeMatrix | undefined;
  private readonly hessian = new ReducedHessian();
  private readonly ratioTest: RatioTest;
  private readonly rates = zeros(MAX_SUPERBASICS);
  private readonly basicRates: Vector;
  /** A direction, and Q times it; each with the view of its part in x. */
  private readonly d: [Vector, Vector];
  private readonly Qd: [Vector, Vector];

  constructor(scope: Scope, A: Csc, Q: Csc | undefined) {
    const withView = (all: Vector): [Vector, Vector] => [all, all.subarray(0, A.cols)];
    const size = A.cols + A.rows;
    this.point = new BasicPoint(scope, A);
    this.ratioTest = new RatioTest(this.point);
    this.Q = Q && new NativeMatrix(scope, Q);
    [this.x, this.y, this.basicRates] = [withView(this.point.v)[1], zeros(A.rows), zeros(A.rows)];
    [this.g, this.z, this.d, this.Qd] = [
      zeros(size),
      zeros(size),
      withView(zeros(size)),
      withView(zeros(size)),
    ];
  }

  /** Starts from a solution that this walk did not find. */
  startAt({ c }: Program, x: Vector, y: Vector): void {
    const { point, z } = this;
    this.x.set(x);
    this.aimAt(c);
    point.M.multiplyTransposed(z, y);
    combine(z, 1, this.g, -1, z);
    point.startAt(x, z);
    this.park();
  }

  /** Makes the objective the aim. */
  aimAt(c: Vector): void {
    const [gradient, inX] = this.Qd;
    this.Q?.multiply(inX, this.x);
    this.g.fill(0).set(c);
    if (this.Q) combine(this.g, 1, this.g, 1, gradient);
    if (this.faults) this.park();
    this.faults = undefined;
    this.isSettled = false;
  }

  /** Makes feasibility the aim, if a basic entry is out by more than `slack`. Returns the largest such violation. */
  aimAtFeasibility(slack: number): number {
    const { v, lower, upper, basic, held } = this.point;
    let worst = 0;
    for (let i = 0; i < basic.length; i++) {
      const k = basic[i];
      const margin = slack * (1 + Math.abs(v[k]));
      if (held[k] !== 0 && Math.abs(v[k] - (held[k] > 0 ? lower[k] : upper[k])) > margin) held[k] = 0;
      const violation = Math.max(lower[k] - v[k], v[k] - upper[k]);
      if (violation <= margin) continue;
      if (worst === 0) this.faults = this.g.fill(0);
      this.g[k] = v[k] > upper[k] ? 1 : -1;
      held[k] = 0;
      worst = Math.max(worst, violation);
    }
    if (worst !== 0) this.park();
    return worst;
  }

  /** Leaves the superbasic entries where they are. */
  park(): void {
    this.superbasic.length = this.hessian.order = 0;
  }

  /** Finds y and z, and returns the size that the rounding in z is relative to. */
  price(): number {
    this.point.price(this.z, this.y, this.g, this.faults ? undefined : this.point.held);
    return normInf(this.g) + normInf(this.y);
  }

  get superbasicSlope(): number {
    let largest = 0;
    for (const k of this.superbasic) largest = Math.max(largest, Math.abs(this.z[k]));
    return largest;
  }

  /** The resting entry along which the aim falls fastest, and faster than `least`; or -1. */
  steepest(least: number): number {
    const { z, superbasic } = this;
    let best = -1;
    for (let k = 0; k < z.length; k++) {
      if (!(Math.abs(z[k]) > least && this.canFall(k)) || superbasic.includes(k)) continue;
      least = Math.abs(z[k]);
      best = k;
    }
    return best;
  }

  /** How many resting entries have a slope above `least`. */
  countFalling(least: number): number {
    let count = 0;
    for (let k = 0; k < this.z.length; k++) if (Math.abs(this.z[k]) > least && this.canFall(k)) count++;
    return count;
  }

  private canFall(k: number): boolean {
    const { v, lower, upper, isBasic } = this.point;
    return (this.z[k] > 0 ? v[k] > lower[k] : v[k] < upper[k]) && !isBasic[k];
  }

  get canRelease(): boolean {
    return !this.hessian.isSingular && this.superbasic.length < MAX_SUPERBASICS;
  }

  /** Makes entry k superbasic. */
  release(k: number): void {
    const { point, superbasic, rates, basicRates } = this;
    const overlaps = zeros(superbasic.length);
    rates[0] = 1;
    const curvature =
      this.Q && !this.faults ? (point.follow(basicRates, [k], rates), this.curvature([k])) : 0;
    if (curvature > 0 && superbasic.length > 0) {
      const [reduced] = this.d;
      point.price(reduced, basicRates, this.Qd[0]);
      superbasic.forEach((other, j) => (overlaps[j] = reduced[other]));
    }
    this.hessian.append(overlaps, curvature);
    superbasic.push(k);
  }

  /** Moves the superbasic entries to their minimum, or to the first bound. Returns false if there is neither. */
  step(): boolean {
    const { point, superbasic, hessian, rates, basicRates, ratioTest, z } = this;
    for (let j = 0; j < superbasic.length; j++) rates[j] = z[superbasic[j]];
    hessian.direct(rates);
    point.follow(basicRates, superbasic, rates);
    const isCurved = this.Q !== undefined && !this.faults;
    const curvature = isCurved ? this.curvature(superbasic) : 0;
    const slope = superbasic.reduce((sum, k, j) => sum + z[k] * rates[j], 0);
    const [own, blocker] = this.ownLimit(curvature > 0 ? Math.max(-slope, 0) / curvature : Infinity);
    const step = ratioTest.run(basicRates, own, this.faults);
    if (!(step < Infinity) || Number.isNaN(slope)) return false;
    if (step > 0) this.move(step);
    if (step > 0 && isCurved) combine(this.g, 1, this.g, step, this.Qd[0]);
    this.isSettled = ratioTest.place < 0 && blocker < 0;
    if (ratioTest.place >= 0) this.exchange(ratioTest.place, ratioTest.bound);
    else if (blocker >= 0) this.rest(blocker);
    else if (hessian.isSingular) hessian.bend(curvature);
    return true;
  }

  /** How x changes at the present rates. */
  direction(moving: readonly number[] = this.superbasic): Vector {
    const { rates, basicRates } = this;
    const { basic } = this.point;
    const [d, inX] = this.d;
    d.fill(0);
    for (let i = 0; i < basic.length; i++) d[basic[i]] = basicRates[i];
    for (let j = 0; j < moving.length; j++) d[moving[j]] = rates[j];
    return inX;
  }

  /** Along the present rates. It leaves Q times the direction in Qd. */
  private curvature(moving: readonly number[]): number {
    const d = this.direction(moving);
    this.Q!.multiply(this.Qd[1], d);
    return dot(this.Qd[1], d);
  }

  /** The longest step up to `limit` for the superbasic entries, and the one that blocks it, or -1. */
  private ownLimit(limit: number): [step: number, blocker: number] {
    const { superbasic, rates } = this;
    const { v, lower, upper } = this.point;
    let blocker = -1;
    for (let j = 0; j < superbasic.length; j++) {
      const k = superbasic[j];
      const step = Math.max(((rates[j] > 0 ? upper[k] : lower[k]) - v[k]) / rates[j], 0);
      if (rates[j] === 0 || !(step < limit)) continue;
      limit = step;
      blocker = j;
    }
    return [limit, blocker];
  }

  private move(step: number): void {
    const { superbasic, rates, basicRates } = this;
    const { v, basic } = this.point;
    for (let i = 0; i < basic.length; i++) v[basic[i]] += step * basicRates[i];
    for (let j = 0; j < superbasic.length; j++) v[superbasic[j]] += step * rates[j];
  }

  private rest(j: number): void {
    const { v, lower, upper } = this.point;
    const [k] = this.superbasic.splice(j, 1);
    v[k] = this.rates[j] > 0 ? upper[k] : lower[k];
    this.hessian.remove(j);
  }

  /** The basic entry at `place` rests on its bound, and the superbasic one with the largest pivot replaces it. */
  private exchange(place: number, bound: number): void {
    const { point, superbasic } = this;
    const { repairs } = point;
    const row = superbasic.length > 1 ? point.pivotRow(place, superbasic) : undefined;
    const j = row?.reduce((best, entry, k) => (Math.abs(entry) > Math.abs(row[best]) ? k : best), 0) ?? 0;
    if (row) combine(row, 1 / row[j], row, 0, row);
    this.hessian.remove(j, row);
    point.v[point.basic[place]] = bound;
    point.exchange(place, superbasic.splice(j, 1)[0]);
    if (point.repairs !== repairs) this.park();
  }
}
