// Measures what the methods offer, keeps the best, and watches for infeasibility and for a stall.
import { copyOf, zeros } from '../../../lib/allocate.js';
import { clipToBox } from '../../../lib/box.js';
import { uninterrupted } from '../../../lib/runtime.js';
import { type Vector, clip, combine, dot, norm, scale } from '../../../lib/vector.js';
import type { Residuals } from '../../core/result.js';
import { image } from '../../semidefinite/constraint-map.js';
import { sideNorm } from '../../semidefinite/program.js';
import { coneDistance, dualValue, farkasError } from '../../semidefinite/residuals.js';
import type { LeastSquaresProgram } from './program.js';

/** At a solution X = G + A'y + S + Z. Without entry bounds Z is zero. */
export interface Iterate {
  readonly X: Vector;
  readonly y: Vector;
  readonly S: Vector;
  readonly Z: Vector;
}

export interface Measures {
  readonly objective: number;
  readonly residuals: Residuals;
}

/** A ray proves that no feasible X is shorter than the sides' own size over this. */
const PROOF_TOLERANCE = 1e-8;
/** A run has stalled when its error has not fallen in this many iterations, nor in the last half of them. */
const MIN_IDLE_ITERATIONS = 2000;
const MAX_OFFER_INTERVAL = 10;

/** The move of a projected gradient step from a value, and the value's gap to the bound that its multiplier holds. */
class Complementarity {
  outside = 0;
  moves = 0;
  gap = 0;

  add(value: number, multiplier: number, lower: number, upper: number): void {
    const side = multiplier > 0 ? lower : upper;
    this.outside += (value - clip(value, lower, upper)) ** 2;
    this.moves += clip(-multiplier, lower - value, upper - value) ** 2;
    if (Number.isFinite(side)) this.gap += multiplier * (value - side);
  }
}

const errorOf = ({ residuals: { primal, dual, gap } }: Measures): number => Math.max(primal, dual, gap);

export class LeastSquaresJudge {
  best?: Iterate & Measures;
  error = Infinity;
  /** Of the latest offer. */
  latest = Infinity;
  ray?: Pick<Iterate, 'y' | 'Z'>;
  private checkpoint?: Pick<Iterate, 'y' | 'Z'> & { readonly iteration: number };
  private nextOffer = 0;
  /** When the error last fell. */
  lastGain = { iteration: 0, error: Infinity };
  private readonly sizes: { readonly G: number; readonly sides: number };

  /** With `isClipped`, an answer meets its entry bounds exactly, and else its cone. */
  constructor(
    readonly program: LeastSquaresProgram,
    readonly tolerance: number,
    private readonly isClipped: boolean,
  ) {
    this.sizes = { G: norm(program.G), sides: sideNorm(program) };
  }

  /** Measuring costs a good part of a first-order iteration, so it is done now and then. */
  isDue(iteration: number): boolean {
    return iteration >= this.nextOffer;
  }

  /** Takes a point whose X and S are semidefinite up to rounding. Returns whether the method may stop. */
  offer(point: Iterate, iteration: number): boolean {
    const { box } = this.program;
    const X = box && this.isClipped ? clipToBox(box, zeros(point.X.length), point.X) : point.X;
    const measures = this.measure({ ...point, X });
    this.latest = errorOf(measures);
    if (!this.best || this.latest < this.error) {
      this.best = { X: copyOf(X), y: copyOf(point.y), S: copyOf(point.S), Z: copyOf(point.Z), ...measures };
      this.error = this.latest >= 0 ? this.latest : Infinity;
    }
    if (this.error <= this.tolerance && this.verify() <= this.tolerance) return true;
    if (this.error < 0.99 * this.lastGain.error) this.lastGain = { iteration, error: this.error };
    this.nextOffer = iteration + Math.min(1 + iteration / 20, MAX_OFFER_INTERVAL);
    const isStalled =
      !(this.latest < Infinity) ||
      iteration - this.lastGain.iteration > Math.max(MIN_IDLE_ITERATIONS, iteration / 2);
    return this.testGrowth(point, iteration, isStalled) || isStalled;
  }

  /** Adds the distances of the best point from the cone, which cost a factorization each. Returns its error. */
  verify(): number {
    const { layout, unit } = this.program;
    const { X, S, residuals } = this.best!;
    uninterrupted(() => {
      residuals.primal = Math.max(residuals.primal, coneDistance(layout, X, 'primal') / (unit + norm(X)));
      residuals.dual = Math.max(residuals.dual, coneDistance(layout, S, 'dual') / (unit + norm(S)));
    });
    return (this.error = Math.max(this.error, errorOf(this.best!) || 0));
  }

  private measure({ X, y, S, Z }: Iterate): Measures {
    const { A, G, rowLower, rowUpper, rowNorms, targets, box, unit } = this.program;
    const [equalities, rows, entries] = [new Complementarity(), new Complementarity(), new Complementarity()];
    const activity = image(A, X);
    const residual = zeros(X.length);
    combine(residual, 1, X, -1, G);
    let objective = dot(residual, residual) / 2;
    for (let k = 0; k < y.length; k++) {
      const curvature = targets && rowLower[k] < rowUpper[k] ? rowNorms[k] ** 2 : 0;
      const [pull, damping] = [curvature && curvature * (activity[k] - targets![k]), Math.max(curvature, 1)];
      if (curvature > 0) objective += pull ** 2 / (2 * curvature);
      (rowLower[k] === rowUpper[k] ? equalities : rows).add(
        activity[k],
        (y[k] + pull) / damping,
        rowLower[k],
        rowUpper[k],
      );
    }
    for (let k = 0; box && k < X.length; k++) entries.add(X[k], Z[k], box.lower[k], box.upper[k]);
    combine(residual, 1, residual, -1, S);
    combine(residual, 1, residual, -1, Z);
    A.addAdjoint(residual, -1, y);
    const size = unit + norm(X);
    const gaps = Math.abs(dot(X, S)) + Math.abs(equalities.gap + rows.gap + entries.gap);
    return {
      objective,
      residuals: {
        primal: Math.max(
          Math.sqrt(equalities.outside) / (unit + this.sizes.sides),
          Math.sqrt(Math.max(rows.outside, entries.outside)) / size,
        ),
        dual: Math.max(
          norm(residual) / (unit + this.sizes.G),
          Math.sqrt(Math.max(rows.moves, entries.moves)) / size,
        ),
        gap: gaps / (unit * unit + objective),
      },
    };
  }

  /** Without a feasible point the multipliers grow along a Farkas ray. It is tested as the iterations double. */
  private testGrowth({ y, Z }: Iterate, iteration: number, isLast: boolean): boolean {
    const { program, checkpoint } = this;
    if (program.reach === 0 || (checkpoint && iteration < 2 * checkpoint.iteration + 2 && !isLast))
      return false;
    this.checkpoint = { y: copyOf(y), Z: copyOf(Z), iteration };
    if (!checkpoint) return false;
    combine(checkpoint.y, 1, y, -1, checkpoint.y);
    combine(checkpoint.Z, 1, Z, -1, checkpoint.Z);
    if (this.offerRay(checkpoint)) return true;
    // Rows that contradict the entry bounds alone need no help from the cone.
    program.A.addAdjoint(checkpoint.Z.fill(0), -1, checkpoint.y);
    return program.box !== undefined && this.offerRay(checkpoint);
  }

  private offerRay({ y, Z }: Pick<Iterate, 'y' | 'Z'>): boolean {
    const { program } = this;
    if (!(farkasError(program, y, Z) * program.reach <= PROOF_TOLERANCE)) return false;
    const value = dualValue(program, y, Z);
    for (const part of [y, Z]) scale(part, 1 / value, part);
    this.ray = { y, Z };
    return true;
  }
}
