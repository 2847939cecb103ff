// A solver's result in the model's own terms, which do not depend on how the model was compiled.
import { type PolyconeError, invalidInput } from '../../lib/errors.js';
import type { Outcome } from '../core/result.js';
import { type FlatProgram, NO_ENTRY } from './flat-program.js';
import { type Statement, tablesOf, triangleIndex } from './statement.js';
import { ONE, type Table, sizeOf } from './table.js';

/** A result by the columns, cones and rows of a flat program. */
export interface ColumnValues {
  readonly values: Float64Array;
  readonly boundDuals: Float64Array;
  readonly coneDuals: Float64Array[];
  readonly rowDuals: Float64Array;
}

/** A problem for a solver, and the way back from its result. */
export interface Target<Problem> {
  readonly problem: Problem;
  readonly read: (result: Outcome) => ColumnValues;
}

export interface Solution {
  readonly result: Outcome;
  /** By column. */
  readonly values: Float64Array;
  /** By column: the multipliers of what its variable's declaration says, for both of its entries together. */
  readonly variableDuals: Float64Array;
  /** By the entries of all constraints. */
  readonly duals: Float64Array;
}

export function mismatch(): PolyconeError {
  return invalidInput(
    'This result does not fit the model. It must come from solving what compile() now returns.',
  );
}

/** The columns that a solver sees: all but the constant and the atoms. */
export function solvedColumns({ columns, statement }: FlatProgram): Int32Array {
  const solved = new Int32Array(columns);
  let count = 0;
  for (let column = ONE + 1; column < columns; column++)
    if (!statement.atoms[column]) solved[count++] = column;
  return solved.subarray(0, count);
}

export function solutionOf(flat: FlatProgram, result: Outcome, answer: ColumnValues): Solution {
  const { columns, entries, objective } = flat.statement;
  const [duals, variableDuals] = [new Float64Array(entries), new Float64Array(columns)];
  flat.rowEntries.forEach((entry, row) => entry !== NO_ENTRY && (duals[entry] = answer.rowDuals[row]));
  for (let column = 0; column < columns; column++) {
    const dual = answer.boundDuals[column];
    if (dual === 0) continue;
    const side = dual > 0 === (objective.sense === 'minimize') ? flat.lower : flat.upper;
    if (side.entries[column] === NO_ENTRY) variableDuals[column] = dual;
    else duals[side.entries[column]] = dual / side.coefficients[column];
  }
  for (let p = 0; p < flat.twins.length; p += 2) duals[flat.twins[p + 1]] = duals[flat.twins[p]] /= 2;
  flat.cones.forEach(({ first, order, constraint, sign }, cone) =>
    answer.coneDuals[cone].forEach((dual, k) => {
      if (constraint) duals[constraint.first + k] += sign * dual;
      else variableDuals[first + triangleIndex(k % order, Math.floor(k / order))] += dual;
    }),
  );
  return { result, values: answer.values.slice(0, columns).fill(1, ONE, ONE + 1), variableDuals, duals };
}

export function notSolved(what: string): PolyconeError {
  return invalidInput(`${what} has no value yet. Solve the model first.`);
}

export function evaluate(table: Table, statement: Statement, solution: Solution): Float64Array {
  function valueAt(column: number): number {
    const atom = statement.atoms[column];
    if (!atom && column >= solution.values.length) throw notSolved(statement.columnName(column));
    if (!atom) return solution.values[column];
    const [left, right] = tablesOf(atom).map((side) => evaluate(side, statement, solution));
    return left.reduce((sum, value, k) => sum + (atom.kind === 'l1' ? Math.abs(value) : value * right[k]), 0);
  }
  const { starts, columns, values } = table;
  const out = new Float64Array(sizeOf(table));
  for (let k = 0; k < out.length; k++)
    for (let p = starts[k]; p < starts[k + 1]; p++) out[k] += values[p] * valueAt(columns[p]);
  return out;
}
