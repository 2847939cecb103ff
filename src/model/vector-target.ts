// A flat program without cones, as a linear or quadratic program.
import { Triplets, placesOf, submatrix } from '../../lib/csc.js';
import { asSparseMatrix } from '../../lib/sparse-matrix.js';
import type { Outcome, Result } from '../core/result.js';
import type { Problem } from '../formats/draft.js';
import type { FlatObjective } from './flat-objective.js';
import type { FlatProgram } from './flat-program.js';
import { countOf, entryName } from './shape.js';
import { type ColumnValues, type Target, mismatch, solvedColumns } from './solution.js';
import { ONE, sizeOf } from './table.js';

function columnNames({ statement, addedNames }: FlatProgram): string[] {
  const names: string[] = [];
  for (const { name, shape, structure } of statement.variables) {
    for (let k = 0; k < countOf(shape); k++)
      if (structure === 'general' || k % shape[0] <= k / shape[0]) names.push(entryName(name, shape, k));
  }
  return names.concat(addedNames);
}

export function vectorTarget(flat: FlatProgram, { c, Q }: FlatObjective, name: string): Target<Problem> {
  const columns = solvedColumns(flat);
  const places = placesOf(columns, flat.columns);
  const { rows } = flat;
  const A = new Triplets();
  for (let i = 0; i < sizeOf(rows); i++)
    for (let p = rows.starts[i]; p < rows.starts[i + 1]; p++)
      A.add(i, places[rows.columns[p]], rows.values[p]);

  function chosen(list: number[]): Float64Array {
    const out = new Float64Array(columns.length);
    for (let j = 0; j < out.length && columns[j] < list.length; j++) out[j] = list[columns[j]];
    return out;
  }

  function read(result: Outcome): ColumnValues {
    const { x, rowDuals, boundDuals } = result as Result;
    if (x?.length !== columns.length || boundDuals?.length !== x.length || rowDuals?.length !== sizeOf(rows))
      throw mismatch();
    const spread = (list: Float64Array): Float64Array =>
      new Float64Array(flat.columns).map((_, column) => (places[column] < 0 ? 0 : list[places[column]]));
    return { values: spread(x), boundDuals: spread(boundDuals), coneDuals: [], rowDuals };
  }

  const problem: Problem = {
    kind: Q ? 'qp' : 'lp',
    name,
    sense: flat.statement.objective.sense,
    c: chosen(c),
    ...(Q && { Q: asSparseMatrix(submatrix(Q, places, columns.length, columns)) }),
    offset: c[ONE],
    A: asSparseMatrix(A.toCsc(sizeOf(rows), columns.length)),
    rowLower: new Float64Array(flat.rowLower),
    rowUpper: new Float64Array(flat.rowUpper),
    lower: chosen(flat.lower.bounds),
    upper: chosen(flat.upper.bounds),
    rowNames: flat.rowNames,
    columnNames: columnNames(flat),
    warnings: [],
  };
  return { problem, read };
}
