// Linear and quadratic programs as users state them.
import { readVector } from '../../lib/check.js';
import { type Csc, allocateCsc, scaled } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import { type MatrixLike, readSymmetricMatrix } from '../../lib/matrix-input.js';
import { asSparseMatrix } from '../../lib/sparse-matrix.js';
import { scale } from '../../lib/vector.js';
import { readNumber, readSense } from '../core/fields.js';
import { type LinearOperator, isOperator, readOperator } from '../polyhedron/operator.js';
import { type Constraints, readPolyhedron } from '../polyhedron/polyhedron.js';
import type { Program } from '../polyhedron/program.js';

/** Minimize or maximize c'x + offset. */
export interface LinearProblem extends Omit<Constraints, 'A'> {
  /** An operator is solved by `snipal`. */
  readonly A?: MatrixLike | LinearOperator;
  readonly c: ArrayLike<number>;
  readonly offset?: number;
  readonly sense?: 'minimize' | 'maximize';
}

/** Minimize or maximize x'Qx / 2 + c'x + offset, where Q is the full symmetric matrix. */
export interface QuadraticProblem extends LinearProblem {
  readonly Q: MatrixLike;
}

/** A program as a minimization. `sign` is -1 if that took negating the objective. */
export interface SignedProgram extends Program {
  readonly sign: 1 | -1;
}

export function readQuadraticTerm(value: unknown, n: number, sign: number): Csc | undefined {
  if (value === undefined) return undefined;
  const Q = readSymmetricMatrix(value, 'Q');
  if (Q.cols !== n) throw invalidInput(`Q is ${Q.rows} by ${Q.cols}, but c has length ${n}.`);
  return Q.values.length === 0 ? undefined : sign > 0 ? Q : scaled(Q, undefined, undefined, -1);
}

export function readProgram(fields: Record<string, unknown>): SignedProgram {
  const sign = readSense(fields.sense);
  const c = readVector(fields.c, 'c');
  if (sign < 0) scale(c, sign, c);
  const operator = isOperator(fields.A) ? readOperator(fields.A) : undefined;
  const constraints = operator
    ? { ...fields, A: asSparseMatrix(allocateCsc(operator.rows, operator.cols)) }
    : fields;
  return {
    polyhedron: readPolyhedron(constraints, c.length, 'c'),
    c,
    Q: readQuadraticTerm(fields.Q, c.length, sign),
    offset: sign * readNumber(fields.offset, 'offset', 0),
    operator,
    sign,
  };
}
