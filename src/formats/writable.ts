// A checked problem in the user's own sense, with names that a format can hold.
import { type Csc, scaled } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import type { Vector } from '../../lib/vector.js';
import { checkFields } from '../core/fields.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import { readProgram } from '../quadratic/problem.js';
import { Aliases } from './aliases.js';

export interface Writable extends Required<Polyhedron> {
  readonly name: string;
  readonly isMaximized: boolean;
  readonly c: Vector;
  readonly Q: Csc | undefined;
  readonly offset: number;
  /** A name that no row has. */
  readonly objectiveName: string;
  readonly comments: string[];
}

export function toWritable(problem: unknown, isAllowed: (name: string) => boolean): Writable {
  const fields = checkFields(problem);
  const { polyhedron: p, c, Q, offset, sign, operator } = readProgram(fields);
  if (operator) throw invalidInput('A problem whose A is an operator cannot be written.');
  const rowNames = p.rowNames ?? Array.from(p.rowLower, (_, i) => `r${i}`);
  const columnNames = p.columnNames ?? Array.from(c, (_, j) => `x${j}`);
  const aliases = new Aliases(isAllowed, new Set([...rowNames, ...columnNames]));
  let objectiveName = 'obj';
  while (rowNames.includes(objectiveName)) objectiveName += '_';
  return {
    ...p,
    rowNames: aliases.writable(rowNames),
    columnNames: aliases.writable(columnNames),
    comments: aliases.comments(),
    name: typeof fields.name === 'string' ? fields.name.replace(/[\s\p{Cc}]+/gu, ' ') : '',
    isMaximized: sign < 0,
    c: c.map((value) => sign * value),
    Q: Q && scaled(Q, undefined, undefined, sign),
    offset: sign * offset,
    objectiveName,
  };
}

/** The entries of a column, from row `first` on. */
export function* entriesOf(a: Csc, j: number, first = 0): Generator<[row: number, value: number]> {
  for (let p = a.columnStarts[j]; p < a.columnStarts[j + 1]; p++)
    if (a.rowIndices[p] >= first) yield [a.rowIndices[p], a.values[p]];
}
