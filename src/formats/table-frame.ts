// Finds the matrix in a grid: which rows are titles, which is the header, and whether a column holds labels.
import { describe } from '../../lib/errors.js';
import { fileError } from './input.js';
import { EMPTY, type Grid, MISSING, NUMBER, type Row, TEXT } from './table-grid.js';

export interface Frame {
  above: Row[];
  header?: Row;
  body: Row[];
  below: Row[];
  /** The first column that holds anything, and the first with entries. Labels lie between them. */
  readonly margin: number;
  first: number;
  readonly warnings: string[];
}

const kindAt = (row: Row, column: number): number => row.kinds[column] ?? EMPTY;
const leadOf = (row: Row): number => row.kinds.findIndex((kind) => kind !== EMPTY);
const filledIn = (row: Row): number => row.kinds.reduce((count, kind) => count + Number(kind !== EMPTY), 0);
const widthOf = (rows: Row[]): number => rows.reduce((most, { kinds }) => Math.max(most, kinds.length), 0);

/** Whether, apart from a label, it has more entries than words. */
function holdsEntries(row: Row): boolean {
  let balance = kindAt(row, leadOf(row)) === TEXT ? 1 : 0;
  for (const kind of row.kinds) balance += kind === TEXT ? -1 : kind === EMPTY ? 0 : 1;
  return balance > 0;
}

/** The longest run of rows with entries. Outside it, only a note such as "Year, 2024" may hold a number. */
function findBody(grid: Grid): [number, number] {
  const { rows, path } = grid;
  const isData = rows.map(holdsEntries);
  let [from, to] = [0, 0];
  for (let start = 0, end = 0; end < rows.length; end++) {
    if (!isData[end]) start = end + 1;
    else if (end + 1 - start >= to - from) [from, to] = [start, end + 1];
  }
  if (from === to) throw fileError(path, 'it holds no numbers.');
  const isNote = (row: Row): boolean =>
    !row.kinds.includes(NUMBER) || (filledIn(row) <= 2 && kindAt(row, leadOf(row)) === TEXT);
  const stray = rows.findIndex((row, k) => isData[k] && (k < from || k >= to) && !isNote(row));
  if (stray < 0) return [from, to];
  const breach = rows[stray < from ? from - 1 : to];
  throw fileError(path, `${describe(breach.text.trim())} interrupts the rows of numbers.`, breach.line);
}

/** Among labelled rows, a first one of only dashes and no label is a row of units, not of missing entries. */
function dropUnits({ body, margin, first, warnings }: Frame): void {
  if (first === margin || kindAt(body[0], margin) === TEXT || body[0].kinds.includes(NUMBER)) return;
  warnings.push(`Line ${body.shift()!.line} has neither a label nor a number, and is left out.`);
}

/** A triangle without its diagonal has a row that is only a label, which the header names too. */
function adoptBareLabels(grid: Grid, frame: Frame): void {
  const { above, body, below } = frame;
  const isBare = (row: Row | undefined, header: Row | undefined): boolean =>
    row !== undefined &&
    header !== undefined &&
    filledIn(row) === 1 &&
    filledIn(header) > 1 &&
    grid.cells(header).includes(grid.cells(row).at(-1)!);
  if (isBare(above.at(-1), above.at(-2))) body.unshift(above.pop()!);
  else if (isBare(below[0], above.at(-1))) body.push(below.shift()!);
}

/** The first row of a triangle has one entry, so one stray word hides it. The header still names it. */
function adoptSpoiltRow(grid: Grid, { above, body, margin, first }: Frame): void {
  const [header, row] = [above.at(-2), above.at(-1)];
  if (!header || !row || first === margin || leadOf(row) !== margin) return;
  const isShorter = filledIn(row) > 1 && filledIn(row) < body.length && filledIn(header) > body.length;
  if (isShorter && grid.cells(header).includes(grid.cells(row)[margin])) body.unshift(above.pop()!);
}

/** Whether numbers are more likely labels, such as years, indices or maturities, than entries. */
function areLabels(values: number[], mustAscend: boolean): boolean {
  const isOrdered = values.every((value, k) => k === 0 || value > values[k - 1]);
  const isPlausible = values.every(Number.isInteger) || values.some((value) => value > 1);
  return (
    values.length > 1 && isPlausible && (mustAscend ? isOrdered : new Set(values).size === values.length)
  );
}

/** A header of numbers shows in a corner that is no number, or in a row too many. */
function takeNumericHeader(frame: Frame): void {
  const { body, margin } = frame;
  const [top, width] = [body[0], widthOf(body) - margin];
  const labels = [...top.values.subarray(margin)];
  if (top.kinds.length < margin + width || top.kinds.subarray(margin + 1).includes(MISSING)) return;
  if (kindAt(top, margin) !== NUMBER && body.length === width) {
    const isMarked = frame.first > margin && kindAt(top, margin) === EMPTY;
    if (!isMarked && !areLabels(labels.slice(1), false)) return;
    frame.first = margin + 1;
  } else if (body.length === width + 1 && areLabels(labels, true)) {
    frame.warnings.push(`The numbers on line ${top.line} are taken as column labels.`);
  } else return;
  frame.header = body.shift();
}

/** Row labels that are numbers show in a column too many. */
function takeNumericRowLabels(frame: Frame): void {
  const { body, margin, above } = frame;
  if (frame.first > margin || widthOf(body) !== margin + body.length + 1) return;
  const header = above.at(-1);
  const isMarked = header !== undefined && filledIn(header) === body.length;
  if (
    !isMarked &&
    !areLabels(
      body.map(({ values }) => values[margin]),
      true,
    )
  )
    return;
  if (!isMarked) frame.warnings.push('The numbers in the first column are taken as row labels.');
  frame.first++;
}

function takeTextHeader(grid: Grid, frame: Frame): void {
  const [row, n] = [frame.above.at(-1), frame.body.length];
  if (frame.header || !row || /^#\s/.test(row.text)) return;
  const [length, full] = [row.kinds.length, frame.first + n];
  if (length === full || length === frame.margin + n) frame.header = frame.above.pop();
  else if (length > full && grid.delimiter !== ' ' && widthOf(frame.body) <= full && filledIn(row) > 2)
    throw fileError(
      grid.path,
      `the header names ${length - frame.first} columns, but ${n} rows follow. The file may be cut short.`,
      row.line,
    );
}

export function findFrame(grid: Grid): Frame {
  const [from, to] = findBody(grid);
  const body = grid.rows.slice(from, to);
  const margin = body.reduce((least, row) => Math.min(least, leadOf(row)), Infinity);
  const hasWords = 2 * body.filter((row) => kindAt(row, margin) === TEXT).length > body.length;
  const frame = {
    above: grid.rows.slice(0, from),
    body,
    below: grid.rows.slice(to),
    margin,
    first: margin + Number(hasWords),
    warnings: [],
  };
  dropUnits(frame);
  adoptBareLabels(grid, frame);
  adoptSpoiltRow(grid, frame);
  const last = frame.above.at(-1);
  if (!last || filledIn(last) < body.length - 1 || grid.delimiter === ' ') takeNumericHeader(frame);
  takeNumericRowLabels(frame);
  takeTextHeader(grid, frame);
  return frame;
}
