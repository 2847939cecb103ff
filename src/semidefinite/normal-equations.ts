// Systems in A A'. The matrix never changes, so all preparation is done once.
import { zeros } from '../../lib/allocate.js';
import { unlessTooLarge } from '../../lib/errors.js';
import { Ldl } from '../../lib/ldl.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combine, divideEach, dot, multiplyEach, norm } from '../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../iterative/conjugate-gradient.js';
import { lanczos } from '../iterative/lanczos.js';
import { type ConstraintMap, SparseMap } from './constraint-map.js';

export interface NormalEquations {
  readonly kind: 'diagonal' | 'direct' | 'iterative';
  /** An iterative solve may leave a residual as long as `slack`. */
  solve(out: Vector, rhs: Vector, slack: number): void;
}

export type NormalSolver = 'auto' | 'direct' | 'iterative';

/** Makes dependent rows harmless: for rows of about unit length it is a tiny proximal term. */
const SHIFT = 1e-11;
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

function iterative(scope: Scope, map: ConstraintMap, length: number): NormalEquations {
  const gram = gramProduct(scope, map, length);
  const multiply: LinearMap = (out, v) => {
    gram(out, v);
    combine(out, 1, out, SHIFT, v);
  };
  const [cg, precondition] = [new ConjugateGradient(map.rows), spectralPreconditioner(map.rows, multiply)];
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
  const affordable = CHEAP_ENTRIES + MAX_SOLVE_PRODUCTS * map.nonzeros;
  if (!isForced && Math.min(products, map.rows ** 2) / 2 > affordable) return undefined;
  const analyze = (): Ldl => new Ldl(scope, { gram: map.matrix });
  const ldl = isForced ? analyze() : unlessTooLarge(analyze);
  if (!ldl || (!isForced && (!ldl.fits(affordable) || ldl.flops > MAX_FACTOR_FLOPS))) return undefined;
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
  const factored =
    map instanceof SparseMap && solver !== 'iterative' ? direct(scope, map, solver === 'direct') : undefined;
  return factored ?? iterative(scope, map, length);
}
