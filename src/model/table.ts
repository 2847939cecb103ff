// Affine functions in bulk: the numbers behind every expression.
import { PolyconeError, invalidInput } from '../../lib/errors.js';

/** The column of the constant term. Each other column is an entry of a variable, or an atom. */
export const ONE = 0;
/** These arrays live on the heap, whose end would be the end of the process. */
const MAX_TERMS = 2 ** 24;

/** Entry k has the terms from starts[k] up to starts[k + 1], with no column twice. A matrix is listed by columns. */
export interface Table {
  readonly starts: number[];
  readonly columns: number[];
  readonly values: number[];
}

export const sizeOf = (table: Table): number => table.starts.length - 1;
export const termsIn = ({ starts }: Table, k: number): number => starts[k + 1] - starts[k];

export function checkTerms(count: number): void {
  if (count > MAX_TERMS)
    throw new PolyconeError(
      'TOO_LARGE',
      `A model holds at most ${MAX_TERMS} terms in one place. Give the solver its matrices directly.`,
    );
}

/** Where each column was last put. It is never cleared, so a place counts only if the column is still there. */
let places = new Int32Array(1 << 10);

/** Writes a table entry by entry, and sums repeated columns. Only one builder may have an entry open. */
export class Builder {
  readonly table: Table = { starts: [0], columns: [], values: [] };
  private open = 0;

  add(column: number, value: number): void {
    const { columns, values } = this.table;
    if (column >= places.length) {
      const earlier = places;
      (places = new Int32Array(2 * column)).set(earlier);
    }
    const at = places[column];
    if (at >= this.open && at < columns.length && columns[at] === column) return void (values[at] += value);
    places[column] = columns.push(column) - 1;
    values.push(value);
  }

  addEntry({ starts, columns, values }: Table, k: number, weight: number): void {
    if (weight !== 0)
      for (let p = starts[k]; p < starts[k + 1]; p++) this.add(columns[p], weight * values[p]);
  }

  /** Closes the entry, without the terms that have cancelled. */
  end(): this {
    const { starts, columns, values } = this.table;
    let kept = this.open;
    for (let p = kept; p < values.length; p++) {
      if (!Number.isFinite(values[p])) throw invalidInput('A coefficient of the expression has overflowed.');
      if (values[p] === 0) continue;
      columns[kept] = columns[p];
      values[kept++] = values[p];
    }
    if (kept < values.length) columns.length = values.length = kept;
    checkTerms(Math.max(kept, starts.push((this.open = kept)) - 1));
    return this;
  }
}

/** A table whose k-th entry `fill` adds up. */
export function tabulate(size: number, fill: (entry: Builder, k: number) => void): Table {
  const builder = new Builder();
  for (let k = 0; k < size; k++) {
    fill(builder, k);
    builder.end();
  }
  return builder.table;
}

export function constantIn({ starts, columns, values }: Table, k: number): number {
  for (let p = starts[k]; p < starts[k + 1]; p++) if (columns[p] === ONE) return values[p];
  return 0;
}

/** Whether two entries are equal but for this share of their largest coefficient. */
export function areAlike(table: Table, k: number, l: number, tolerance = 0): boolean {
  const { starts, columns, values } = table;
  if (termsIn(table, k) === 1 && termsIn(table, l) === 1 && values[starts[k]] === values[starts[l]])
    return columns[starts[k]] === columns[starts[l]];
  const difference = new Builder();
  difference.addEntry(table, k, 1);
  const largest = difference.table.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  difference.addEntry(table, l, -1);
  return difference.table.values.every((value) => Math.abs(value) <= tolerance * largest);
}
