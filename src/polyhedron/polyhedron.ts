import { zeros } from '../../lib/allocate.js';
import type { Box } from '../../lib/box.js';
import { checkList, isList } from '../../lib/check.js';
import { type Csc, allocateCsc, scaled } from '../../lib/csc.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { requireSize } from '../../lib/limits.js';
import { type MatrixLike, readMatrix } from '../../lib/matrix-input.js';
import { TRIFLE, requireMemory } from '../../lib/memory.js';
import { type Vector, divideEach, filled, multiplyEach } from '../../lib/vector.js';

/** One number for all entries, or one for each, where `null` is no bound. */
export type Bound = number | ArrayLike<number | null>;

/** rowLower <= A x <= rowUpper and lower <= x <= upper. A missing bound is no bound. */
export interface Constraints {
  readonly A?: MatrixLike;
  readonly rowLower?: Bound;
  readonly rowUpper?: Bound;
  readonly lower?: Bound;
  readonly upper?: Bound;
  /** Used in messages and in written files. */
  readonly rowNames?: readonly string[];
  readonly columnNames?: readonly string[];
}

/** Checked constraints. No array of it is ever changed. */
export interface Polyhedron extends Box {
  readonly A: Csc;
  readonly rowLower: Vector;
  readonly rowUpper: Vector;
  readonly rowNames?: readonly string[];
  readonly columnNames?: readonly string[];
}

/** A bound of this magnitude or more on its own side is no bound, as in MPS files. */
export const INFINITE_BOUND = 1e20;

export function readBound(value: unknown, field: string, length: number, none: number): Vector {
  const refuse = (entry: unknown, where: string): never => {
    throw invalidInput(`${where} must be a number or ${none}, not ${describe(entry)}.`);
  };
  const limit = Math.sign(none) * INFINITE_BOUND;
  if (!isList(value)) {
    const entry = value ?? none;
    if (typeof entry !== 'number' || Number.isNaN(entry) || entry === -none) return refuse(entry, field);
    return filled(length, entry / limit >= 1 ? none : entry);
  }
  checkList(value, field, length);
  const out = zeros(length);
  for (let i = 0; i < length; i++) {
    const entry = value[i] === null ? none : value[i];
    if (typeof entry !== 'number' || Number.isNaN(entry) || entry === -none)
      return refuse(entry, `${field}[${i}]`);
    out[i] = entry / limit >= 1 ? none : entry;
  }
  return out;
}

export function readNames(value: unknown, field: string, length: number): readonly string[] | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value) && value.length === length && value.every((name) => typeof name === 'string'))
    return value;
  throw invalidInput(`${field} must be an array of ${length} strings.`);
}

type Bounds = Pick<Polyhedron, 'rowLower' | 'rowUpper' | 'lower' | 'upper'>;

/** A bound that the fields do not give is taken from `earlier`, if that is given. */
export function readBounds(fields: Record<string, unknown>, { rows, cols }: Csc, earlier?: Bounds): Bounds {
  const read = (field: keyof Bounds, length: number, none: number): Vector =>
    earlier && fields[field] === undefined ? earlier[field] : readBound(fields[field], field, length, none);
  return {
    rowLower: read('rowLower', rows, -Infinity),
    rowUpper: read('rowUpper', rows, Infinity),
    lower: read('lower', cols, -Infinity),
    upper: read('upper', cols, Infinity),
  };
}

/** The peak of a solve without its factor, for each row and variable. Up to one row, leaner methods run. */
const [LEAN_BYTES, USUAL_BYTES, BYTES_PER_NONZERO] = [120, 350, 60];

function requireRoom({ rows, cols, values }: Csc): void {
  requireSize(cols, 'dimension', 'The number of variables');
  const bytes = (rows > 1 ? USUAL_BYTES : LEAN_BYTES) * (rows + cols) + BYTES_PER_NONZERO * values.length;
  if (bytes > TRIFLE)
    requireMemory(bytes, `A problem of ${cols} variables, ${rows} rows and ${values.length} nonzeros`);
}

/** `sizedBy` names the field that sets the number of variables. */
export function readPolyhedron(fields: Record<string, unknown>, cols: number, sizedBy: string): Polyhedron {
  const hasRowBounds = fields.rowLower !== undefined || fields.rowUpper !== undefined;
  if (fields.A === undefined && hasRowBounds) throw invalidInput('rowLower and rowUpper need a matrix A.');
  const A = fields.A === undefined ? allocateCsc(0, cols) : readMatrix(fields.A, 'A', cols);
  if (A.cols !== cols) throw invalidInput(`A has ${A.cols} columns, but ${sizedBy} has length ${cols}.`);
  requireRoom(A);
  const { rowLower, rowUpper, lower, upper } = readBounds(fields, A);
  return {
    A,
    rowLower,
    rowUpper,
    lower,
    upper,
    rowNames: readNames(fields.rowNames, 'rowNames', A.rows),
    columnNames: readNames(fields.columnNames, 'columnNames', cols),
  };
}

export function rowName(p: Polyhedron, i: number): string {
  return p.rowNames?.[i] ?? String(i);
}

export function columnName(p: Polyhedron, j: number): string {
  return p.columnNames?.[j] ?? `x[${j}]`;
}

/** The largest magnitude in each row. */
export function rowMaxima({ rows, rowIndices, values }: Csc): Vector {
  const largest = zeros(rows);
  for (let p = 0; p < values.length; p++)
    largest[rowIndices[p]] = Math.max(largest[rowIndices[p]], Math.abs(values[p]));
  return largest;
}

/** The factors that give each row unit length over the variables that are not fixed. */
export function unitRowScale({ A, lower, upper }: Polyhedron): Vector {
  const largest = rowMaxima(A);
  const sums = zeros(A.rows);
  for (let j = 0; j < A.cols; j++) {
    if (lower[j] === upper[j]) continue;
    for (let p = A.columnStarts[j]; p < A.columnStarts[j + 1]; p++) {
      sums[A.rowIndices[p]] += (A.values[p] / largest[A.rowIndices[p]]) ** 2;
    }
  }
  for (let i = 0; i < A.rows; i++) {
    const factor = 1 / (largest[i] * Math.sqrt(sums[i] || 1));
    sums[i] = Number.isFinite(factor) ? factor : 1;
  }
  return sums;
}

/** The same set with row i multiplied by rowScale[i], in the variables x / columnScale. */
export function scalePolyhedron(
  p: Polyhedron,
  rowScale: Vector,
  columnScale?: Vector,
  A = scaled(p.A, rowScale, columnScale),
): Polyhedron {
  const row = (bound: Vector): Vector => multiplyEach(zeros(bound.length), bound, rowScale);
  const column = (bound: Vector): Vector =>
    columnScale ? divideEach(zeros(bound.length), bound, columnScale) : bound;
  return {
    A,
    rowLower: row(p.rowLower),
    rowUpper: row(p.rowUpper),
    lower: column(p.lower),
    upper: column(p.upper),
  };
}

/** A multiplier, or 0 where it points at a bound that does not exist. */
export function admissible(multiplier: number, lower: number, upper: number): number {
  return (multiplier > 0 ? lower === -Infinity : upper === Infinity) || multiplier === 0 ? 0 : multiplier;
}

/** The bound that an admissible multiplier points at. */
export function sideOf(multiplier: number, lower: number, upper: number): number {
  return multiplier > 0 ? lower : multiplier < 0 ? upper : 0;
}
