// What the three methods share: where to start, and how to cope with entries far larger than the sums.
import type { Margins } from '../../../lib/margins.js';
import { type Vector, combine, normInf } from '../../../lib/vector.js';
import { DualBarzilaiBorwein } from './dual-bb.js';
import { MarginDual } from './dual.js';
import { type DualMethod, NewtonCg, VertexNewton } from './newton.js';

export const STOCHASTIC_METHODS = {
  'newton-cg': (dual: MarginDual): DualMethod => new NewtonCg(dual),
  'vertex-newton': (dual: MarginDual, random: () => number): DualMethod => new VertexNewton(dual, random),
  'dual-bb': (dual: MarginDual): DualMethod => new DualBarzilaiBorwein(dual),
};

export type StochasticMethodName = keyof typeof STOCHASTIC_METHODS;

/** Newton steps are good while a column has about this many entries in the support, and poor once it has one. */
const STARTING_DEGREE = 6;
const SAMPLED_COLUMNS = 9;
/** Entries this many times further down than the others are there to be left out. */
const MASKING_GAP = 1e5;
/** Inflated sums shrink by this factor whenever their errors add up to less than this share of one. */
const DEFLATION = 10;
const STAGE_GOAL = 0.5;
/** The multipliers are recentered before rounding is this share of an entry, or the error this many times rounding. */
const MAX_STAGE_ROUNDING = 1e-6;
const ROUNDING_MARGIN = 1000;
/** A warm start with a larger error is worth less than a cold one. */
const MAX_WARM_ERROR = 2;
/** Each recentering gains nearly all the digits of a double, and the largest entry allowed has 100. */
const MAX_RECENTERINGS = 12;

/** How much a column holds above its entry of rank `degree`. */
function massAbove(G: Vector, first: number, u: Vector, degree: number, unit: number): number {
  const top = new Float64Array(degree + 1).fill(-Infinity);
  for (let i = 0; i < u.length; i++) {
    const z = G[first + i] + u[i];
    if (z <= top[0]) continue;
    top[0] = z;
    top.sort();
  }
  let mass = 0;
  for (let above = 1; above <= degree; above++) {
    const gap = top[degree - above + 1] - top[degree - above];
    if (above > 1 && gap > MASKING_GAP * (mass + unit)) break;
    mass += above * gap;
  }
  return mass;
}

export const sampledColumns = (cols: number): number[] =>
  Array.from({ length: SAMPLED_COLUMNS }, (_, k) => Math.floor((k * cols) / SAMPLED_COLUMNS));

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Projects matrices of one shape onto the nonnegative ones with the `wanted` margins, which are not all zero. */
export class StochasticProjector {
  /** The multipliers of the last projection, from which the next one starts. */
  readonly y: Vector;
  isWarm = false;
  private readonly dual: MarginDual;
  private readonly method: DualMethod;

  constructor(
    readonly margins: Margins,
    private readonly wanted: Vector,
    createMethod: (dual: MarginDual) => DualMethod = STOCHASTIC_METHODS['newton-cg'],
  ) {
    this.y = margins.vector();
    this.dual = new MarginDual(margins, wanted, wanted);
    this.method = createMethod(this.dual);
  }

  /** The relative error in the sums. */
  get error(): number {
    return this.dual.error;
  }

  /** Writes X, and does so too if a limit ends the work. X must not be G. */
  project(X: Vector, G: Vector, goal: number, onStep: () => void = () => {}): void {
    const { dual, y } = this;
    dual.G = G;
    dual.y.set(y);
    y.fill(0);
    try {
      const inflation = this.isWarm && this.canResume() ? 1 : this.startCold();
      this.isWarm = true;
      for (let factor = inflation; factor > 1; factor /= DEFLATION) {
        this.method.solve(STAGE_GOAL / y.length, onStep);
        if (this.rounding() > MAX_STAGE_ROUNDING) this.recenter(X);
        dual.inflate(Math.max(1, factor / DEFLATION));
        dual.evaluate();
      }
      this.method.solve(Math.max(goal, ROUNDING_MARGIN * this.rounding()), onStep);
      for (let k = 0; k < MAX_RECENTERINGS && dual.error > goal; k++) {
        if (k > 0 && this.rounding() < Number.EPSILON) break;
        this.recenter(X);
        dual.evaluate();
        this.method.solve(goal, onStep);
      }
    } finally {
      this.margins.fill(X, dual.G, dual.y, 0);
      combine(y, 1, y, 1, dual.y);
    }
  }

  private canResume(): boolean {
    this.dual.inflate(1);
    this.dual.evaluate();
    return this.dual.error <= MAX_WARM_ERROR;
  }

  /** Larger sums have the effect of a smaller G. Returns the factor that gives the support its starting size. */
  private startCold(): number {
    const { dual, wanted } = this;
    const { rows, cols } = this.margins;
    dual.inflate(1);
    dual.start();
    const [u, degree] = [dual.y.subarray(0, rows), Math.min(STARTING_DEGREE, rows - 1)];
    const unit = normInf(wanted.subarray(rows));
    const factor =
      median(sampledColumns(cols).map((j) => massAbove(dual.G, j * rows, u, degree, unit))) / unit;
    const inflation = factor > 2 ? factor : 1;
    if (inflation > 1) {
      dual.inflate(inflation);
      dual.start();
    }
    dual.evaluate();
    return inflation;
  }

  /** The relative error in an entry of X that comes from the size of the multipliers. */
  private rounding(): number {
    return (Number.EPSILON * normInf(this.dual.y)) / this.dual.unit;
  }

  /** Moves the multipliers into the matrix, which changes it only by rounding and frees their digits. */
  private recenter(room: Vector): void {
    const { dual, y } = this;
    this.margins.fill(room, dual.G, dual.y, -Infinity);
    combine(y, 1, y, 1, dual.y);
    dual.G = room;
    dual.y.fill(0);
  }
}
