// The conditions of optimality and of infeasibility, on the program as it was given.
import { copyOf, zeros } from '../../lib/allocate.js';
import { DenseCholesky } from '../../lib/dense-cholesky.js';
import { symmetricEigenvalues } from '../../lib/eigen.js';
import { type Vector, clip, combine, dot, norm } from '../../lib/vector.js';
import type { Residuals } from '../core/result.js';
import { admissible, sideOf } from '../polyhedron/polyhedron.js';
import { image } from './constraint-map.js';
import type { Layout } from './layout.js';
import { type SdpProgram, linearCost, sideNorm } from './program.js';

/** A primal and dual point of the minimization. Z is there only if the program has entry bounds. */
export interface SdpPoint {
  readonly X: Vector;
  readonly y: Vector;
  readonly S: Vector;
  readonly Z?: Vector;
}

export interface Measures {
  readonly objective: number;
  readonly dualObjective: number;
  readonly residuals: Residuals;
}

/** A matrix that is definite after a shift by this share of its norm is semidefinite up to rounding. */
const ROUNDING_SHIFT = 1e-14;

/** The norm of the negative part. A Cholesky factorization settles the usual case at a fraction of the cost. */
function negativePart(n: number, matrix: Vector): number {
  const size = norm(matrix);
  if (!(size > 0)) return size;
  const cholesky = new DenseCholesky(n);
  cholesky.matrix.set(matrix);
  for (let j = 0; j < n; j++) cholesky.matrix[j * (n + 1)] += ROUNDING_SHIFT * size;
  return cholesky.factor() ? 0 : norm(symmetricEigenvalues(n, matrix).map((value) => Math.min(value, 0)));
}

/** The distance from x to the blocks' cone, or to its dual, in which free entries are zero. */
export function coneDistance(layout: Layout, x: Vector, side: 'primal' | 'dual'): number {
  const distances = layout.blocks.map(({ kind, size, offset, end }) => {
    const block = x.subarray(offset, end);
    if (kind === 'semidefinite') return negativePart(size, block);
    if (kind === 'nonnegative') return norm(block.map((value) => Math.min(value, 0)));
    return side === 'dual' ? norm(block) : 0;
  });
  return norm(Float64Array.from(distances));
}

function boxDistance(x: Vector, lower: Vector, upper: Vector): number {
  const outside = zeros(x.length);
  for (let i = 0; i < x.length; i++) outside[i] = x[i] - clip(x[i], lower[i], upper[i]);
  return norm(outside);
}

/** Zeroes the multipliers that point at no bound, and returns the sum of the others times their bounds. */
function support(multipliers: Vector, lower: Vector, upper: Vector): number {
  let sum = 0;
  for (let i = 0; i < multipliers.length; i++) {
    multipliers[i] = admissible(multipliers[i], lower[i], upper[i]);
    sum += multipliers[i] * sideOf(multipliers[i], lower[i], upper[i]);
  }
  return sum;
}

/** The linear part of the dual objective. It makes the multipliers admissible, in place. */
export function dualValue({ rowLower, rowUpper, box }: SdpProgram, y: Vector, Z?: Vector): number {
  return support(y, rowLower, rowUpper) + (box && Z ? support(Z, box.lower, box.upper) : 0);
}

/** out -= A'(y) + Z. Returns out. */
export function subtractMultipliers(out: Vector, { A }: SdpProgram, y: Vector, Z?: Vector): Vector {
  A.addAdjoint(out, -1, y);
  if (Z) combine(out, 1, out, -1, Z);
  return out;
}

/** The gradient of the quadratic terms, less its value at 0. */
function curvature({ Q, leastSquares }: SdpProgram, X: Vector): Vector {
  const out = zeros(X.length);
  Q?.apply(out, X);
  leastSquares?.B.addAdjoint(out, 1, image(leastSquares.B, X));
  return out;
}

export function relativeGap(primal: number, dual: number): number {
  return Math.abs(primal - dual) / (1 + Math.max(Math.abs(primal), Math.abs(dual)));
}

export function measure(program: SdpProgram, { X, y, S, Z }: SdpPoint): Measures {
  const { layout, A, rowLower, rowUpper, box, leastSquares } = program;
  const gradient = linearCost(program);
  const costSize = 1 + norm(gradient);
  const constant = leastSquares ? dot(leastSquares.target, leastSquares.target) / 2 : 0;
  let [primal, dual] = [constant + dot(gradient, X), constant + dualValue(program, y, Z)];
  if (program.Q || leastSquares) {
    const bent = curvature(program, X);
    [primal, dual] = [primal + dot(bent, X) / 2, dual - dot(bent, X) / 2];
    combine(gradient, 1, gradient, 1, bent);
  }
  combine(gradient, 1, subtractMultipliers(gradient, program, y, Z), -1, S);
  const outside = Math.max(coneDistance(layout, X, 'primal'), box ? boxDistance(X, box.lower, box.upper) : 0);
  return {
    objective: primal + program.offset,
    dualObjective: dual + program.offset,
    residuals: {
      primal: Math.max(
        boxDistance(image(A, X), rowLower, rowUpper) / (1 + sideNorm(program)),
        outside / (1 + norm(X)),
      ),
      dual: (norm(gradient) + coneDistance(layout, S, 'dual')) / costSize,
      gap: relativeGap(primal, dual),
    },
  };
}

/** How far (y, Z) is from a Farkas ray, against its value: no feasible X is shorter than the inverse of this. */
export function farkasError(program: SdpProgram, y: Vector, Z?: Vector): number {
  const value = dualValue(program, y, Z);
  if (!(value > 0)) return Infinity;
  return (
    coneDistance(program.layout, subtractMultipliers(zeros(program.layout.length), program, y, Z), 'dual') /
    value
  );
}

/** How far a direction is from keeping every constraint, against the fall of the objective along it. */
export function directionError(program: SdpProgram, direction: Vector): number {
  const { layout, A, rowLower, rowUpper, box } = program;
  const fall = -dot(linearCost(program), direction);
  if (!(fall > 0)) return Infinity;
  const receding = (bound: Vector): Vector => copyOf(bound).map((side) => (Number.isFinite(side) ? 0 : side));
  const faults = Float64Array.of(
    boxDistance(image(A, direction), receding(rowLower), receding(rowUpper)),
    box ? boxDistance(direction, receding(box.lower), receding(box.upper)) : 0,
    norm(curvature(program, direction)),
    coneDistance(layout, direction, 'primal'),
  );
  return norm(faults) / fall;
}
