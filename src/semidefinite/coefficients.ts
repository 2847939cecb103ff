// Reads the forms in which a user writes block data and linear maps.
import { zeros } from '../../lib/allocate.js';
import { checkDimension, checkList, isList, readIndices, readVector } from '../../lib/check.js';
import { Triplets } from '../../lib/csc.js';
import { readDenseSymmetric } from '../../lib/dense-input.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { readSymmetricMatrix } from '../../lib/matrix-input.js';
import { requireMemory } from '../../lib/memory.js';
import type { Vector } from '../../lib/vector.js';
import { type ConstraintMap, SparseMap } from './constraint-map.js';
import { type Layout, type Segment, lowerPosition } from './layout.js';
import { sdpBytes } from './memory.js';
import { isOperator, readOperator } from './operator.js';

type Fields = Record<string, unknown>;

/** The blocks, and whether data comes as a list with an item for each, or as one matrix. */
export interface Shape {
  readonly layout: Layout;
  readonly isListed: boolean;
}

export function isEntries(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !isList(value) && ('i' in value || 'value' in value);
}

function addEntries(
  entries: Triplets,
  given: Fields,
  field: string,
  layout: Layout,
  row: number | Int32Array,
): void {
  const values = readVector(given.value, `${field}.value`);
  const indices = (name: string, limit: number): Int32Array =>
    readIndices(given[name], `${field}.${name}`, limit, values.length);
  const [is, js] = [indices('i', layout.order), indices('j', layout.order)];
  const blocks = given.block === undefined ? undefined : indices('block', layout.blocks.length);
  for (let k = 0; k < values.length; k++) {
    const [block, i, j] = [layout.blocks[blocks?.[k] ?? 0], is[k], js[k]];
    if (i >= block.size || j >= block.size || (!block.isMatrix && i !== j)) {
      const shape = block.isMatrix
        ? `a matrix of order ${block.size}`
        : `a vector of length ${block.size}, where j equals i`;
      throw invalidInput(
        `Entry ${k} of ${field} is at (${i}, ${j}), but block ${blocks?.[k] ?? 0} is ${shape}.`,
      );
    }
    if (values[k] !== 0)
      entries.add(typeof row === 'number' ? row : row[k], lowerPosition(block, i, j), values[k]);
  }
}

/** Visits the nonzero entries of one block's data, those of a matrix in its lower triangle. */
function visitBlock(
  value: unknown,
  field: string,
  block: Segment,
  visit: (position: number, value: number) => void,
): void {
  if (!block.isMatrix)
    return readVector(value, field, block.size).forEach((entry, i) => visit(block.offset + i, entry));
  if (value instanceof DenseMatrix && value.rows === block.size) {
    const { rows: n, data } = readDenseSymmetric(value, field);
    for (let j = 0; j < n; j++)
      for (let at = j * (n + 1); at < (j + 1) * n; at++)
        if (data[at] !== 0) visit(block.offset + at, data[at]);
    return;
  }
  const { cols, columnStarts, rowIndices, values } = readSymmetricMatrix(value, field);
  if (cols !== block.size)
    throw invalidInput(`${field} is ${cols} by ${cols}, but its block is ${block.size} by ${block.size}.`);
  for (let j = 0, p = 0; j < cols; j++) {
    for (; p < columnStarts[j + 1]; p++)
      if (rowIndices[p] >= j) visit(block.offset + rowIndices[p] + j * cols, values[p]);
  }
}

/** With a single block, the list around its data may be left out. */
function isBare(value: unknown, { layout, isListed }: Shape): boolean {
  if (!isListed) return true;
  if (layout.blocks.length !== 1) return false;
  if (!isList(value)) return true;
  const first = value[0];
  return layout.blocks[0].isMatrix
    ? isList(first) && typeof first[0] === 'number'
    : typeof first === 'number';
}

function addCoefficients(entries: Triplets, value: unknown, field: string, shape: Shape, row: number): void {
  const { blocks } = shape.layout;
  const add = (position: number, entry: number): void =>
    void (entry !== 0 && entries.add(row, position, entry));
  if (isEntries(value)) return addEntries(entries, value, field, shape.layout, row);
  if (isBare(value, shape)) return visitBlock(value, field, blocks[0], add);
  if (!Array.isArray(value) || value.length !== blocks.length) {
    const found = Array.isArray(value) ? `has ${value.length}` : `is ${describe(value)}`;
    throw invalidInput(`${field} must list one item for each of the ${blocks.length} blocks, but ${found}.`);
  }
  blocks.forEach((block, k) => {
    if (value[k] !== null && value[k] !== undefined) visitBlock(value[k], `${field}[${k}]`, block, add);
  });
}

/** One linear function, as a map of one row. */
export function readCoefficients(value: unknown, field: string, shape: Shape): SparseMap {
  const entries = new Triplets();
  if (value !== undefined) addCoefficients(entries, value, field, shape, 0);
  return SparseMap.from(entries, 1, shape.layout);
}

function countOf(rows: Int32Array): number {
  const count = rows.reduce((most, row) => Math.max(most, row + 1), 0);
  requireMemory(sdpBytes(0, count, 0, false), `A program of ${count} rows`);
  return checkDimension(count, 'The number of rows');
}

/** `rows` is what the right-hand sides say; it counts only for entries, whose last rows may be empty. */
export function readMap(value: unknown, field: string, shape: Shape, rows?: number): ConstraintMap {
  const entries = new Triplets();
  if (isOperator(value)) return readOperator(value, field, shape.layout);
  if (isEntries(value)) {
    const count = checkList(value.value, `${field}.value`).length;
    const row = readIndices(value.row, `${field}.row`, rows ?? 2 ** 31, count);
    addEntries(entries, value, field, shape.layout, row);
    return SparseMap.from(entries, rows ?? countOf(row), shape.layout);
  }
  const list: unknown = value ?? [];
  if (!Array.isArray(list))
    throw invalidInput(
      `${field} must be a list of constraints, their entries, or an operator, not ${describe(value)}.`,
    );
  for (let k = 0; k < list.length; k++) addCoefficients(entries, list[k], `${field}[${k}]`, shape, k);
  return SparseMap.from(entries, list.length, shape.layout);
}

function copyNumbers(out: Vector, value: unknown, field: string): void {
  const list = checkList(value, field, out.length);
  for (let i = 0; i < out.length; i++) {
    const entry = list[i];
    if (typeof entry !== 'number' || Number.isNaN(entry))
      throw invalidInput(`${field}[${i}] must be a number, not ${describe(entry)}.`);
    out[i] = entry;
  }
}

/** One block's data in full, or one number for all its entries. Infinities are allowed. */
function readDenseBlock(value: unknown, field: string, block: Segment): Vector {
  const { size, offset } = block;
  const out = zeros(block.end - offset);
  if (typeof value === 'number' && !Number.isNaN(value)) return out.fill(value);
  if (value instanceof DenseMatrix && block.isMatrix && value.rows === size)
    copyNumbers(out, value.data, field);
  else if (!block.isMatrix) copyNumbers(out, value, field);
  else if (isList(value)) {
    checkList(value, field, size);
    for (let j = 0; j < size; j++)
      copyNumbers(out.subarray(j * size, (j + 1) * size), value[j], `${field}[${j}]`);
  } else {
    visitBlock(value, field, { ...block, offset: 0 }, (at, entry) => {
      out[at] = out[(at % size) * size + Math.floor(at / size)] = entry;
    });
  }
  return out;
}

/** As `readDenseBlock`, for data that must be exactly symmetric. */
export function readSymmetricBlock(value: unknown, field: string, block: Segment): Vector {
  const out = readDenseBlock(value, field, block);
  const n = block.isMatrix && typeof value !== 'number' ? block.size : 0;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < j; i++) {
      if (out[i + j * n] !== out[j + i * n])
        throw invalidInput(
          `${field} must be symmetric, but its entries (${i}, ${j}) and (${j}, ${i}) differ.`,
        );
    }
  }
  return out;
}

/** The blocks of an earlier result, as one flat vector. */
export function readBlockValues(value: unknown, field: string, layout: Layout): Vector {
  if (!Array.isArray(value) || value.length !== layout.blocks.length)
    throw invalidInput(`${field} must list the ${layout.blocks.length} blocks, as a result does.`);
  const out = zeros(layout.length);
  layout.blocks.forEach((block, k) => {
    out.set(readVector(readDenseBlock(value[k], `${field}[${k}]`, block), `${field}[${k}]`), block.offset);
  });
  layout.symmetrize(out);
  return out;
}
