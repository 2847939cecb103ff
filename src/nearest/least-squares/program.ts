// A projection onto the semidefinite cone under rows and entry bounds, in checked form. Its rows have unit length.
import { zeros } from '../../../lib/allocate.js';
import { firstCrossing, leastNorm } from '../../../lib/box.js';
import { isList, readVector } from '../../../lib/check.js';
import { invalidInput } from '../../../lib/errors.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { type Vector, divideEach, filled, indicesWhere, norm } from '../../../lib/vector.js';
import { readNumber } from '../../core/fields.js';
import { randomSource } from '../../core/random.js';
import { type ConstraintMap, SparseMap, image } from '../../semidefinite/constraint-map.js';
import type { SdpProblem } from '../../semidefinite/problem.js';
import { type SdpProgram, readSdpProgram, sideNorm } from '../../semidefinite/program.js';
import { type SymmetricInput, readSymmetricPart } from '../symmetric-input.js';

/** Rows are written as for `solveSdp` with one block. */
export type RowConstraints = Pick<SdpProblem, 'A' | 'b' | 'rowLower' | 'rowUpper' | 'rowNames'>;

export interface LeastSquaresProblem extends RowConstraints {
  readonly matrix: MatrixLike;
  /** Adds |A(X) - rowTargets|^2 / 2, over the rows that are not equalities, to the objective. */
  readonly rowTargets?: number | ArrayLike<number>;
  readonly lower?: number | MatrixLike;
  readonly upper?: number | MatrixLike;
}

export const ROW_FIELDS = ['A', 'b', 'rowLower', 'rowUpper', 'rowNames'];

export interface LeastSquaresProgram extends SdpProgram, SymmetricInput {
  /** What the user's rows were divided by. */
  readonly rowNorms: Vector;
  readonly equalities: Int32Array;
  readonly inequalities: Int32Array;
  /** With them, inequality k adds (value - targets[k])^2 rowNorms[k]^2 / 2 to the objective. */
  readonly targets?: Vector;
  /** The size of what X = 0 breaks. */
  readonly reach: number;
  /** Stands for the 1 in the denominators of relative errors. */
  readonly unit: number;
}

const PROBES = 24;

/** A row's length is the root mean square of its value at random symmetric signs. */
function estimateRowNorms(A: ConstraintMap, n: number): Vector {
  const [random, probe, sums] = [randomSource(0), zeros(n * n), zeros(A.rows)];
  for (let count = 0; count < PROBES; count++) {
    for (let j = 0; j < n; j++) {
      for (let i = j; i < n; i++)
        probe[i + j * n] = probe[j + i * n] = (random() < 0.5 ? -1 : 1) * (i === j ? 1 : Math.SQRT1_2);
    }
    image(A, probe).forEach((value, k) => (sums[k] += (value * value) / PROBES));
  }
  return sums.map(Math.sqrt);
}

/** A sparse map is changed in place. */
function dividedRows(A: ConstraintMap, norms: Vector): ConstraintMap {
  if (A instanceof SparseMap) {
    const { rowIndices, values } = A.matrix;
    for (let p = 0; p < A.nonzeros; p++) values[p] /= norms[rowIndices[p]];
    return A;
  }
  const work = zeros(A.rows);
  return {
    rows: A.rows,
    apply(out, x) {
      A.apply(out, x);
      divideEach(out, out, norms);
    },
    addAdjoint: (out, factor, y) => A.addAdjoint(out, factor, divideEach(work, y, norms)),
  };
}

function checkBounds({ rowLower, rowUpper, rowNames, box }: SdpProgram, n: number): void {
  const row = firstCrossing({ lower: rowLower, upper: rowUpper });
  if (row >= 0)
    throw invalidInput(
      `Row ${rowNames?.[row] ?? row} must be at least ${rowLower[row]} and at most ${rowUpper[row]}.`,
    );
  const at = box ? firstCrossing(box) : -1;
  if (at >= 0)
    throw invalidInput(
      `Entry (${at % n}, ${Math.floor(at / n)}) must be at least ${box!.lower[at]} and at most ${box!.upper[at]}.`,
    );
}

function readTargets(value: unknown, rows: number): Vector | undefined {
  if (value === undefined) return undefined;
  return isList(value)
    ? readVector(value, 'rowTargets', rows)
    : filled(rows, readNumber(value, 'rowTargets', 0));
}

function setsScale(sides: Vector): boolean {
  for (let k = 0; k < sides.length; k++) if (sides[k] !== 0 && Number.isFinite(sides[k])) return true;
  return false;
}

/** The matrices that a solve holds at its peak. */
const COPIES = 26;

export function readLeastSquares(fields: Record<string, unknown>): LeastSquaresProgram {
  const input = readSymmetricPart(fields.matrix, COPIES);
  const { n, G } = input;
  const chosen = Object.fromEntries([...ROW_FIELDS, 'lower', 'upper'].map((name) => [name, fields[name]]));
  const given = readSdpProgram({ ...chosen, blocks: [n] });
  checkBounds(given, n);
  const { box, A } = given;
  const rowNorms = (A instanceof SparseMap ? A.rowNorms() : estimateRowNorms(A, n)).map((size) => size || 1);
  const divided = (values: Vector): Vector => divideEach(zeros(A.rows), values, rowNorms);
  const program = {
    ...given,
    A: dividedRows(A, rowNorms),
    rowLower: divided(given.rowLower),
    rowUpper: divided(given.rowUpper),
  };
  const isEquality = (k: number): boolean => given.rowLower[k] === given.rowUpper[k];
  const inequalities = indicesWhere(A.rows, (k) => !isEquality(k));
  const stated = readTargets(fields.rowTargets, A.rows);
  const targets =
    stated && inequalities.length > 0
      ? divided(stated).map((target, k) => (isEquality(k) ? 0 : target))
      : undefined;

  const reach = Math.hypot(sideNorm(program), box ? leastNorm(box) : 0);
  const size = Math.hypot(norm(G), targets ? norm(targets) : 0);
  // Over a cone the answer scales with the input. Otherwise the sides set a scale of their own.
  const isCone = [program.rowLower, program.rowUpper, box?.lower, box?.upper].every(
    (sides) => !sides || !setsScale(sides),
  );
  const unit = (isCone ? size : Math.min(1, reach || size)) || 1;
  return {
    ...program,
    ...input,
    rowNorms,
    equalities: indicesWhere(A.rows, isEquality),
    inequalities,
    targets,
    reach,
    unit,
  };
}
