// The point of a primal-dual interior method and its Newton directions.
//
// The unknowns v are x and then the rows' values w, with A x = w. Each finite bound k of v has a slack
// s = sign (v - bound) and a multiplier z, both kept positive.
import { flags, zeros } from '../../lib/allocate.js';
import { AT_LOWER, AT_UPPER, FIXED, FREE } from '../../lib/dual-search.js';
import type { Scope } from '../../lib/scope.js';
import { Slacks } from '../../lib/slacks.js';
import { type Vector, clip, combine, divideEach, dot, normInf } from '../../lib/vector.js';
import type { Program } from '../polyhedron/program.js';
import type { KktSystem } from './kkt.js';

const MAX_REFINEMENTS = 10;

/** The least first slack and multiplier, for equilibrated data. */
const MIN_START = 1e-2;
/** A slack this many times the median belongs to a bound that stands for none. */
const REMOTE = 1e3;
const SAMPLES = 1000;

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
  readonly slacks: Slacks;
  mu = 0;
  objective = NaN;
  primalResidual = Infinity;
  dualResidual = Infinity;
  /** The larger of the relative residuals; then the larger of that and the relative gap. */
  infeasibility = Infinity;
  error = Infinity;

  private readonly lower: Vector;
  private readonly upper: Vector;
  /** The residuals of stationarity and of w - A x. */
  private readonly stationarity: Vector;
  private readonly rowResidual: Vector;
  /** The sum of z / s for each unknown; infinite for a fixed one. */
  private readonly theta: Vector;
  private readonly force: Vector;
  private readonly rhs: Vector;
  private readonly columnWork: Vector;
  private readonly rowWork: Vector;

  constructor(
    scope: Scope,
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
    this.slacks = new Slacks(scope, { lower, upper });
    [this.v, this.stationarity, this.theta, this.force, this.rhs] = Array.from({ length: 5 }, () =>
      zeros(size),
    );
    [this.y, this.rowResidual, this.rowWork, this.columnWork] = [zeros(m), zeros(m), zeros(m), zeros(n)];
    this.x = this.v.subarray(0, n);
  }

  createDirection(): Direction {
    return new Direction(this.v.length, this.slacks.s.length);
  }

  /** After Mehrotra: the shortest solutions of the primal and dual equations, moved well inside the bounds. */
  start(d: Direction, factor: () => void, depth: number): void {
    const { v, theta, lower, upper, force, stationarity } = this;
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
    this.startSlacks(depth);
    this.measure();
  }

  private startSlacks(depth: number): void {
    const { v, lower, upper, stationarity } = this;
    const { s, z, owner, sign } = this.slacks;
    for (let k = 0; k < s.length; k++) {
      const j = owner[k];
      s[k] = sign[k] > 0 ? v[j] - lower[j] : upper[j] - v[j];
      z[k] =
        upper[j] - lower[j] < Infinity ? Math.max(0, sign[k] * stationarity[j]) : sign[k] * stationarity[j];
    }
    moveInside(s, z, depth);
  }

  measure(): void {
    const { kkt, v, x, y, slacks, stationarity, rowResidual, columnWork } = this;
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
    slacks.measure(v, stationarity);
    const gap = dot(slacks.s, slacks.z);
    this.mu = gap / Math.max(1, slacks.s.length);
    this.primalResidual = Math.max(normInf(rowResidual), normInf(slacks.residual));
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
    this.slacks.weigh(this.theta);
    this.setTerms();
  }

  /** The direction that removes the residuals and changes the products as the slacks want. Returns the solve's residual. */
  solve(d: Direction, goal: number): number {
    const { slacks, force, stationarity } = this;
    combine(force, -1, stationarity, 0, stationarity);
    slacks.addForce(force);
    const residual = this.solveForUnknowns(d, goal);
    const [primal, dual] = slacks.follow(d, d.v);
    // With a quadratic term, unequal steps would undo the progress in stationarity.
    d.primalStep = 1 / (this.kkt.Q ? Math.max(primal, dual) : primal);
    d.dualStep = 1 / (this.kkt.Q ? Math.max(primal, dual) : dual);
    return residual;
  }

  move(d: Direction, primalStep: number, dualStep: number): void {
    combine(this.v, 1, this.v, primalStep, d.v);
    combine(this.slacks.s, 1, this.slacks.s, primalStep, d.s);
    combine(this.y, 1, this.y, dualStep, d.solved.subarray(this.x.length));
    combine(this.slacks.z, 1, this.slacks.z, dualStep, d.z);
    this.measure();
  }

  /** The state of each variable and then each row. A bound is active if the last step shrank s more than z. */
  activeSet(last: Direction): Int8Array {
    const { lower, upper } = this;
    const { s, z, owner, sign } = this.slacks;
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
    const { kkt, rhs, force } = this;
    const n = this.x.length;
    rhs.set(force);
    const inRows = divideEach(rhs.subarray(n), force.subarray(n), this.theta.subarray(n));
    combine(inRows, 1, inRows, 1, this.rowResidual);
    const residual = kkt.solve(solved, rhs, goal, MAX_REFINEMENTS);
    dv.set(solved);
    kkt.A.multiply(this.rowWork, solved.subarray(0, n));
    this.moveRowValues(dv, solved);
    return residual;
  }

  /** Either equation gives dw; this takes the one that does not magnify the solve's error. */
  private moveRowValues(dv: Vector, solved: Vector): void {
    const { force, theta, rowResidual, rowWork } = this;
    for (let i = 0, j = this.x.length; j < dv.length; i++, j++)
      dv[j] = theta[j] > 1 ? (force[j] - solved[j]) / theta[j] : rowWork[i] - rowResidual[i];
  }
}

/** Of at most about SAMPLES evenly spaced entries; the odd spacing takes lower and upper bounds alike. */
function roughMedian(values: Vector): number {
  const spacing = Math.floor(values.length / SAMPLES) | 1;
  const sample = zeros(Math.ceil(values.length / spacing));
  for (let k = 0; k < sample.length; k++) sample[k] = values[k * spacing];
  return sample.sort()[sample.length >> 1] ?? 0;
}

/** Shifts slacks and multipliers to be positive, with products of similar size. */
function moveInside(s: Vector, z: Vector, depth: number): void {
  let [slackShift, dualShift] = [MIN_START, MIN_START];
  for (let k = 0; k < s.length; k++) {
    slackShift = Math.max(slackShift, -1.5 * s[k]);
    dualShift = Math.max(dualShift, -1.5 * z[k]);
  }
  const remote = REMOTE * Math.max(slackShift, roughMedian(s));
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
