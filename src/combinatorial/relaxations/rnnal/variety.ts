// The factors R whose first row is e1, with A R = b e1', and whose binary rows lie on the sphere through 0 and e1.
import { copyOf, zeros } from '../../../../lib/allocate.js';
import { DenseCholesky } from '../../../../lib/dense-cholesky.js';
import { combineRows, outerProduct, rowDots, rowProduct } from '../../../../lib/factor-rows.js';
import { checkDeadline } from '../../../../lib/runtime.js';
import { type Vector, combine, dot, filled, norm } from '../../../../lib/vector.js';
import { ConjugateGradient } from '../../../iterative/conjugate-gradient.js';
import { type Lifted, orthonormalRows } from './lifted.js';

/** Relative to the size of a factor. */
const FEASIBILITY = 1e-13;
const MAX_RETRACTION_STEPS = 50;
/** Newton's steps take over from Weiszfeld's at this relative residual. */
const NEWTON_RESIDUAL = 1e-2;
const NEWTON_REDUCTION = 1e-4;
const MAX_HALVINGS = 8;
const MAX_CG_STEPS = 100;
/** A binary row of U that is shorter than this has no direction. */
const ANCHOR = 1e-150;

/** The retraction's convex problem at one point. */
interface Shifted {
  /** The given rows, about their spheres' centres, plus A' Theta. */
  readonly U: Vector;
  /** Row i lands at weights[i] U_i. */
  readonly weights: Vector;
  readonly residual: Vector;
  readonly value: number;
}

export class Variety {
  /** Whether a tangent projection has met a system that was singular to working precision. */
  isSingular = false;
  readonly rank: number;
  private readonly order: number;
  /** Orthonormal rows, with zeros in the first column. */
  private readonly A: Vector;
  /** What A makes of the first column, about the centres. */
  private readonly target: Vector;
  private readonly isBinary: Int8Array;
  /** 0 for the first row, which never moves, and 1 for the others. */
  private readonly moves: Vector;
  private readonly none: Vector;

  constructor({ order, isBinary, equalities }: Lifted) {
    [this.order, this.isBinary, this.none] = [order, isBinary, zeros(order)];
    this.moves = filled(order, 1).fill(0, 0, 1);
    const { basis, transform, rank } = orthonormalRows(
      equalities.map((entry, at) => (at % order === 0 ? 0 : entry)),
      order,
    );
    [this.A, this.rank] = [basis, rank];
    const centre = Float64Array.from(isBinary, (flag, i) => (i === 0 ? -1 : -flag / 2));
    const count = equalities.length / order;
    this.target = rowProduct(
      zeros(rank),
      rank,
      transform,
      rowProduct(zeros(count), count, equalities, centre),
    );
  }

  private moveCentres(R: Vector, by: number): void {
    const width = R.length / this.order;
    for (let i = 0; i < this.order; i++) R[i * width] += by * this.isBinary[i];
  }

  /** out = the unit normals of the binary rows' spheres, and zeros for the other rows. */
  normalsAt(out: Vector, R: Vector): void {
    combineRows(
      out,
      Float64Array.from(this.isBinary, (flag) => 2 * flag),
      R,
      this.none,
      R,
    );
    this.moveCentres(out, -1);
  }

  /** Removes each row's part along its normal, then weights the rows. Returns minus the weighted parts. */
  private flatten(H: Vector, normals: Vector, weights: Vector): Vector {
    const along = rowDots(zeros(this.order), H, normals);
    for (let i = 0; i < along.length; i++) along[i] *= -weights[i];
    combineRows(H, weights, H, along, normals);
    return along;
  }

  private image(H: Vector): Vector {
    return rowProduct(zeros((this.rank * H.length) / this.order), this.rank, this.A, H);
  }

  private spread(out: Vector, multipliers: Vector): Vector {
    return rowProduct(out, this.order, this.A, multipliers, true);
  }

  /** Solves A P A' x = b, where P is `flatten`. Returns A'x, x, and the steps taken. */
  private solve(b: Vector, normals: Vector, weights: Vector, reduction: number): [Vector, Vector, number] {
    const [x, work] = [zeros(b.length), zeros(normals.length)];
    const multiply = (out: Vector, v: Vector): void => {
      checkDeadline();
      this.flatten(this.spread(work, v), normals, weights);
      rowProduct(out, this.rank, this.A, work);
    };
    const steps = new ConjugateGradient(b.length).solve(
      x,
      b,
      multiply,
      (out, v) => out.set(v),
      reduction,
      MAX_CG_STEPS,
    );
    return [this.spread(work, x), x, steps];
  }

  /** Projects H on the tangent space, in place. Returns minus its coefficients along the normals. */
  project(H: Vector, normals: Vector, reduction: number): Vector {
    const along = this.flatten(H, normals, this.moves);
    if (this.rank === 0) return along;
    const [normal, , steps] = this.solve(this.image(H), normals, this.moves, reduction);
    this.isSingular ||= steps === MAX_CG_STEPS;
    combine(H, 1, H, -1, normal);
    combine(along, 1, along, 1, this.flatten(H, normals, this.moves));
    return along;
  }

  private weightsOf(squares: Vector): Vector {
    const weights = copyOf(this.moves);
    for (let i = 0; i < squares.length; i++)
      if (this.isBinary[i]) weights[i] = 0.5 / Math.max(Math.sqrt(squares[i]), ANCHOR);
    return weights;
  }

  /** `linear` is the product of the target and Theta's first column. */
  private shifted(U: Vector, linear: number): Shifted {
    const squares = rowDots(zeros(this.order), U, U);
    const [weights, landed, width] = [this.weightsOf(squares), zeros(U.length), U.length / this.order];
    combineRows(landed, weights, U, this.none, U);
    const residual = this.image(landed);
    this.target.forEach((entry, k) => (residual[k * width] -= entry));
    const value = squares.reduce(
      (sum, squared, i) => sum + squared * weights[i] * (this.isBinary[i] ? 1 : 0.5),
      -linear,
    );
    return { U, weights, residual, value };
  }

  private weiszfeldStep({ weights, residual, U }: Shifted): [Vector, Vector] {
    const { rank, order } = this;
    const [cholesky, width] = [new DenseCholesky(rank), U.length / order];
    outerProduct(
      cholesky.matrix,
      rank,
      this.A.map((entry, at) => entry * Math.sqrt(weights[at % order])),
    );
    cholesky.factor();
    const step = zeros(residual.length);
    for (let c = 0; c < width; c++) {
      const column = zeros(rank).map((_, k) => residual[k * width + c]);
      cholesky.solveInPlace(column);
      column.forEach((entry, k) => (step[k * width + c] = entry));
    }
    return [this.spread(zeros(U.length), step), step];
  }

  private newtonStep({ weights, residual, U }: Shifted): [Vector, Vector, number] {
    const normals = zeros(U.length);
    combineRows(
      normals,
      weights.map((weight, i) => 2 * weight * this.isBinary[i]),
      U,
      this.none,
      U,
    );
    return this.solve(residual, normals, weights, NEWTON_REDUCTION);
  }

  /** Minimizes over Theta. Returns nothing if the least lies at an anchor point, where no row has a direction. */
  private meetEqualities(start: Vector): Shifted | undefined {
    const width = start.length / this.order;
    const size = 1 + norm(start);
    let [point, linear] = [this.shifted(start, 0), 0];
    for (let k = 0; k < MAX_RETRACTION_STEPS; k++) {
      const error = norm(point.residual);
      if (!(error > FEASIBILITY * size)) return error >= 0 ? point : undefined;
      const isNear = error < NEWTON_RESIDUAL * size || k >= MAX_RETRACTION_STEPS / 5;
      const [move, step] = isNear ? this.newtonStep(point) : this.weiszfeldStep(point);
      const slope = dot(
        this.target,
        this.target.map((_, row) => step[row * width]),
      );
      for (let halvings = 0, length = 1; ; halvings++, length /= 2) {
        if (halvings > MAX_HALVINGS) return undefined;
        const U = zeros(start.length);
        combine(U, 1, point.U, -length, move);
        const trial = this.shifted(U, linear - length * slope);
        if (!(trial.value < point.value || norm(trial.residual) < error / 2)) continue;
        [point, linear] = [trial, linear - length * slope];
        break;
      }
    }
    return undefined;
  }

  /** Moves R to the nearest point of the variety. Returns whether it was found. */
  retract(R: Vector): boolean {
    this.moveCentres(R, -0.5);
    const found =
      this.rank > 0
        ? this.meetEqualities(R)
        : { U: R, weights: this.weightsOf(rowDots(zeros(this.order), R, R)) };
    if (!found) return false;
    combineRows(R, found.weights, found.U, this.none, found.U);
    this.moveCentres(R, 0.5);
    R[0] = 1;
    return true;
  }
}
