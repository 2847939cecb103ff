import { DenseMatrix } from '../../lib/dense-matrix.js';
import { symmetricEigenpairs } from '../../lib/eigen.js';
import { invalidInput } from '../../lib/errors.js';
import { squareTransposeTimes, transposeFlat } from '../../lib/flat-matrix.js';
import { type Vector, norm, normInf } from '../../lib/vector.js';
import { type CheckedEllipsoid, type EllipsoidProgram, MAX_MAGNITUDE } from './problem.js';
import { type Ellipsoid, Quadric, constraintOf, majorSquare } from './quadric.js';

/** Beyond this ratio of its eigenvalues, rounding leaves too little of an ellipsoid. */
const MAX_CONDITION = 1e14;
/** A huge objective whose optimum is 0 cannot be bounded to an absolute tolerance. */
const LEAST_GAP_UNIT = 1e-6;
/** Hager and Phan add 0.1 to a least eigenvalue of about -30. */
const CONVEXITY_MARGIN = 3e-3;

function shapeOf({ center, A, radius }: CheckedEllipsoid, k: number): Ellipsoid {
  const n = center.length;
  const { values, vectors } = symmetricEigenpairs(n, A);
  if (!(values[0] > Math.max(values[n - 1] / MAX_CONDITION, 1 / MAX_MAGNITUDE))) {
    const found = `its eigenvalues run from ${values[0].toPrecision(3)} to ${values[n - 1].toPrecision(3)}`;
    throw invalidInput(`ellipsoids[${k}].A must be positive definite and not nearly singular, but ${found}.`);
  }
  return {
    center,
    axes: new DenseMatrix(n, n, vectors),
    squares: values.map((value) => radius ** 2 / value),
  };
}

/**
 * Coordinates along the eigenvectors of Q, in which the shortest ellipsoid, the root, has its center at 0 and a
 * major semi-axis of 1. The objective is 0 there, and varies by about 1 over the root.
 */
export class Frame {
  /** Its Hessian is diagonal, and ascending. */
  readonly objective: Quadric;
  readonly constraints: Quadric[];
  readonly root: Ellipsoid;
  readonly rootIndex: number;
  /** What a unit of the objective is worth in the program. */
  readonly unit: number;
  private readonly base: number;
  private readonly origin: Vector;
  private readonly length: number;
  private readonly rotation: Vector;
  private readonly back: DenseMatrix;

  constructor({ n, objective, ellipsoids }: EllipsoidProgram) {
    const shapes = ellipsoids.map(shapeOf);
    const majors = shapes.map(majorSquare);
    this.rootIndex = majors.indexOf(majors.reduce((a, b) => Math.min(a, b)));
    this.origin = shapes[this.rootIndex].center;
    const length = (this.length = Math.sqrt(majors[this.rootIndex]));
    const { values, vectors } = symmetricEigenpairs(n, objective.H);
    this.rotation = vectors;
    this.back = new DenseMatrix(n, n);
    transposeFlat(n, vectors, this.back.data);

    const slope = squareTransposeTimes(vectors, objective.gradient(this.origin));
    const unit = (this.unit = length * (norm(slope) + length * normInf(values)) || 1);
    this.base = objective.value(this.origin);
    const [H, g] = [
      values.map((value) => (value * length ** 2) / unit),
      slope.map((value) => (value * length) / unit),
    ];
    this.objective = new Quadric(H, g, 0, Math.sqrt(n) * Number.EPSILON);
    const moved = shapes.map(({ center, axes, squares }) => ({
      center: this.toFrame(center),
      axes: this.back.multiply(axes),
      squares: squares.map((square) => square / length ** 2),
    }));
    this.root = moved[this.rootIndex];
    this.constraints = moved.map(constraintOf);
  }

  /** The multiple of |x|^2 that makes the objective convex. */
  get convexifier(): number {
    return Math.max(0, -this.objective.H[0] / 2) * (1 + CONVEXITY_MARGIN);
  }

  /** How far the root reaches along an axis. */
  extent(axis: number): number {
    const { axes, squares } = this.root;
    return Math.sqrt(
      squares.reduce((sum, square, k) => sum + square * axes.data[axis + k * squares.length] ** 2, 0),
    );
  }

  toFrame(x: Vector): Vector {
    return squareTransposeTimes(
      this.rotation,
      x.map((value, i) => (value - this.origin[i]) / this.length),
    );
  }

  toProgram(y: Vector): Vector {
    return squareTransposeTimes(this.back.data, y).map((value, i) => this.origin[i] + this.length * value);
  }

  programValue(value: number): number {
    return this.base + this.unit * value;
  }

  /** What a gap is relative to: 1 plus the objective, or less where the whole objective is small. */
  gapUnit(programValue: number): number {
    return Math.max(Math.min(1, this.unit), LEAST_GAP_UNIT * this.unit) + Math.abs(programValue);
  }
}
