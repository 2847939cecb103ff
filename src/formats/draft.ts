// A linear or quadratic program while a file is being read, with the conventions that the formats share.
import { Triplets } from '../../lib/csc.js';
import { requireSize } from '../../lib/limits.js';
import { type SparseMatrix, asSparseMatrix } from '../../lib/sparse-matrix.js';
import { INFINITE_BOUND } from '../polyhedron/polyhedron.js';
import { fileError } from './input.js';
import type { Lines } from './lines.js';

/** A problem as read from a file. It can be passed to `solve`, or spread into any other problem. */
export interface Problem {
  kind: 'lp' | 'qp';
  name: string;
  sense: 'minimize' | 'maximize';
  c: Float64Array;
  Q?: SparseMatrix;
  offset: number;
  A: SparseMatrix;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  rowNames: string[];
  columnNames: string[];
  /** Where the file could be read in more than one way, and which way was taken. */
  warnings: string[];
}

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}

function listed(indices: Iterable<number>, names: string[]): string {
  const all = [...indices];
  return (
    all
      .slice(0, 3)
      .map((j) => names[j])
      .join(', ') + (all.length > 3 ? ` and ${all.length - 3} more` : '')
  );
}

export class Draft {
  name = '';
  sense: Problem['sense'] = 'minimize';
  offset = 0;
  readonly c: number[] = [];
  readonly A = new Triplets();
  readonly Q = new Triplets();
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  /** NaN until the file gives the bound. */
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integers = new Set<number>();
  /** Variables that are zero or within their bounds. */
  readonly semicontinuous = new Set<number>();
  readonly warnings = new Set<string>();
  /** The real names behind aliases. */
  readonly realNames = new Map<string, string>();

  addColumn(): void {
    this.c.push(0);
    this.lower.push(NaN);
    this.upper.push(NaN);
  }

  /** Adds to both triangles. */
  addQuadratic(i: number, j: number, value: number): void {
    this.Q.add(i, j, value);
    if (i !== j) this.Q.add(j, i, value);
  }

  finish(lines: Lines, rowsAsWritten: string[], columnsAsWritten: string[], relax: boolean): Problem {
    const restored = (names: string[]): string[] =>
      this.realNames.size > 0 ? names.map((name) => this.realNames.get(name) ?? name) : names;
    const [rowNames, columnNames] = [restored(rowsAsWritten), restored(columnsAsWritten)];
    const discrete = new Set([...this.integers, ...this.semicontinuous]);
    if (discrete.size > 0 && !relax) {
      const advice =
        'polycone solves continuous problems; pass --relax (or { relax: true }) to solve the relaxation.';
      throw fileError(
        lines.path,
        `it has integer or semicontinuous variables (${listed(discrete, columnNames)}). ${advice}`,
      );
    }
    if (discrete.size > 0)
      this.warnings.add(`Relaxed to continuous variables: ${listed(discrete, columnNames)}.`);
    const n = requireSize(this.c.length, 'dimension', `${lines.path}: the number of columns`);
    requireSize(rowNames.length, 'dimension', `${lines.path}: the number of rows`);
    requireSize(Math.max(this.A.count, this.Q.count), 'entries', `${lines.path}: the number of nonzeros`);
    const Q = this.Q.count > 0 ? asSparseMatrix(this.Q.toCsc(n, n)) : undefined;
    return {
      kind: Q ? 'qp' : 'lp',
      name: this.name,
      sense: this.sense,
      c: new Float64Array(this.c),
      ...(Q && { Q }),
      offset: this.offset,
      A: asSparseMatrix(this.A.toCsc(rowNames.length, n)),
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
      ...this.bounds(columnNames),
      rowNames,
      columnNames,
      warnings: [...this.warnings, ...lines.encodingWarnings([this.name], rowsAsWritten, columnsAsWritten)],
    };
  }

  private bounds(names: string[]): Pick<Problem, 'lower' | 'upper'> {
    const [lower, upper] = [new Float64Array(this.lower), new Float64Array(this.upper)];
    const freed: number[] = [];
    for (let j = 0; j < lower.length; j++) {
      if (Number.isNaN(upper[j])) upper[j] = Infinity;
      if (!Number.isNaN(lower[j])) continue;
      lower[j] = upper[j] < 0 ? -Infinity : 0;
      if (upper[j] < 0) freed.push(j);
    }
    if (freed.length > 0)
      this.warnings.add(`A negative upper bound frees the missing lower bound of ${listed(freed, names)}.`);
    for (const j of this.semicontinuous)
      [lower[j], upper[j]] = [Math.min(lower[j], 0), Math.max(upper[j], 0)];
    return { lower, upper };
  }
}
