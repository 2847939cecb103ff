// Free MPS, with every number in the shortest form that reads back exactly.
import { invalidInput } from '../../lib/errors.js';
import { type Writable, entriesOf } from './writable.js';

/** Other readers take a name that starts with $ or * for a comment. */
export const isMpsName = (name: string): boolean => /^(?![$*'])[^\s\p{C}]+$/u.test(name);

const line = (...fields: (string | number)[]): string => ` ${fields.join(' ')}`;

/** What readers take for infinity. */
const HUGE = 1e30;

interface Row {
  type: 'E' | 'G' | 'L';
  rhs: number;
  range?: number;
}

/** A reader computes the far side from the range, so this takes the form in which that comes out exactly. */
function rowOf({ rowLower, rowUpper, rowNames }: Writable, i: number): Row {
  const [lower, upper] = [rowLower[i], rowUpper[i]];
  if (lower > upper)
    throw invalidInput(`The bounds of row ${rowNames[i]} cross, which MPS cannot express. Write an LP file.`);
  if (lower === upper) return { type: 'E', rhs: lower };
  if (lower === -Infinity) return { type: 'L', rhs: Math.min(upper, HUGE) };
  if (upper === Infinity) return { type: 'G', rhs: lower };
  for (const nudge of [0, 1, -1]) {
    const range = (upper - lower) * (1 + nudge * Number.EPSILON);
    if (lower + range === upper) return { type: 'G', rhs: lower, range };
    if (upper - range === lower) return { type: 'L', rhs: upper, range };
  }
  return { type: 'G', rhs: lower, range: upper - lower };
}

function* boundLines(name: string, lower: number, upper: number): Generator<string, void, void> {
  if (lower === upper) return yield line('FX', 'BOUND', name, lower);
  if (lower === -Infinity) yield line(upper === Infinity ? 'FR' : 'MI', 'BOUND', name);
  else if (lower !== 0 || upper < 0) yield line('LO', 'BOUND', name, lower);
  if (upper < Infinity) yield line('UP', 'BOUND', name, upper);
}

export function* mpsLines(p: Writable): Generator<string> {
  const { rowNames, columnNames, objectiveName, Q } = p;
  const rows = rowNames.map((_, i) => rowOf(p, i));
  for (const comment of p.comments) yield `* ${comment}`;
  yield `NAME ${p.name}`.trimEnd();
  if (p.isMaximized) yield 'OBJSENSE\n MAX';
  yield 'ROWS';
  yield line('N', objectiveName);
  for (const [i, { type }] of rows.entries()) yield line(type, rowNames[i]);
  yield 'COLUMNS';
  for (const [j, name] of columnNames.entries()) {
    if (p.c[j] !== 0 || p.A.columnStarts[j] === p.A.columnStarts[j + 1])
      yield line(name, objectiveName, p.c[j]);
    for (const [i, value] of entriesOf(p.A, j)) yield line(name, rowNames[i], value);
  }
  yield 'RHS';
  if (p.offset !== 0) yield line('RHS', objectiveName, -p.offset);
  for (const [i, { rhs }] of rows.entries()) if (rhs !== 0) yield line('RHS', rowNames[i], rhs);
  if (rows.some(({ range }) => range !== undefined)) yield 'RANGES';
  for (const [i, { range }] of rows.entries())
    if (range !== undefined) yield line('RANGE', rowNames[i], range);
  yield 'BOUNDS';
  for (const [j, name] of columnNames.entries()) yield* boundLines(name, p.lower[j], p.upper[j]);
  if (Q) yield 'QUADOBJ';
  for (let j = 0; Q && j < Q.cols; j++) {
    for (const [i, value] of entriesOf(Q, j, j)) yield line(columnNames[j], columnNames[i], value);
  }
  yield 'ENDATA';
}
