// Goldfarb and Idnani, "A numerically stable dual method for solving strictly convex quadratic programs". For a few
// dozen variables its dense loops are done before a sparse method has been set up.
import { flags, integers, zeros } from '../../lib/allocate.js';
import type { Csc } from '../../lib/csc.js';
import type { Vector } from '../../lib/vector.js';
import type { Program, Task } from '../polyhedron/program.js';

/** A Cholesky pivot below this share of its diagonal entry leaves too few digits. */
const MIN_PIVOT = 1e-10;
/** A constraint is violated beyond this share of its terms. */
const VIOLATION = 1e-12;
/** A normal depends on the active ones if the square of what they leave of it is below this share. */
const DEPENDENCE = 1e-22;
const STEPS_PER_CONSTRAINT = 10;

/** The upper triangular J with J'QJ = I, by columns, or undefined if Q is not clearly positive definite. */
export function inverseRoot({ cols: n, columnStarts, rowIndices, values }: Csc): Vector | undefined {
  const J = zeros(n * n);
  const u = zeros(n);
  for (let j = 0; j < n; j++) {
    const column = j * n;
    for (let p = columnStarts[j]; p < columnStarts[j + 1] && rowIndices[p] <= j; p++)
      J[column + rowIndices[p]] = values[p];
    const diagonal = J[column + j];
    let pivot = diagonal;
    for (let k = 0; k < j; k++) {
      let sum = 0;
      for (let i = 0; i <= k; i++) sum += J[k * n + i] * J[column + i];
      pivot -= (u[k] = sum) * sum;
    }
    if (!(pivot > MIN_PIVOT * diagonal && diagonal > 0)) return undefined;
    const inverse = (J[column + j] = 1 / Math.sqrt(pivot));
    for (let i = 0; i < j; i++) {
      let sum = 0;
      for (let k = i; k < j; k++) sum += J[k * n + i] * u[k];
      J[column + i] = -sum * inverse;
    }
  }
  return J;
}

/** Constraint k < n is a bound, and constraint n + i is row i. With N the active normals, J'N = [R; 0]. */
class DenseActiveSet {
  readonly x: Vector;
  private readonly n: number;
  private readonly rows: Vector;
  private readonly R: Vector;
  private readonly active: Int32Array;
  private readonly multipliers: Vector;
  /** For each constraint: 1 or -1 if its lower or upper side is active. */
  private readonly sides: Int8Array;
  private count = 0;
  /** J' times the entering normal, and the active multipliers' rates of fall. */
  private readonly d: Vector;
  private readonly rates: Vector;
  /** How far the entering constraint is from its side; positive at the lower one. */
  private shortfall = 0;

  constructor(
    private readonly program: Program,
    private readonly J: Vector,
  ) {
    const { rows: m, cols: n, columnStarts, rowIndices, values } = program.polyhedron.A;
    this.n = n;
    this.rows = zeros(m * n);
    for (let j = 0; j < n; j++) {
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++)
        this.rows[rowIndices[p] * n + j] = values[p];
    }
    this.x = zeros(n);
    this.R = zeros(n * n);
    this.d = zeros(n);
    this.rates = zeros(n);
    this.multipliers = zeros(n);
    this.active = integers(n);
    this.sides = flags(n + m);
    this.rotateIn(program.c, 0, 1);
    this.moveAlongFace(-1);
  }

  solve({ monitor, referee }: Task<unknown>): void {
    for (let steps = 0; steps < STEPS_PER_CONSTRAINT * this.sides.length; steps++) {
      const k = this.mostViolated();
      if (k < 0) break;
      monitor.iterate('active-set', Math.abs(this.shortfall));
      if (this.enter(k)) continue;
      const ray = this.rowDuals(this.rates, -1);
      if (k >= this.n) ray[k - this.n] = Math.sign(this.shortfall);
      return void referee.offerFarkasRay(ray);
    }
    const { lower, upper } = this.program.polyhedron;
    for (let j = 0; j < this.n; j++)
      if (this.sides[j] !== 0) this.x[j] = this.sides[j] > 0 ? lower[j] : upper[j];
    referee.offerPoint(this.x, this.rowDuals(this.multipliers, 1));
  }

  private rowDuals(values: Vector, factor: number): Vector {
    const y = zeros(this.sides.length - this.n);
    for (let t = 0; t < this.count; t++) {
      const k = this.active[t];
      if (k >= this.n) y[k - this.n] = factor * this.sides[k] * values[t];
    }
    return y;
  }

  private mostViolated(): number {
    const { x, n, rows, sides } = this;
    const p = this.program.polyhedron;
    let xSize = 0;
    for (let j = 0; j < n; j++) xSize = Math.max(xSize, Math.abs(x[j]));
    let chosen = -1;
    for (let k = 0, worst = VIOLATION * xSize; k < sides.length; k++) {
      if (sides[k] !== 0) continue;
      let value = k < n ? x[k] : 0;
      let length = k < n ? 1 : 0;
      for (let j = 0, at = (k - n) * n; k >= n && j < n; j++, at++) {
        value += rows[at] * x[j];
        length += Math.abs(rows[at]);
      }
      const below = (k < n ? p.lower[k] : p.rowLower[k - n]) - value;
      const above = value - (k < n ? p.upper[k] : p.rowUpper[k - n]);
      if (!(Math.max(below, above) > worst * length)) continue;
      worst = Math.max(below, above) / length;
      chosen = k;
      this.shortfall = below > 0 ? below : -above;
    }
    return chosen;
  }

  /** Raises a violated constraint's multiplier until it holds, dropping those that fall to zero. False if it never can. */
  private enter(k: number): boolean {
    const { n, d, rates, multipliers } = this;
    const sign = Math.sign(this.shortfall);
    for (let missing = Math.abs(this.shortfall), own = 0; ;) {
      if (k >= n) this.rotateIn(this.rows, (k - n) * n, sign);
      else for (let t = 0; t < n; t++) d[t] = sign * this.J[t * n + k];
      let free = 0;
      let whole = 0;
      for (let t = 0; t < n; t++) {
        whole += d[t] * d[t];
        if (t >= this.count) free += d[t] * d[t];
      }
      const full = free > DEPENDENCE * whole ? missing / free : Infinity;
      const leaving = this.findRates();
      const step = leaving < 0 ? full : Math.min(full, multipliers[leaving] / rates[leaving]);
      if (!(step < Infinity)) return false;
      for (let t = 0; t < this.count; t++) multipliers[t] -= step * rates[t];
      own += step;
      if (full < Infinity) this.moveAlongFace(step);
      if (step === full) {
        this.add(k, sign, own);
        return true;
      }
      missing -= step * free;
      this.drop(leaving);
    }
  }

  /** d = sign J' v, for the v that starts at `offset`. */
  private rotateIn(source: Vector, offset: number, sign: number): void {
    const { n, J, d } = this;
    for (let t = 0; t < n; t++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += J[t * n + j] * source[offset + j];
      d[t] = sign * sum;
    }
  }

  private moveAlongFace(step: number): void {
    const { n, J, d, x } = this;
    for (let t = this.count; t < n; t++) {
      for (let j = 0; j < n; j++) x[j] += step * d[t] * J[t * n + j];
    }
  }

  /** Solves R rates = d, and returns the place of the multiplier that reaches zero first, or -1. */
  private findRates(): number {
    const { n, R, d, rates, multipliers, count } = this;
    let first = -1;
    for (let t = count - 1; t >= 0; t--) {
      let rest = d[t];
      for (let later = t + 1; later < count; later++) rest -= R[later * n + t] * rates[later];
      rates[t] = rest / R[t * n + t];
      if (rates[t] > 0 && (first < 0 || multipliers[t] * rates[first] < multipliers[first] * rates[t]))
        first = t;
    }
    return first;
  }

  /** Turns columns t and t + 1 of J by the rotation that takes (a, b) to the first axis. Returns its length. */
  private rotate(t: number, a: number, b: number): number {
    const { n, J } = this;
    const length = Math.sqrt(a * a + b * b);
    if (b === 0) return a;
    const cos = a / length;
    const sin = b / length;
    for (let at = t * n; at < (t + 1) * n; at++) {
      const left = J[at];
      J[at] = cos * left + sin * J[at + n];
      J[at + n] = cos * J[at + n] - sin * left;
    }
    return length;
  }

  private add(k: number, sign: number, multiplier: number): void {
    const { n, d, count } = this;
    for (let t = n - 2; t >= count; t--) d[t] = this.rotate(t, d[t], d[t + 1]);
    for (let t = 0; t <= count; t++) this.R[count * n + t] = d[t];
    this.active[count] = k;
    this.multipliers[this.count++] = multiplier;
    this.sides[k] = sign;
  }

  private drop(place: number): void {
    const { n, R, active, multipliers } = this;
    this.sides[active[place]] = 0;
    R.copyWithin(place * n, (place + 1) * n, this.count-- * n);
    active.copyWithin(place, place + 1);
    multipliers.copyWithin(place, place + 1);
    for (let t = place; t < this.count; t++) {
      const a = R[t * n + t];
      const b = R[t * n + t + 1];
      const length = this.rotate(t, a, b);
      for (let at = t * n + t; at < this.count * n; at += n) {
        const top = R[at];
        R[at] = (a * top + b * R[at + 1]) / length;
        R[at + 1] = (a * R[at + 1] - b * top) / length;
      }
    }
  }
}

/** `root` comes from `inverseRoot`, and is used up. */
export function solveByDenseActiveSet(program: Program, root: Vector, task: Task<unknown>): void {
  new DenseActiveSet(program, root).solve(task);
}
