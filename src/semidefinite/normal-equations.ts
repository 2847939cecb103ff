// Systems in A A'. The matrix never changes, so all preparation is done once.
import { zeros } from '../../lib/allocate.js';
import { unlessTooLarge } from '../../lib/errors.js';
import { Ldl } from '../../lib/ldl.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combine, divideEach, dot, multiplyEach, norm } from '../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../iterative/conjugate-gradient.js';
import { lanczos } from '../iterative/lanczos.js';
import { MIN_DENSE_LENGTH, analyzeAugmented } from '../polyhedron/augmented.js';
import { type ConstraintMap, SparseMap } from './constraint-map.js';

export interface NormalEquations {
  readonly kind: 'diagonal' | 'direct' | 'iterative';
  /** An iterative solve may leave a residual as long as `slack`. */
  solve(out: Vector, rhs: Vector, slack: number): void;
}

export type NormalSolver = 'auto' | 'direct' | 'iterative';

/** Makes dependent rows harmless: for rows of about unit length it is a tiny proximal term. */
const SHIFT = 1e-11;
/** A row whose entries are all in the border has only its shift for a pivot. The root of the rounding loses least. */
const BORDERED_SHIFT = 1e-8;
/** A factor is used while a solve costs no more than this many products with A A', or is cheap outright. */
const MAX_SOLVE_PRODUCTS = 20;
const CHEAP_ENTRIES = 1e6;
const MAX_FACTOR_FLOPS = 1e11;
const DEFLATED_PAIRS = 10;
const MAX_CG_STEPS = 200;

/** v -> A A' v */
export function gramProduct(scope: Scope, map: ConstraintMap, length: number): LinearMap {
  if (map instanceof SparseMap) {
    const [matrix, work] = [new NativeMatrix(scope, map.matrix), zeros(map.matrix.cols)];
    return (out, v) => {
      matrix.multiplyTransposed(work, v);
      matrix.multiply(out, multiplyEach(work, work, map.copies));
    };
  }
  const work = zeros(length);
  return (out, v) => {
    map.addAdjoint(work.fill(0), 1, v);
    map.apply(out, work);
  };
}

/** After Chen, Sun and Toh: exact on the leading eigenvectors, and one multiple of the identity on the rest. */
function spectralPreconditioner(size: number, multiply: LinearMap): LinearMap {
  const pairs = lanczos(size, multiply, {
    end: 'greatest',
    count: DEFLATED_PAIRS + 1,
    maxSteps: 4 * DEFLATED_PAIRS,
    accepts: ({ value, error }) => error <= 0.01 * value,
  }).filter(({ value }, _, [top]) => value > SHIFT * top.value);
  const rest = pairs.at(-1)?.value ?? 1;
  const leading = pairs
    .filter(({ value }) => value > 2 * rest)
    .map((pair) => ({ vector: pair.vector(), weight: 1 / pair.value - 1 / rest }));
  return (out, v) => {
    combine(out, 1 / rest, v, 0, v);
    for (const { vector, weight } of leading) combine(out, 1, out, weight * dot(vector, v), vector);
  };
}

const affordableEntries = (map: SparseMap): number => CHEAP_ENTRIES + MAX_SOLVE_PRODUCTS * map.nonzeros;

const isAffordable = (ldl: Ldl, map: SparseMap): boolean =>
  ldl.fits(affordableEntries(map)) && ldl.flops <= MAX_FACTOR_FLOPS;

/**
 * A few entries that stand in many rows, as the first column of X does in cuts, make A A' dense. A factor that keeps
 * them as a border stays sparse. It may lose digits, so CG checks it.
 */
function borderedPreconditioner(scope: Scope, map: SparseMap): LinearMap | undefined {
  const { rows, cols, columnStarts } = map.matrix;
  let [products, border] = [0, 0];
  for (let k = 0; k < cols; k++) {
    const length = columnStarts[k + 1] - columnStarts[k];
    if (length > MIN_DENSE_LENGTH) border++;
    else products += length ** 2;
  }
  if (border === 0 || (products + border ** 2) / 2 > affordableEntries(map)) return undefined;
  const factor = unlessTooLarge(() => analyzeAugmented(scope, map.matrix, 1));
  if (!factor || !isAffordable(factor.ldl, map)) return undefined;
  const { ldl, kept } = factor;
  ldl.weights.set(map.copies);
  ldl.shift.fill(BORDERED_SHIFT);
  kept.forEach((column, k) => ([ldl.weights[column], ldl.shift[rows + k]] = [0, -1 / map.copies[column]]));
  ldl.factor();
  const padded = zeros(rows + kept.length);
  return (out, v) => {
    padded.fill(0, rows).set(v);
    ldl.solve(padded, padded);
    out.set(padded.subarray(0, rows));
  };
}

function iterative(scope: Scope, map: ConstraintMap, length: number, factored?: LinearMap): NormalEquations {
  const gram = gramProduct(scope, map, length);
  const multiply: LinearMap = (out, v) => {
    gram(out, v);
    combine(out, 1, out, SHIFT, v);
  };
  const cg = new ConjugateGradient(map.rows);
  const precondition = factored ?? spectralPreconditioner(map.rows, multiply);
  return {
    kind: 'iterative',
    solve: (out, rhs, slack) =>
      void cg.solve(out, rhs, multiply, precondition, Math.min(slack / norm(rhs), 0.5), MAX_CG_STEPS),
  };
}

function direct(scope: Scope, map: SparseMap, isForced: boolean): NormalEquations | undefined {
  const { cols, columnStarts } = map.matrix;
  let products = 0;
  for (let k = 0; k < cols; k++) products += (columnStarts[k + 1] - columnStarts[k]) ** 2;
  if (products === map.nonzeros) {
    const diagonal = map.rowNorms().map((size) => size * size || SHIFT);
    return { kind: 'diagonal', solve: (out, rhs) => void divideEach(out, rhs, diagonal) };
  }
  if (!isForced && Math.min(products, map.rows ** 2) / 2 > affordableEntries(map)) return undefined;
  const analyze = (): Ldl => new Ldl(scope, { gram: map.matrix });
  const ldl = isForced ? analyze() : unlessTooLarge(analyze);
  if (!ldl || (!isForced && !isAffordable(ldl, map))) return undefined;
  ldl.weights.set(map.copies);
  ldl.shift.fill(SHIFT);
  ldl.factor();
  return { kind: 'direct', solve: (out, rhs) => ldl.solve(out, rhs) };
}

/** `length` is that of the vectors that the map acts on. A map given by functions is always solved iteratively. */
export function normalEquations(
  scope: Scope,
  map: ConstraintMap,
  length: number,
  solver: NormalSolver,
): NormalEquations {
  if (!(map instanceof SparseMap) || solver === 'iterative') return iterative(scope, map, length);
  return (
    direct(scope, map, solver === 'direct') ??
    iterative(scope, map, length, borderedPreconditioner(scope, map))
  );
}
