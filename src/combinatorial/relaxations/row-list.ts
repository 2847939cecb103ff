import type { RowEntries } from '../../semidefinite/problem.js';

/** Builds the rows of a relaxation with one block. */
export class RowList {
  readonly A = {
    row: [] as number[],
    i: [] as number[],
    j: [] as number[],
    value: [] as number[],
  } satisfies RowEntries;
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];

  /** Starts a row. */
  between(lower: number, upper = lower): this {
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this;
  }

  /** Adds the term coefficient X(i, j) to the present row. */
  plus(coefficient: number, i: number, j: number): this {
    const { A } = this;
    A.row.push(this.rowLower.length - 1);
    A.i.push(i);
    A.j.push(j);
    A.value.push(i === j ? coefficient : coefficient / 2);
    return this;
  }

  get rows(): Pick<RowList, 'A' | 'rowLower' | 'rowUpper'> {
    return { A: this.A, rowLower: this.rowLower, rowUpper: this.rowUpper };
  }
}
