// A checked problem in the user's own sense, with names that a format can hold.
import { type Csc, scaled } from '../../lib/csc.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { Vector } from '../../lib/vector.js';
import { checkFields } from '../core/fields.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import { readProgram } from '../quadratic/problem.js';

export interface Writable extends Required<Polyhedron> {
  readonly name: string;
  readonly isMaximized: boolean;
  readonly c: Vector;
  readonly Q: Csc | undefined;
  readonly offset: number;
  /** A name that no row has. */
  readonly objectiveName: string;
}

export interface NameRule {
  readonly format: string;
  accepts(name: string): boolean;
}

function checkNames(names: readonly string[], field: string, rule: NameRule): readonly string[] {
  const seen = new Set<string>();
  names.forEach((name, k) => {
    const fault = seen.has(name)
      ? 'is used twice'
      : rule.accepts(name)
        ? ''
        : `is not allowed in ${rule.format}`;
    if (fault)
      throw invalidInput(`${field}[${k}], ${describe(name)}, ${fault}. Rename it, or leave ${field} out.`);
    seen.add(name);
  });
  return names;
}

export function toWritable(problem: unknown, rule: NameRule): Writable {
  const fields = checkFields(problem);
  const { polyhedron: p, c, Q, offset, sign, operator } = readProgram(fields);
  if (operator) throw invalidInput('A problem whose A is an operator cannot be written.');
  const rowNames = checkNames(p.rowNames ?? Array.from(p.rowLower, (_, i) => `r${i}`), 'rowNames', rule);
  let objectiveName = 'obj';
  while (rowNames.includes(objectiveName)) objectiveName += '_';
  return {
    ...p,
    rowNames,
    columnNames: checkNames(p.columnNames ?? Array.from(c, (_, j) => `x${j}`), 'columnNames', rule),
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
