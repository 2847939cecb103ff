// A checked mixed-binary quadratic program, and the limits that its equalities put on the continuous variables.
import { flags, zeros } from '../../../lib/allocate.js';
import { checkList, readIndices, readVector } from '../../../lib/check.js';
import { type Csc, allocateCsc, transpose } from '../../../lib/csc.js';
import { PolyconeError, invalidInput } from '../../../lib/errors.js';
import { readMatrix, readSymmetricMatrix } from '../../../lib/matrix-input.js';
import { asSparseMatrix } from '../../../lib/sparse-matrix.js';
import type { Vector } from '../../../lib/vector.js';
import { readNumber, readSense } from '../../core/fields.js';
import { solveLp } from '../../quadratic/solve.js';
import { type Adjacency, readAdjacency } from '../graph.js';

/** sign (x'Qx / 2 + c'x + offset) is minimized over x >= 0 with A x = b. */
export interface BinaryProgram {
  readonly n: number;
  readonly Q: Csc;
  readonly c: Vector;
  readonly offset: number;
  readonly sign: number;
  readonly A: Csc;
  readonly b: Vector;
  readonly isBinary: Int8Array;
  readonly conflicts: Adjacency;
}

function readBinary(value: unknown, n: number): Int8Array {
  if (value === undefined) return flags(n).fill(1);
  const isBinary = flags(n);
  for (const i of readIndices(checkList(value, 'binary'), 'binary', n)) isBinary[i] = 1;
  return isBinary;
}

function readConflicts(value: unknown, n: number): Adjacency {
  try {
    const conflicts = readAdjacency({ vertices: n, edges: value ?? [] });
    const ends = Array.from((value ?? []) as ArrayLike<ArrayLike<number> | number>).flatMap((item) =>
      typeof item === 'number' ? item : [item[0], item[1]],
    );
    const loop = ends.findIndex((end, p) => end === ends[p ^ 1]);
    if (loop >= 0) throw invalidInput(`conflicts pairs the variable ${ends[loop]} with itself.`);
    return conflicts;
  } catch (error) {
    if (!(error instanceof PolyconeError)) throw error;
    throw new PolyconeError(
      error.code,
      error.message.replaceAll('edges', 'conflicts').replace('vertices', 'variables'),
    );
  }
}

export function readBinaryProgram(fields: Record<string, unknown>): BinaryProgram {
  const Q = readSymmetricMatrix(fields.Q, 'Q');
  const n = Q.cols;
  if ((fields.A === undefined) !== (fields.b === undefined))
    throw invalidInput('Give both A and b, or neither.');
  const A = fields.A === undefined ? allocateCsc(0, n) : readMatrix(fields.A, 'A', n);
  if (A.cols !== n) throw invalidInput(`A has ${A.cols} columns, but Q has ${n}.`);
  return {
    n,
    Q,
    c: fields.c === undefined ? zeros(n) : readVector(fields.c, 'c', n),
    offset: readNumber(fields.offset, 'offset', 0),
    sign: readSense(fields.sense),
    A,
    b: fields.b === undefined ? zeros(0) : readVector(fields.b, 'b', A.rows),
    isBinary: readBinary(fields.binary, n),
    conflicts: readConflicts(fields.conflicts, n),
  };
}

const PROPAGATION_PASSES = 5;
/** Covers the rounding in a row's sums, and the tolerance of a linear program. */
const [ROW_MARGIN, PROGRAM_MARGIN] = [1e-10, 1e-3];

/** A term can be no larger than the side less what the terms of the other sign can reach. */
function propagate(upper: Vector, { A, b, isBinary }: BinaryProgram): void {
  const { columnStarts, rowIndices, values } = transpose(A);
  for (let pass = 0; pass < 2 * PROPAGATION_PASSES; pass++) {
    const sign = pass % 2 === 0 ? 1 : -1;
    b.forEach((side, row) => {
      const [first, end] = [columnStarts[row], columnStarts[row + 1]];
      let reach = 0;
      for (let p = first; p < end; p++)
        if (sign * values[p] < 0) reach -= sign * values[p] * upper[rowIndices[p]];
      const room = Math.max(0, sign * side + reach + ROW_MARGIN * (Math.abs(side) + reach));
      for (let p = first; p < end; p++) {
        const i = rowIndices[p];
        if (sign * values[p] > 0 && !isBinary[i]) upper[i] = Math.min(upper[i], room / (sign * values[p]));
      }
    });
  }
}

/** No feasible x exceeds these. Those that the rows do not give one by one come from a linear program. */
export function upperLimits(program: BinaryProgram, timeLimit: number): Vector {
  const { A, b, isBinary } = program;
  const upper = Float64Array.from(isBinary, (flag) => (flag ? 1 : Infinity));
  propagate(upper, program);
  if (!upper.includes(Infinity) || A.rows === 0) return upper;
  const c = upper.map((limit) => Number(limit === Infinity));
  const rows = { A: asSparseMatrix(A), rowLower: b, rowUpper: b };
  const { status, objective } = solveLp({ c, sense: 'maximize', ...rows, lower: 0, upper }, { timeLimit });
  if (status !== 'optimal' && status !== 'infeasible') return upper;
  const most = status === 'optimal' ? objective + PROGRAM_MARGIN * (1 + objective) : 1;
  return upper.map((limit) => (limit === Infinity ? most : limit));
}
