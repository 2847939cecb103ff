// A flat program with cones, as a semidefinite program: a block for each cone, then the other columns.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import type { Outcome } from '../core/result.js';
import type {
  Block,
  BlockValue,
  Entries,
  QuadraticOperator,
  SdpProblem,
  SdpResult,
} from '../semidefinite/problem.js';
import type { FlatObjective } from './flat-objective.js';
import type { FlatProgram } from './flat-program.js';
import { type ColumnValues, type Target, mismatch, solvedColumns } from './solution.js';
import { ONE, sizeOf } from './table.js';

export type ModelSdp = SdpProblem & { kind: 'sdp'; name: string };

/** Where each column lies in the blocks. */
class Placement {
  readonly blocks: { kind: NonNullable<Block['kind']>; size: number; columns: number[] }[] = [];
  readonly block: Int32Array;
  readonly i: Int32Array;
  readonly j: Int32Array;

  constructor(flat: FlatProgram) {
    [this.block, this.i, this.j] = [0, 1, 2].map(() => new Int32Array(flat.columns).fill(-1));
    for (const { first, order } of flat.cones) {
      this.blocks.push({ kind: 'semidefinite', size: order, columns: [] });
      for (let j = 0, column = first; j < order; j++) for (let i = 0; i <= j; i++) this.put(column++, i, j);
    }
    const others = solvedColumns(flat).filter((column) => this.block[column] < 0);
    for (const kind of ['nonnegative', 'free'] as const) {
      const members = others.filter(
        (column) => (flat.lower.bounds[column] === 0) === (kind === 'nonnegative'),
      );
      if (members.length > 0) this.blocks.push({ kind, size: members.length, columns: [] });
      members.forEach((column, i) => this.put(column, i, i));
    }
  }

  /** How many entries of its block a column is. */
  copies(column: number): number {
    return this.i[column] === this.j[column] ? 1 : 2;
  }

  entries(columns: readonly number[], values: readonly number[]): Entries {
    const of = (list: Int32Array): Int32Array => new Int32Array(columns).map((column) => list[column]);
    const value = new Float64Array(values).map((whole, p) => whole / this.copies(columns[p]));
    return { block: of(this.block), i: of(this.i), j: of(this.j), value };
  }

  /** A number for each column, as data for one block: a single number if they agree. */
  data(block: number, valueOf: (column: number) => number): number | BlockValue {
    const { kind, size, columns } = this.blocks[block];
    const values = new Float64Array(columns).map(valueOf);
    if (values.every((value) => value === values[0])) return values[0];
    if (kind !== 'semidefinite') return values;
    const matrix = new DenseMatrix(size, size);
    const { i, j } = this;
    columns.forEach(
      (column, k) =>
        (matrix.data[i[column] + j[column] * size] = matrix.data[j[column] + i[column] * size] = values[k]),
    );
    return matrix;
  }

  /** Calls `take` with each column's entry of a block of an answer. */
  read(block: number, value: BlockValue | undefined, take: (column: number, entry: number) => void): void {
    const { kind, size, columns } = this.blocks[block];
    const [entries, stride] =
      kind === 'semidefinite' ? [(value as DenseMatrix)?.data, size] : [value as Float64Array, 0];
    if (entries?.length !== size * (stride || 1)) throw mismatch();
    for (const column of columns) take(column, entries[this.i[column] + this.j[column] * stride]);
  }

  private put(column: number, i: number, j: number): void {
    this.block[column] = this.blocks.length - 1;
    this.i[column] = i;
    this.j[column] = j;
    this.blocks.at(-1)!.columns.push(column);
  }
}

function boundedBlocks(flat: FlatProgram, placement: Placement): Block[] {
  return placement.blocks.map(({ kind, size }, block) => {
    const lower =
      kind === 'nonnegative' ? -Infinity : placement.data(block, (column) => flat.lower.bounds[column]);
    const upper = placement.data(block, (column) => flat.upper.bounds[column]);
    return { kind, size, ...(lower !== -Infinity && { lower }), ...(upper !== Infinity && { upper }) };
  });
}

function entrywiseTerms(
  { columnStarts, values }: NonNullable<FlatObjective['Q']>,
  placement: Placement,
): QuadraticOperator[] {
  const weightOf = (column: number): number =>
    columnStarts[column + 1] > columnStarts[column]
      ? values[columnStarts[column]] / placement.copies(column)
      : 0;
  return placement.blocks
    .map((_, block) => ({ block, entrywise: placement.data(block, weightOf) }))
    .filter(({ entrywise }) => entrywise !== 0);
}

export function conicTarget(flat: FlatProgram, { c, Q }: FlatObjective, name: string): Target<ModelSdp> {
  const placement = new Placement(flat);
  const { rows } = flat;
  const row = new Int32Array(rows.columns.length);
  for (let k = 0; k < sizeOf(rows); k++) row.fill(k, rows.starts[k], rows.starts[k + 1]);
  const costly = [...c.keys()].filter((column) => column !== ONE && c[column] !== 0);

  function read(result: Outcome): ColumnValues {
    const { X, S, boundDuals: Z, rowDuals } = result as SdpResult;
    if (X?.length !== placement.blocks.length || rowDuals?.length !== sizeOf(rows)) throw mismatch();
    const [values, boundDuals] = [new Float64Array(flat.columns), new Float64Array(flat.columns)];
    const addDual = (column: number, entry: number): void =>
      void (boundDuals[column] += entry * placement.copies(column));
    placement.blocks.forEach(({ kind }, block) => {
      placement.read(block, X[block], (column, entry) => (values[column] = entry));
      placement.read(block, S?.[block], kind === 'nonnegative' ? addDual : () => {});
      if (Z) placement.read(block, Z[block], addDual);
    });
    return {
      values,
      boundDuals,
      coneDuals: flat.cones.map((_, block) => (S[block] as DenseMatrix).data),
      rowDuals,
    };
  }

  const problem: ModelSdp = {
    kind: 'sdp',
    name,
    sense: flat.statement.objective.sense,
    blocks: boundedBlocks(flat, placement),
    C: placement.entries(
      costly,
      costly.map((column) => c[column]),
    ),
    ...(Q && { Q: entrywiseTerms(Q, placement) }),
    offset: c[ONE],
    A: { row, ...placement.entries(rows.columns, rows.values) },
    rowLower: new Float64Array(flat.rowLower),
    rowUpper: new Float64Array(flat.rowUpper),
    rowNames: flat.rowNames,
  };
  return { problem, read };
}
