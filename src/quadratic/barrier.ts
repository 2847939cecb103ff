// The point of a primal-dual interior method and its Newton directions.
//
// The unknowns v are x and then the rows' values w, with A x = w. Each finite bound k of v has a slack
// s = sign (v - bound) and a multiplier z, both kept positive.
import { flags, integers, zeros } from '../../lib/allocate.js';
import { AT_LOWER, AT_UPPER, FIXED, FREE } from '../../lib/dual-search.js';
import { type Vector, clip, combine, dot, normInf } from '../../lib/vector.js';
import type { Program } from '../polyhedron/program.js';
import type { KktSystem } from './kkt.js';

const MAX_REFINEMENTS = 10;

/** The least first slack and multiplier, for equilibrated data. */
const MIN_START = 1e-2;
/** A slack this many times the median belongs to a bound that stands for none. */
const REMOTE = 1e3;

export class Direction {
  /** dx and then dy. */
  readonly solved: Vector;
  readonly v: Vector;
  readonly s: Vector;
  readonly z: Vector;
  /** The longest steps that keep s and z positive. */
  primalStep = 0;
  dualStep = 0;

  constructor(size: number, bounds: number) {
    [this.solved, this.v, this.s, this.z] = [zeros(size), zeros(size), zeros(bounds), zeros(bounds)];
  }
}

export class Barrier {
  readonly v: Vector;
  readonly x: Vector;
  readonly y: Vector;
  readonly s: Vector;
  readonly z: Vector;
  /** The change that a direction is asked to make in each product s z. */
  readonly wanted: Vector;
  mu = 0;
  objective = NaN;
  primalResidual = Infinity;
  dualResidual = Infinity;
  /** The larger of the relative residuals; then the larger of that and the relative gap. */
  infeasibility = Infinity;
  error = Infinity;

  private readonly lower: Vector;
  private readonly upper: Vector;
  private readonly owner: Int32Array;
  private readonly sign: Int8Array;
  private readonly bound: Vector;
  /** The residuals of stationarity, of w - A x, and of the slacks' definitions. */
  private readonly stationarity: Vector;
  private readonly rowResidual: Vector;
  private readonly slackResidual: Vector;
  /** The sum of z / s for each unknown; infinite for a fixed one. */
  private readonly theta: Vector;
  private readonly force: Vector;
  private readonly rhs: Vector;
  private readonly columnWork: Vector;
  private readonly rowWork: Vector;

  constructor(
    private readonly program: Program,
    private readonly kkt: KktSystem,
  ) {
    const p = program.polyhedron;
    const { rows: m, cols: n } = p.A;
    const size = n + m;
    const [lower, upper] = ([this.lower, this.upper] = [zeros(size), zeros(size)]);
    lower.set(p.lower);
    lower.set(p.rowLower, n);
    upper.set(p.upper);
    upper.set(p.rowUpper, n);
    const [owner, sign, bound] = [integers(2 * size), flags(2 * size), zeros(2 * size)];
    let count = 0;
    for (let j = 0; j < size; j++) {
      for (let side = 1; side >= -1 && lower[j] < upper[j]; side -= 2) {
        if (!Number.isFinite((bound[count] = side > 0 ? lower[j] : upper[j]))) continue;
        owner[count] = j;
        sign[count++] = side;
      }
    }
    [this.owner, this.sign, this.bound] = [owner, sign, bound];
    [this.s, this.z, this.wanted, this.slackResidual] = [
      zeros(count),
      zeros(count),
      zeros(count),
      zeros(count),
    ];
    [this.v, this.stationarity, this.theta, this.force, this.rhs] = [
      zeros(size),
      zeros(size),
      zeros(size),
      zeros(size),
      zeros(size),
    ];
    [this.y, this.rowResidual, this.rowWork, this.columnWork] = [zeros(m), zeros(m), zeros(m), zeros(n)];
    this.x = this.v.subarray(0, n);
  }

  createDirection(): Direction {
    return new Direction(this.v.length, this.s.length);
  }

  /** After Mehrotra: the shortest solutions of the primal and dual equations, moved well inside the bounds. */
  start(d: Direction, factor: () => void, depth: number): void {
    const { v, s, z, theta, lower, upper, owner, sign, bound, force, stationarity } = this;
    for (let j = 0; j < v.length; j++) {
      v[j] = clip(0, lower[j], upper[j]);
      const isFreeRow = j >= this.x.length && lower[j] === -Infinity && upper[j] === Infinity;
      theta[j] = lower[j] === upper[j] ? Infinity : isFreeRow ? 0 : 1;
    }
    this.setTerms();
    factor();
    this.measure();
    force.fill(0);
    this.solveForUnknowns(d, Infinity);
    combine(v, 1, v, 1, d.v);
    this.measure();
    this.rowResidual.fill(0);
    combine(force, -1, stationarity, 0, force);
    this.solveForUnknowns(d, Infinity);
    this.y.set(d.solved.subarray(this.x.length));
    this.measure();
    for (let k = 0; k < s.length; k++) {
      const j = owner[k];
      s[k] = sign[k] * (v[j] - bound[k]);
      z[k] =
        upper[j] - lower[j] < Infinity ? Math.max(0, sign[k] * stationarity[j]) : sign[k] * stationarity[j];
    }
    moveInside(s, z, depth);
    this.measure();
  }

  measure(): void {
    const {
      kkt,
      v,
      x,
      y,
      s,
      z,
      owner,
      sign,
      bound,
      stationarity,
      rowResidual,
      slackResidual,
      columnWork,
      lower,
      upper,
    } = this;
    const { c, offset } = this.program;
    const n = x.length;
    const gradient = stationarity.subarray(0, n);
    if (kkt.Q) kkt.Q.multiply(gradient, x);
    else gradient.fill(0);
    this.objective = dot(c, x) + dot(gradient, x) / 2;
    combine(gradient, 1, gradient, 1, c);
    kkt.A.multiplyTransposed(columnWork, y);
    const gradientSize = Math.max(normInf(gradient), normInf(columnWork));
    combine(gradient, 1, gradient, -1, columnWork);
    stationarity.set(y, n);
    kkt.A.multiply(rowResidual, x);
    combine(rowResidual, 1, v.subarray(n), -1, rowResidual);
    for (let k = 0; k < s.length; k++) {
      stationarity[owner[k]] -= sign[k] * z[k];
      slackResidual[k] = sign[k] * (v[owner[k]] - bound[k]) - s[k];
      // Far from its bound, a slack is known only to its own rounding.
      if (Math.abs(slackResidual[k]) < 1e-14 * s[k]) slackResidual[k] = 0;
    }
    for (let j = 0; j < v.length; j++) if (lower[j] === upper[j]) stationarity[j] = 0;
    const gap = dot(s, z);
    this.mu = gap / Math.max(1, s.length);
    this.primalResidual = Math.max(normInf(rowResidual), normInf(slackResidual));
    this.dualResidual = normInf(stationarity);
    const valueSize = Math.min(Math.abs(this.objective), Math.abs(this.objective + offset));
    this.infeasibility = Math.max(
      this.primalResidual / (1 + normInf(v)),
      this.dualResidual / (1 + gradientSize),
    );
    this.error = Math.max(this.infeasibility, gap / (1 + valueSize));
  }

  /** Sets the Newton system's terms for the present point. */
  linearize(): void {
    const { theta, lower, upper, owner, s, z } = this;
    for (let j = 0; j < theta.length; j++) theta[j] = lower[j] === upper[j] ? Infinity : 0;
    for (let k = 0; k < s.length; k++) theta[owner[k]] += z[k] / s[k];
    this.setTerms();
  }

  /** The direction that removes the residuals and changes the products by `wanted`. Returns the solve's residual. */
  solve(d: Direction, goal: number): number {
    const { s, z, owner, sign, wanted, slackResidual, force } = this;
    combine(force, -1, this.stationarity, 0, this.stationarity);
    for (let k = 0; k < s.length; k++)
      force[owner[k]] += (sign[k] * (wanted[k] - z[k] * slackResidual[k])) / s[k];
    const residual = this.solveForUnknowns(d, goal);
    const { v: dv, s: ds, z: dz } = d;
    let [primal, dual] = [0, 0];
    for (let k = 0; k < s.length; k++) {
      ds[k] = sign[k] * dv[owner[k]] + slackResidual[k];
      dz[k] = (wanted[k] - z[k] * ds[k]) / s[k];
      if (-ds[k] > primal * s[k]) primal = -ds[k] / s[k];
      if (-dz[k] > dual * z[k]) dual = -dz[k] / z[k];
    }
    // With a quadratic term, unequal steps would undo the progress in stationarity.
    d.primalStep = 1 / (this.kkt.Q ? Math.max(primal, dual) : primal);
    d.dualStep = 1 / (this.kkt.Q ? Math.max(primal, dual) : dual);
    return residual;
  }

  move(d: Direction, primalStep: number, dualStep: number): void {
    combine(this.v, 1, this.v, primalStep, d.v);
    combine(this.s, 1, this.s, primalStep, d.s);
    combine(this.y, 1, this.y, dualStep, d.solved.subarray(this.x.length));
    combine(this.z, 1, this.z, dualStep, d.z);
    this.measure();
  }

  /** The state of each variable and then each row. A bound is active if the last step shrank s more than z. */
  activeSet(last: Direction): Int8Array {
    const { s, z, owner, sign, lower, upper } = this;
    const states = flags(this.v.length);
    for (let j = 0; j < states.length; j++) states[j] = lower[j] === upper[j] ? FIXED : FREE;
    for (let k = 0; k < s.length; k++) {
      const lead = last.z[k] / z[k] - last.s[k] / s[k];
      if (Math.abs(lead) > 1 ? lead > 0 : s[k] < z[k]) states[owner[k]] = sign[k] > 0 ? AT_LOWER : AT_UPPER;
    }
    return states;
  }

  private setTerms(): void {
    const { theta } = this;
    const { terms } = this.kkt;
    terms.set(theta);
    for (let j = this.x.length; j < theta.length; j++) terms[j] = 1 / theta[j];
  }

  /** Eliminates dw, whose equations are  theta dw + dy = force  and  A dx - dw = w - A x. */
  private solveForUnknowns({ solved, v: dv }: Direction, goal: number): number {
    const { kkt, rhs, force, theta, rowResidual, rowWork } = this;
    const n = this.x.length;
    rhs.set(force);
    for (let j = n; j < rhs.length; j++) rhs[j] = rowResidual[j - n] + force[j] / theta[j];
    const residual = kkt.solve(solved, rhs, goal, MAX_REFINEMENTS);
    dv.set(solved);
    kkt.A.multiply(rowWork, solved.subarray(0, n));
    // Either equation gives dw; this takes the one that does not magnify the solve's error.
    for (let j = n; j < dv.length; j++)
      dv[j] = theta[j] > 1 ? (force[j] - solved[j]) / theta[j] : rowWork[j - n] - rowResidual[j - n];
    return residual;
  }
}

/** Shifts slacks and multipliers to be positive, with products of similar size. */
function moveInside(s: Vector, z: Vector, depth: number): void {
  let [slackShift, dualShift] = [MIN_START, MIN_START];
  for (let k = 0; k < s.length; k++) {
    slackShift = Math.max(slackShift, -1.5 * s[k]);
    dualShift = Math.max(dualShift, -1.5 * z[k]);
  }
  const remote = REMOTE * Math.max(slackShift, s.length > 0 ? s.toSorted()[s.length >> 1] : 0);
  let [products, slacks, duals] = [0, 0, 0];
  for (let k = 0; k < s.length; k++) {
    const slack = Math.min((s[k] += slackShift), remote);
    products += slack * (z[k] += dualShift);
    slacks += slack;
    duals += z[k];
  }
  for (let k = 0; k < s.length; k++) {
    s[k] += (depth * products) / duals / 2;
    z[k] = (z[k] + (depth * products) / slacks / 2) * Math.min(1, (depth * remote) / s[k]);
  }
}
