import { DenseMatrix } from '../../lib/dense-matrix.js';
import { PolyconeError, describe } from '../../lib/errors.js';
import { requireSize } from '../../lib/limits.js';
import { requireMemory } from '../../lib/memory.js';
import { type Rule, oneOf, readerOf } from '../core/options.js';
import { fileError, reading } from './input.js';
import { Lines } from './lines.js';
import { isMatrixMarket, readMarketEntries, readMarketHeader } from './matrix-market.js';
import { type Frame, findFrame } from './table-frame.js';
import { EMPTY, Grid, MISSING, NUMBER, cellName } from './table-grid.js';
import { isNumeric } from './table-numbers.js';
import { type DecimalMark, type Table, type TableLayout, unguarded } from './table.js';

export interface TableOptions {
  /** Needed only where the file leaves it in doubt, as 1,234 does. */
  decimal?: DecimalMark;
  /** The value of the diagonal, should the file leave all of it blank. */
  diagonal?: number;
}

const readOptions = readerOf<{ [Key in keyof Required<TableOptions>]: TableOptions[Key] }>({
  decimal: { ...(oneOf('.', ',') as Rule<DecimalMark>), fallback: undefined },
  diagonal: { fallback: undefined, wanted: 'a finite number', accepts: Number.isFinite },
});

function checkSize(path: string, rows: number, cols: number): void {
  if (rows !== cols)
    throw fileError(
      path,
      `the matrix must be square, but has ${rows} rows and ${cols} columns of numbers. Remove any totals or other extra ones.`,
    );
  requireMemory(8 * rows * cols, `${path}: a dense matrix of order ${rows}`);
  requireSize(rows * cols, 'entries', `${path}: the number of entries`);
}

function shapeOf({ body, first }: Frame): TableLayout['shape'] {
  const n = body.length;
  const isBlank = (kinds: Uint8Array): boolean => kinds.every((kind) => kind === EMPTY || kind === MISSING);
  if (n === 1) return 'full';
  if (body.every(({ kinds }, i) => isBlank(kinds.subarray(first + i + 1)))) return 'lower';
  if (body.every(({ kinds }, i) => isBlank(kinds.subarray(first, first + i)))) return 'upper';
  return body.every(({ kinds }, i) => kinds.length === first + n - i) ? 'upper-flush' : 'full';
}

function checkSquare(grid: Grid, { body, first, above, header }: Frame, shape: TableLayout['shape']): void {
  const n = body.length;
  const cols = body.map(({ kinds }) => kinds.length - first);
  checkSize(grid.path, n, shape === 'full' && cols.every((count) => count === cols[0]) ? cols[0] : n);
  const long = body.find(({ kinds }) => kinds.length > first + n);
  const before = header ?? above.at(-1);
  const hint = before ? ` They begin after line ${before.line}, ${describe(before.text.trim())}.` : '';
  if (long)
    throw fileError(
      grid.path,
      `${cellName(long.line, long.kinds.length - 1)} lies outside a square matrix of ${n} rows.${hint}`,
      long.line,
    );
}

function badCell(grid: Grid, { body, first }: Frame, i: number, column: number): PolyconeError {
  const row = body[i];
  const cell = grid.cells(row)[column] ?? '';
  const where = `${cellName(row.line, column)} (row ${i + 1}, column ${column - first + 1} of the matrix)`;
  if (cell === '' || row.kinds[column] === MISSING)
    return fileError(
      grid.path,
      `${where} is missing. Every entry needs a number, or a whole triangle must be blank.`,
      row.line,
    );
  const hint =
    isNumeric(cell) && Number.isNaN(row.values[column]) ? ` with the decimal mark "${grid.decimal}"` : '';
  return fileError(
    grid.path,
    `${where} is ${describe(cell)}, which is not a finite number${hint}.`,
    row.line,
  );
}

function readEntries(grid: Grid, frame: Frame, shape: TableLayout['shape'], diagonal?: number): DenseMatrix {
  const { body, first } = frame;
  const n = body.length;
  const matrix = new DenseMatrix(n, n);
  const start = (i: number): number => (shape === 'upper-flush' ? first - i : first);
  const isImplied =
    diagonal !== undefined &&
    n > 1 &&
    body.every(({ kinds }, i) => (kinds[start(i) + i] ?? EMPTY) <= MISSING);
  body.forEach(({ kinds, values }, i) => {
    const [from, to, offset] = [shape.startsWith('upper') ? i : 0, shape === 'lower' ? i + 1 : n, start(i)];
    for (let j = from; j < to; j++) {
      const isGiven = j !== i || !isImplied;
      if (isGiven && kinds[offset + j] !== NUMBER) throw badCell(grid, frame, i, offset + j);
      matrix.data[i + j * n] = isGiven ? values[offset + j] : diagonal;
      if (shape !== 'full') matrix.data[j + i * n] = matrix.data[i + j * n];
    }
  });
  return matrix;
}

/** Where each column belongs, if the columns have the rows' labels in another order. */
function matchColumns(rowLabels: readonly string[], columnLabels: readonly string[]): number[] | undefined {
  const places = new Map(rowLabels.map((label, i) => [label.normalize(), i]));
  const order = columnLabels.map((label) => places.get(label.normalize()) ?? -1);
  const isPermutation = !order.includes(-1) && new Set(order).size === order.length;
  return isPermutation && order.some((place, j) => place !== j) ? order : undefined;
}

function reordered({ rows: n, data }: DenseMatrix, order: number[]): DenseMatrix {
  const matrix = new DenseMatrix(n, n);
  order.forEach((place, j) => matrix.data.set(data.subarray(j * n, (j + 1) * n), place * n));
  return matrix;
}

/** A row and a column of totals leave a table square, but do not belong to the matrix. */
function endsInTotals({ rows: n, data }: DenseMatrix, label = ''): boolean {
  const sum = data.subarray(0, n - 1).reduce((total, entry) => total + entry, 0);
  return n > 2 && /total|sum/i.test(label) && Math.abs(sum - data[n - 1]) <= 0.01 * Math.abs(sum);
}

function readMarket(lines: Lines): Table {
  const header = readMarketHeader(lines);
  checkSize(lines.path, header.rows, header.cols);
  return { matrix: readMarketEntries(lines, header), warnings: lines.cutWarnings() };
}

/** Spreadsheets often leave out the last line break. That is no sign of a cut if the last entry is as expected. */
function hasEvenDiagonal({ rows: n, data }: DenseMatrix): boolean {
  for (let i = 1; i < n; i++) if (data[i * (n + 1)] !== data[0]) return false;
  return n > 1;
}

function readDelimited(lines: Lines, options: TableOptions): Table {
  const grid = new Grid(lines, options.decimal);
  const frame = findFrame(grid);
  const { body, margin, first, warnings } = frame;
  const shape = shapeOf(frame);
  checkSquare(grid, frame, shape);
  const matrix = readEntries(grid, frame, shape, options.diagonal);

  const header = frame.header && grid.cells(frame.header).slice(margin).map(unguarded);
  const rowLabels = first > margin ? body.map((row) => unguarded(grid.cells(row)[margin] ?? '')) : undefined;
  const columnLabels = header?.slice(-body.length);
  const columnOrder = rowLabels && columnLabels && matchColumns(rowLabels, columnLabels);
  if (columnOrder && shape !== 'full')
    throw fileError(lines.path, 'the rows and columns of a triangle must be in the same order.');
  const percent =
    body.some(({ text }) => text.includes('%')) &&
    body.some((row) =>
      grid
        .cells(row)
        .slice(first)
        .some((cell) => cell.includes('%')),
    );
  const [above, below] = [frame.above, frame.below].map((rows) =>
    rows.map((row) => (grid.delimiter === ' ' ? [row.text] : grid.cells(row)).map(unguarded)),
  );
  const last = (rowLabels ?? columnLabels)?.at(-1);
  if (endsInTotals(matrix, last))
    warnings.push(
      `${describe(last)} seems to hold totals, but is read as part of the matrix. Remove it if it does.`,
    );
  const corner = header && header.length > body.length ? header[0] : undefined;
  warnings.push(...lines.encodingWarnings(rowLabels ?? [], header ?? [], above.flat(), below.flat()));
  if (below.length === 0 && (shape === 'lower' || !hasEvenDiagonal(matrix)))
    warnings.push(...lines.cutWarnings());
  return {
    matrix: columnOrder ? reordered(matrix, columnOrder) : matrix,
    rowLabels,
    columnLabels: columnOrder ? rowLabels : columnLabels,
    layout: {
      delimiter: grid.delimiter,
      decimal: grid.decimal,
      percent,
      shape,
      above,
      below,
      corner,
      columnOrder,
    },
    warnings,
  };
}

/**
 * Reads a square matrix from CSV, TSV or Matrix Market, with any labels. One triangle stands for a symmetric
 * matrix. See docs/nearest.md for the forms that are understood.
 *
 * @example
 * const { matrix, rowLabels } = readTable('examples/correlations.csv');
 */
export function readTable(path: string, options?: TableOptions): Table {
  const settings = readOptions(options);
  return reading(path, 'table', () =>
    Lines.read(path, isMatrixMarket(path) ? readMarket : (lines) => readDelimited(lines, settings)),
  );
}
