// The operations that pick, rearrange or combine the entries of one expression.
import { isList, readIndices } from '../../lib/check.js';
import { type Csc, transpose } from '../../lib/csc.js';
import { describe, invalidInput } from '../../lib/errors.js';
import {
  SCALAR,
  type Shape,
  countOf,
  isSquare,
  readShape,
  readSparse,
  sameShape,
  shapeError,
  shapeText,
} from './shape.js';
import { type Builder, type Table, tabulate } from './table.js';

export interface Shaped {
  readonly shape: Shape;
  readonly table: Table;
}

export type Indices = number | ArrayLike<number>;

function shaped(shape: Shape, fill: (entry: Builder, k: number) => void): Shaped {
  return { shape, table: tabulate(countOf(readShape(shape, 'The shape')), fill) };
}

/** Entry k of the result is entry `source(k)`. */
export function gathered({ table }: Shaped, shape: Shape, source: (k: number) => number): Shaped {
  return shaped(shape, (entry, k) => entry.addEntry(table, source(k), 1));
}

function needs(operation: string, wanted: string, shape: Shape): Error {
  return invalidInput(`${operation} needs ${wanted}, not ${shapeText(shape)}.`);
}

export function checkIndex(index: unknown, shape: Shape, axis: number): number {
  if (typeof index === 'number' && Number.isInteger(index) && index >= 0 && index < shape[axis]) return index;
  const noun = shape.length === 1 ? 'entry' : ['row', 'column'][axis];
  throw invalidInput(`There is no ${noun} ${describe(index)} in ${shapeText(shape)}. Indices start at 0.`);
}

export function checkIndexCount(shape: Shape, hasSecond: boolean): void {
  if (shape.length !== (hasSecond ? 2 : 1))
    throw needs(
      `at with ${hasSecond ? 'two indices' : 'one index'}`,
      hasSecond ? 'a matrix' : 'a vector',
      shape,
    );
}

/** The entries (i[k], j[k]). One of the two may be a number. */
export function picked(from: Shaped, i: Indices, j: Indices = 0): Shaped {
  const [rows, cols = 1] = from.shape;
  const { length } = (isList(i) ? i : j) as ArrayLike<number>;
  if (isList(i) && isList(j) && i.length !== j.length)
    throw shapeError('at', [i.length], [j.length], 'indices go in pairs');
  const read = (given: Indices, field: string, limit: number): Int32Array =>
    readIndices(isList(given) ? given : new Array(length).fill(given), field, limit);
  const [down, across] = [read(i, 'i', rows), read(j, 'j', cols)];
  return gathered(from, [length], (k) => down[k] + across[k] * rows);
}

export function line(from: Shaped, axis: 0 | 1, index: number): Shaped {
  const { shape } = from;
  if (shape.length !== 2) throw needs(['row', 'column'][axis], 'a matrix', shape);
  checkIndex(index, shape, axis);
  return gathered(from, [shape[1 - axis]], (k) => (axis === 0 ? index + k * shape[0] : k + index * shape[0]));
}

export function submatrix(from: Shaped, rows: ArrayLike<number>, cols: ArrayLike<number>): Shaped {
  const { shape } = from;
  if (shape.length !== 2) throw needs('submatrix', 'a matrix', shape);
  const [down, across] = [readIndices(rows, 'rows', shape[0]), readIndices(cols, 'cols', shape[1])];
  const source = (k: number): number =>
    down[k % down.length] + across[Math.floor(k / down.length)] * shape[0];
  return gathered(from, [down.length, across.length], source);
}

/** A vector counts as a column, and so becomes a matrix of one row. */
export function transposed(from: Shaped): Shaped {
  if (from.shape.length === 0) return from;
  const [rows, cols = 1] = from.shape;
  return gathered(from, [cols, rows], (k) => Math.floor(k / cols) + (k % cols) * rows);
}

export function orderOf(operation: string, shape: Shape): number {
  if (!isSquare(shape)) throw needs(operation, 'a square matrix', shape);
  return shape[0];
}

export function symmetricVector({ shape, table }: Shaped): Shaped {
  const n = orderOf('svec', shape);
  let [i, j] = [0, 0];
  return shaped([(n * (n + 1)) / 2], (entry) => {
    entry.addEntry(table, i + j * n, i === j ? 1 : Math.SQRT2);
    [i, j] = i === j ? [0, j + 1] : [i + 1, j];
  });
}

export function total({ shape, table }: Shaped): Shaped {
  return shaped(SCALAR, (entry) => {
    for (let k = 0; k < countOf(shape); k++) entry.addEntry(table, k, 1);
  });
}

/** Adds the entries first + i * stride, each times the weight in row i of column j. */
function addWeighted(
  entry: Builder,
  table: Table,
  weights: Csc,
  j: number,
  first: number,
  stride: number,
): void {
  for (let p = weights.columnStarts[j]; p < weights.columnStarts[j + 1]; p++)
    entry.addEntry(table, first + weights.rowIndices[p] * stride, weights.values[p]);
}

export function innerProducts(
  { shape, table }: Shaped,
  constants: readonly unknown[],
  operation: string,
): Table {
  return tabulate(constants.length, (entry, k) => {
    const { shape: other, matrix } = readSparse(constants[k], `The constant of ${operation}`);
    if (!sameShape(shape, other)) throw shapeError(operation, shape, other, 'they must have one shape');
    for (let j = 0; j < matrix.cols; j++) addWeighted(entry, table, matrix, j, j * matrix.rows, 1);
  });
}

const PRODUCT_RULE = 'the columns of the first must match the rows of the second';

/** from * constant. A vector is a row on the left, and a column on the right. */
export function postmultiplied({ shape, table }: Shaped, constant: unknown): Shaped {
  const { shape: other, matrix } = readSparse(constant, 'The constant of multiply');
  if (shape.length === 0 || shape.at(-1) !== other[0])
    throw shapeError('multiply', shape, other, PRODUCT_RULE);
  const rows = shape.length === 2 ? shape[0] : 1;
  const fill = (entry: Builder, k: number): void =>
    addWeighted(entry, table, matrix, Math.floor(k / rows), k % rows, rows);
  return shaped([...shape.slice(0, -1), ...other.slice(1)], fill);
}

/** constant * from */
export function premultiplied(
  { shape, table }: Shaped,
  constant: unknown,
  operation = 'premultiply',
): Shaped {
  const { shape: other, matrix } = readSparse(constant, `The constant of ${operation}`);
  if (shape.length === 0 || other.at(-1) !== shape[0])
    throw shapeError(operation, other, shape, PRODUCT_RULE);
  const byRows = other.length === 2 ? transpose(matrix) : matrix;
  const rows = byRows.cols;
  const fill = (entry: Builder, k: number): void =>
    addWeighted(entry, table, byRows, k % rows, Math.floor(k / rows) * shape[0], 1);
  return shaped([...other.slice(0, -1), ...shape.slice(1)], fill);
}

/** Blocks side by side and row under row. A vector counts as a column. */
export function assembled(blocks: readonly (readonly Shaped[])[], operation: string): Shaped {
  const [heightOf, widthOf] = [0, 1].map(
    (axis) =>
      ({ shape }: Shaped) =>
        shape[axis] ?? 1,
  );
  for (const row of blocks) {
    if (row.length !== blocks[0].length)
      throw invalidInput(`${operation} needs as many blocks in each row as in the first.`);
    row.forEach((block, c) => {
      if (heightOf(block) !== heightOf(row[0]))
        throw shapeError(operation, row[0].shape, block.shape, 'blocks side by side must have one height');
      if (widthOf(block) !== widthOf(blocks[0][c]))
        throw shapeError(
          operation,
          blocks[0][c].shape,
          block.shape,
          'blocks above each other must have one width',
        );
    });
  }
  const spread = (sizes: number[]): [number, number][] =>
    sizes.flatMap((size, block) =>
      Array.from({ length: size }, (_, within): [number, number] => [block, within]),
    );
  const [down, across] = [
    spread(blocks.map((row) => (row[0] ? heightOf(row[0]) : 0))),
    spread((blocks[0] ?? []).map(widthOf)),
  ];
  return shaped([down.length, across.length], (entry, k) => {
    const [[r, i], [c, j]] = [down[k % down.length], across[Math.floor(k / down.length)]];
    entry.addEntry(blocks[r][c].table, i + j * heightOf(blocks[r][c]), 1);
  });
}
