import { zeros } from '../../lib/allocate.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { symmetricTimes } from '../../lib/flat-matrix.js';
import { type Vector, combine, dot, multiplyEach } from '../../lib/vector.js';

/** x'H x / 2 + g'x + constant. As a constraint, it must not be positive. */
export class Quadric {
  constructor(
    /** Symmetric and stored by columns, or only the diagonal. */
    readonly H: Vector,
    readonly g: Vector,
    readonly constant: number,
    /** How far rounding may have moved its values, over the region where it matters. */
    readonly uncertainty: number,
  ) {}

  get isDiagonal(): boolean {
    return this.H.length === this.g.length;
  }

  /** out = H d */
  multiply(d: Vector, out: Vector = zeros(d.length)): Vector {
    return this.isDiagonal ? multiplyEach(out, this.H, d) : symmetricTimes(this.H, d, out);
  }

  gradient(x: Vector): Vector {
    const out = this.multiply(x);
    combine(out, 1, out, 1, this.g);
    return out;
  }

  value(x: Vector, gradient = this.gradient(x)): number {
    return (dot(x, gradient) + dot(x, this.g)) / 2 + this.constant;
  }

  /** Adds weight H to a full matrix. */
  addTo(matrix: Vector, weight: number): void {
    const n = this.g.length;
    if (this.isDiagonal) this.H.forEach((entry, i) => (matrix[i * (n + 1)] += weight * entry));
    else combine(matrix, 1, matrix, weight, this.H);
  }
}

/** The points center + axes z for which the sum of z_k^2 / squares[k] is at most 1. */
export interface Ellipsoid {
  readonly center: Vector;
  /** Orthonormal columns. */
  readonly axes: DenseMatrix;
  readonly squares: Vector;
}

export const majorSquare = ({ squares }: Ellipsoid): number => squares.reduce((a, b) => Math.max(a, b), 0);

export function constraintOf(ellipsoid: Ellipsoid): Quadric {
  const { center, axes, squares } = ellipsoid;
  const n = center.length;
  const weighted = new DenseMatrix(n, n);
  for (let k = 0; k < n; k++)
    for (let i = 0; i < n; i++) weighted.data[k + i * n] = (2 * axes.data[i + k * n]) / squares[k];
  const { data: H } = axes.multiply(weighted);
  const g = symmetricTimes(H, center).map((value) => -value);
  const reach = Math.sqrt(majorSquare(ellipsoid)) + Math.sqrt(dot(center, center));
  const uncertainty = (Math.sqrt(n) * Number.EPSILON * reach ** 2) / squares.reduce((a, b) => Math.min(a, b));
  return new Quadric(H, g, -dot(g, center) / 2 - 1, uncertainty);
}

/** The longest step along a line before a convex constraint turns positive. A value above zero counts as zero. */
export function stepToBoundary(value: number, slope: number, curvature: number): number {
  const depth = Math.max(-value, 0);
  const root = Math.sqrt(slope ** 2 + 2 * curvature * depth);
  return slope > 0 ? (2 * depth) / (slope + root) : curvature > 0 ? (root - slope) / curvature : Infinity;
}

/** The point where the ray from a feasible x along d leaves the constraints, or x + most d if that comes first. */
export function advance(constraints: readonly Quadric[], x: Vector, d: Vector, most: number): Vector {
  const step = constraints.reduce((least, q) => {
    const gradient = q.gradient(x);
    return Math.min(least, stepToBoundary(q.value(x, gradient), dot(gradient, d), dot(d, q.multiply(d))));
  }, most);
  return x.map((value, i) => value + (step < Infinity ? step * d[i] : 0));
}
