// SNIPAL's four ways to solve (B_J W B_J' + shift) d = r, where J holds the p free columns.
import { flags, zeros } from '../../../lib/allocate.js';
import { type Csc, scaled, submatrix, times, transpose, transposeTimes } from '../../../lib/csc.js';
import { FIXED, FREE } from '../../../lib/dual-search.js';
import { Ldl } from '../../../lib/ldl.js';
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Scope, withScope } from '../../../lib/scope.js';
import { type Vector, combine, dot, gather, indicesWhere, multiplyEach } from '../../../lib/vector.js';
import { invalidOption } from '../../core/options.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import { minimalResidual } from '../../iterative/minimal-residual.js';
import { type FaceParameters, type FaceSystem, createFaceSystem } from '../../polyhedron/face-system.js';
import type { Products } from '../../polyhedron/operator.js';

export const LINEAR_SOLVERS = ['cholesky', 'cg', 'woodbury', 'minres'] as const;
export type LinearSolver = (typeof LINEAR_SOLVERS)[number];

export interface NewtonSystem {
  /** The states of lib/dual-search.ts. */
  readonly columns: Int8Array;
  /** How many of them are FREE. */
  readonly free: number;
  readonly weights: Vector;
  readonly shift: number;
}

const MAX_ITERATIVE_STEPS = 2000;
/** An iterative solve is taken to cost this many products at first, and then what the last one did. */
const FIRST_STEP_GUESS = 200;
/** A sparse product runs this many times slower than a factorization, flop for flop. */
const SPARSE_SLOWDOWN = 12;
/** Woodbury's form is ordered anew each time, at this many flops for each entry of its matrix. */
const ORDERING_FLOPS = 200;
/** Woodbury's form divides by the shift, and below this it has too few digits left. */
const MIN_WOODBURY_SHIFT = 1e-10;
const WOODBURY_REFINEMENTS = 4;

export class LinearSolvers {
  private readonly matrix: NativeMatrix | undefined;
  private readonly allRows: Int8Array;
  private readonly cg: ConjugateGradient;
  private readonly columnWork: Vector;
  private factored: FaceSystem | undefined;
  private iterative: FaceSystem | undefined;
  private iterativeSteps = FIRST_STEP_GUESS;

  constructor(
    private readonly scope: Scope,
    private readonly B: Products,
    private readonly wanted: LinearSolver | 'auto',
    private readonly parameters: FaceParameters,
  ) {
    this.matrix = B instanceof NativeMatrix ? B : undefined;
    if (!this.matrix && (wanted === 'cholesky' || wanted === 'woodbury')) {
      throw invalidOption(`parameters.linearSolver '${wanted}' needs A as a matrix, not as an operator.`);
    }
    this.allRows = flags(B.rows).fill(FIXED);
    this.cg = new ConjugateGradient(B.rows);
    this.columnWork = zeros(B.cols);
  }

  choose({ columns, free, shift }: NewtonSystem): LinearSolver {
    if (this.wanted !== 'auto') return this.wanted;
    const isThin = free < this.B.rows && shift >= MIN_WOODBURY_SHIFT;
    if (!this.matrix) return isThin ? 'minres' : 'cg';
    const { csc } = this.matrix;
    const cholesky = this.factoredSystem().factorCost;
    const cg = 8 * SPARSE_SLOWDOWN * this.iterativeSteps * csc.values.length;
    const woodbury = isThin ? woodburyCost(csc, columns) : Infinity;
    return cholesky <= Math.min(cg, woodbury)
      ? 'cholesky'
      : woodbury <= cg
        ? 'woodbury'
        : isThin
          ? 'minres'
          : 'cg';
  }

  /** An iterative solver stops once the residual has shrunk by `reduction`. */
  solve(solver: LinearSolver, out: Vector, r: Vector, system: NewtonSystem, reduction: number): void {
    const { matrix } = this;
    if (solver === 'minres') return this.minres(out, r, system, reduction);
    if (!matrix)
      return void this.cg.solve(
        out,
        r,
        this.product(system),
        (z, v) => z.set(v),
        reduction,
        MAX_ITERATIVE_STEPS,
      );
    if (solver === 'woodbury') return this.woodbury(out, r, system, matrix.csc);
    const face =
      solver === 'cholesky'
        ? this.factoredSystem()
        : (this.iterative ??= createFaceSystem(this.scope, matrix, { maxFactorSize: 0 }));
    face.select(this.allRows, system.columns, system.shift, system.weights);
    const steps = face.solve(out, r, reduction);
    if (solver === 'cg') this.iterativeSteps = steps;
  }

  /** Says that the last direction was poor. */
  distrust(): void {
    this.factored?.distrust();
  }

  private factoredSystem(): FaceSystem {
    return (this.factored ??= createFaceSystem(this.scope, this.matrix!, this.parameters));
  }

  private product({ columns, weights, shift }: NewtonSystem): LinearMap {
    const { B, columnWork } = this;
    return (out, v) => {
      checkDeadline();
      B.multiplyTransposed(columnWork, v);
      for (let j = 0; j < columns.length; j++) columnWork[j] *= columns[j] === FREE ? weights[j] : 0;
      B.multiply(out, columnWork);
      combine(out, 1, out, shift, v);
    };
  }

  /** d = (r - G inverse(shift + G'G) G'r) / shift, with G = B_J sqrt(W). Conjugate gradients win back its lost digits. */
  private woodbury(out: Vector, r: Vector, system: NewtonSystem, B: Csc): void {
    const G = freeColumns(B, system);
    withScope((scope) => {
      const ldl = new Ldl(scope, { gram: transpose(G) });
      ldl.weights.fill(1);
      ldl.shift.fill(system.shift);
      ldl.factor();
      const inverse: LinearMap = (z, v) => {
        const small = transposeTimes(G, v);
        ldl.solve(small, small);
        combine(z, 1 / system.shift, v, -1 / system.shift, times(G, small, z));
      };
      this.cg.solve(out, r, this.product(system), inverse, Number.EPSILON ** 0.5, WOODBURY_REFINEMENTS);
    });
  }

  /** As `woodbury`, iteratively. A residual e of the small system is G e / shift in the full one, so that is tested. */
  private minres(out: Vector, r: Vector, system: NewtonSystem, reduction: number): void {
    const { B, columnWork } = this;
    const { columns, weights, shift } = system;
    const G = this.matrix && freeColumns(this.matrix.csc, system);
    const roots = weights.map((weight, j) => (columns[j] === FREE ? Math.sqrt(weight) : 0));
    const down: LinearMap = G
      ? (z, y) => void transposeTimes(G, y, z)
      : (z, y) => (B.multiplyTransposed(z, y), void multiplyEach(z, z, roots));
    const up: LinearMap = G
      ? (y, z) => void times(G, z, y)
      : (y, z) => B.multiply(y, multiplyEach(columnWork, z, roots));
    const small = zeros(G?.cols ?? B.cols);
    const goal = (reduction * shift) ** 2 * dot(r, r);
    let steps = 0;
    down(small, r);
    const multiply: LinearMap = (z, v) => {
      checkDeadline();
      steps++;
      up(out, v);
      down(z, out);
      combine(z, 1, z, shift, v);
    };
    const solved = minimalResidual(
      small,
      multiply,
      (e) => (up(out, e), dot(out, out) <= goal),
      MAX_ITERATIVE_STEPS,
    );
    up(out, solved);
    combine(out, 1 / shift, r, -1 / shift, out);
    this.iterativeSteps = steps;
  }
}

function freeColumns(B: Csc, { columns, weights }: NewtonSystem): Csc {
  const free = indicesWhere(columns.length, (j) => columns[j] === FREE);
  const G = submatrix(
    B,
    indicesWhere(B.rows, () => true),
    B.rows,
    free,
  );
  return scaled(G, undefined, gather(weights, free).map(Math.sqrt));
}

/** At worst the small matrix fills in completely. */
function woodburyCost(B: Csc, columns: Int8Array): number {
  const free = indicesWhere(columns.length, (j) => columns[j] === FREE);
  const lengths = zeros(B.rows);
  for (const j of free)
    for (let p = B.columnStarts[j]; p < B.columnStarts[j + 1]; p++) lengths[B.rowIndices[p]]++;
  return free.length ** 3 / 3 + ORDERING_FLOPS * (dot(lengths, lengths) + 20 * B.rows);
}
