// The operator Q of a quadratic objective.
import { zeros } from '../../lib/allocate.js';
import { DenseMatrix, multiplyInto, transposed } from '../../lib/dense-matrix.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { readVector } from '../../lib/check.js';
import { symmetricEigenpairs, symmetricEigenvalues } from '../../lib/eigen.js';
import { type Vector, combine, dot, multiplyEach, norm } from '../../lib/vector.js';
import { takeReturned } from '../core/fields.js';
import type { LinearMap } from '../iterative/conjugate-gradient.js';
import { lanczos, randomDirection } from '../iterative/lanczos.js';
import { readCoefficients, readSymmetricBlock } from './coefficients.js';
import { Layout } from './layout.js';
import { checkFinite } from './operator.js';

export interface QuadraticTerm {
  readonly apply: LinearMap;
  /** Solves (I + t Q) out = v, where that has a closed form. */
  readonly solveShifted?: (out: Vector, v: Vector, t: number) => void;
}

/** A negative eigenvalue below this share of the largest is more than rounding. */
const CONVEXITY_TOLERANCE = 1e-9;

function notConvex(field: string): Error {
  return invalidInput(
    `${field} must be positive semidefinite, so that the objective is convex (concave to maximize).`,
  );
}

function readFactor(value: unknown, field: string, layout: Layout, sign: number): DenseMatrix {
  const { size, isMatrix } = layout.blocks[0];
  if (!isMatrix) throw invalidInput(`${field} needs a matrix block.`);
  const matrix = new DenseMatrix(size, size);
  readCoefficients(value ?? null, field, { layout, isListed: false }).addAdjoint(
    matrix.data,
    sign,
    Float64Array.of(1),
  );
  const values = symmetricEigenvalues(size, matrix.data);
  if (values[0] < -CONVEXITY_TOLERANCE * values[size - 1]) throw notConvex(field);
  return matrix;
}

/** out = the symmetric part of left X right */
function sandwich(layout: Layout, left: DenseMatrix, right?: DenseMatrix): LinearMap {
  const [x, half] = [0, 1].map(() => new DenseMatrix(left.rows, left.rows));
  return (out, v) => {
    x.data.set(v);
    multiplyInto(half, left, x);
    if (right) multiplyInto(x, half, right);
    out.set((right ? x : half).data);
    layout.symmetrize(out);
  };
}

function entrywise(value: unknown, field: string, layout: Layout, sign: number): QuadraticTerm {
  const weights = readVector(readSymmetricBlock(value, field, layout.blocks[0]), field).map(
    (weight) => sign * weight,
  );
  if (weights.some((weight) => weight < 0))
    throw invalidInput(`${field} must not have a negative weight (a positive one, to maximize).`);
  return {
    apply: (out, v) => void multiplyEach(out, weights, v),
    solveShifted(out, v, t) {
      for (let i = 0; i < out.length; i++) out[i] = v[i] / (1 + t * weights[i]);
    },
  };
}

/** In the eigenvectors of A the operator is entrywise. */
function lyapunov(A: DenseMatrix, layout: Layout): QuadraticTerm {
  const n = A.rows;
  const { values, vectors } = symmetricEigenpairs(n, A.data);
  const basis = new DenseMatrix(n, n, vectors);
  const inverse = transposed(basis);
  const [into, back] = [sandwich(layout, inverse, basis), sandwich(layout, basis, inverse)];
  return {
    apply: sandwich(layout, A),
    solveShifted(out, v, t) {
      into(out, v);
      for (let j = 0; j < n; j++)
        for (let i = 0; i < n; i++) out[i + j * n] /= 1 + (t * (values[i] + values[j])) / 2;
      back(out, out);
    },
  };
}

/** Random probes can only refute symmetry and convexity, but they catch the usual slips. */
function custom(
  given: (x: Vector, out: Vector) => unknown,
  field: string,
  layout: Layout,
  sign: number,
): QuadraticTerm {
  const n = layout.length;
  const [copy, product] = [new Float64Array(n), new Float64Array(n)];
  const apply: LinearMap = (out, v) => {
    copy.set(v);
    takeReturned(product, given(copy, product.fill(0)), field);
    if (Number.isFinite(norm(v))) checkFinite(product, field);
    layout.symmetrize(product);
    combine(out, sign, product, 0, product);
  };
  const [u, v, Qu, Qv] = [randomDirection(n, 1), randomDirection(n, 2), zeros(n), zeros(n)];
  for (const probe of [u, v]) layout.symmetrize(probe);
  apply(Qu, u);
  apply(Qv, v);
  if (Math.abs(dot(u, Qv) - dot(v, Qu)) > CONVEXITY_TOLERANCE * (norm(Qu) + norm(Qv)))
    throw invalidInput(`${field} must be linear and self-adjoint: <U, Q(V)> must equal <V, Q(U)>.`);
  const [least] = lanczos(n, apply, { end: 'least', maxSteps: 30, accepts: () => false, start: u });
  if (least && least.value < (-CONVEXITY_TOLERANCE * norm(Qu)) / norm(u)) throw notConvex(field);
  return { apply };
}

function readPart(part: Record<string, unknown>, field: string, layout: Layout, sign: number): QuadraticTerm {
  if (part.entrywise !== undefined) return entrywise(part.entrywise, `${field}.entrywise`, layout, sign);
  if (part.lyapunov !== undefined)
    return lyapunov(readFactor(part.lyapunov, `${field}.lyapunov`, layout, sign), layout);
  if (Array.isArray(part.kronecker) && part.kronecker.length === 2) {
    const [A, B] = part.kronecker.map((factor, k) =>
      readFactor(factor, `${field}.kronecker[${k}]`, layout, k ? 1 : sign),
    );
    return { apply: sandwich(layout, A, B) };
  }
  if (typeof part.apply === 'function')
    return custom(
      part.apply.bind(part) as (x: Vector, out: Vector) => unknown,
      `${field}.apply`,
      layout,
      sign,
    );
  throw invalidInput(
    `${field} must have one of entrywise, kronecker (two matrices), lyapunov and apply (a function).`,
  );
}

/** The sum of the given operators, times `sign`, on the whole flat vector. */
export function readQuadraticTerm(value: unknown, layout: Layout, sign: number): QuadraticTerm | undefined {
  const given: unknown[] = Array.isArray(value) ? value : value === undefined ? [] : [value];
  const parts = Array.from(given, (part, k) => {
    const field = Array.isArray(value) ? `Q[${k}]` : 'Q';
    if (typeof part !== 'object' || part === null)
      throw invalidInput(`${field} must be an object, not ${describe(part)}.`);
    const { block: index = 0 } = part as { block?: unknown };
    const block = typeof index === 'number' ? layout.blocks[index] : undefined;
    if (!block)
      throw invalidInput(
        `${field}.block must be an integer from 0 to ${layout.blocks.length - 1}, not ${describe(index)}.`,
      );
    const term = readPart(part as Record<string, unknown>, field, new Layout([block]), sign);
    return {
      ...term,
      block,
      of: (x: Vector): Vector => x.subarray(block.offset, block.end),
      work: zeros(block.end - block.offset),
    };
  });
  if (parts.length === 0) return undefined;
  const apply: LinearMap = (out, v) => {
    out.fill(0);
    for (const part of parts) {
      part.apply(part.work, part.of(v));
      combine(part.of(out), 1, part.of(out), 1, part.work);
    }
  };
  const isClosed =
    parts.every((part) => part.solveShifted) &&
    new Set(parts.map((part) => part.block)).size === parts.length;
  const solveShifted = (out: Vector, v: Vector, t: number): void => {
    out.set(v);
    for (const part of parts) part.solveShifted!(part.of(out), part.of(v), t);
  };
  return { apply, solveShifted: isClosed ? solveShifted : undefined };
}
