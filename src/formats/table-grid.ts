// Turns a file of delimited text into rows of classified cells. The delimiter and decimal mark are found here.
import { createRequire } from 'node:module';
import { describe } from '../../lib/errors.js';
import { requireHeap, requireMemory } from '../../lib/memory.js';
import { fileError } from './input.js';
import type { Lines } from './lines.js';
import { cellValue, isNumeric, marksMissing } from './table-numbers.js';
import type { DecimalMark } from './table.js';

/** A malformed number overflows, or has the other decimal mark. */
export const [EMPTY, MISSING, TEXT, NUMBER, MALFORMED] = [0, 1, 2, 3, 4];

/** Where two fit equally well, the earlier one wins. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
/** The delimiter is chosen on this many records from each end. */
const SAMPLE = 12;
/** A quoted label may span this many lines. */
const MAX_RECORD_LINES = 20;
/** What a row takes on the heap, and a cell in its row and in the matrix. */
const [ROW_BYTES, CELL_BYTES] = [500, 17];

interface TextRecord {
  readonly line: number;
  readonly text: string;
}

/** The text of its cells is split again when it is needed, since a large table has many millions. */
export interface Row extends TextRecord {
  readonly kinds: Uint8Array;
  readonly values: Float64Array;
}

function readRecords(lines: Lines): TextRecord[] {
  const isOpen = (text: string): boolean => /(^|[,;\t|]) *"/.test(text) && text.split('"').length % 2 === 0;
  const records: TextRecord[] = [];
  while (lines.next()) {
    const line = lines.number;
    let text = lines.text();
    while (text.includes('"') && isOpen(text)) {
      if (lines.number - line >= MAX_RECORD_LINES || !lines.next())
        throw fileError(lines.path, 'a quotation mark is never closed.', line);
      text += `\n${lines.text()}`;
    }
    // A lone control character ends some DOS files.
    if (/[^\s\p{Cc}]/u.test(text)) records.push({ line, text });
  }
  return records;
}

function splitQuoted(text: string, delimiter: string): string[] {
  if (delimiter === ' ')
    return (text.match(/(?:"[^"]*")+|\S+/g) ?? []).map((cell) =>
      cell.replace(/^"(.*)"$/s, '$1').replaceAll('""', '"'),
    );
  const Papa = createRequire(import.meta.url)('papaparse') as typeof import('papaparse');
  // Papa takes a quotation mark after a space as text.
  const tight = text.replace(/(?<! ) *("[^"]*")/g, '$1');
  return Papa.parse<string[]>(tight, { delimiter, newline: '\r' }).data[0];
}

function split(text: string, delimiter: string): string[] {
  const isQuoted = text.includes('"');
  const cells = isQuoted
    ? splitQuoted(text, delimiter)
    : delimiter === ' '
      ? text.trim().split(/[ \t]+/)
      : text.split(delimiter);
  for (let k = 0; k < cells.length; k++)
    cells[k] = (isQuoted ? cells[k].replace(/^="(.*)"$/, '$1') : cells[k]).trim();
  return cells;
}

/** The one that a first line such as "sep=;" tells Excel to use. */
export function declaredDelimiter(line: string): string | undefined {
  return /^"?sep=([^"])"?\s*$/i.exec(line)?.[1];
}

/** The one that gives the most numbers, less the text that it leaves among them. */
function chooseDelimiter(records: TextRecord[]): string {
  const sample =
    records.length > 2 * SAMPLE ? [...records.slice(0, SAMPLE), ...records.slice(-SAMPLE)] : records;
  const scores = DELIMITERS.map((delimiter) =>
    sample.reduce((score, { text }) => {
      const cells = split(text, delimiter).filter((cell) => cell !== '' && !marksMissing(cell));
      const numbers = cells.filter(isNumeric).length;
      const labels = cells.length > 0 && !isNumeric(cells[0]) ? 1 : 0;
      return score + Math.max(0, 2 * numbers + labels - cells.length);
    }, 0),
  );
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Such as "cell C7". */
export function cellName(line: number, column: number): string {
  let letters = '';
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  return `cell ${letters}${line}`;
}

/** The mark that the numbers show. One such as 1,234 shows none, since the mark may group thousands. */
function chooseDecimal(path: string, records: TextRecord[], delimiter: string): DecimalMark {
  const mayHaveComma = ({ text }: TextRecord): boolean => text.includes(delimiter === ',' ? '"' : ',');
  if (delimiter !== ';' && !records.some(mayHaveComma)) return '.';
  let doubt: string | undefined;
  // From the end, where no title is.
  for (const { line, text } of records.toReversed()) {
    for (const [column, cell] of split(text, delimiter).entries()) {
      if (!/[.,]/.test(cell)) continue;
      const [byPoint, byComma] = [cellValue(cell, '.'), cellValue(cell, ',')];
      if (Number.isNaN(byPoint) !== Number.isNaN(byComma)) return Number.isNaN(byComma) ? '.' : ',';
      if (!Number.isNaN(byPoint) && (delimiter === ';' || cell.includes(',')))
        doubt = `${cellName(line, column)} is ${describe(cell)}, which may be ${byPoint} or ${byComma}.`;
    }
  }
  if (doubt) throw fileError(path, `${doubt} Name the decimal mark with the option decimal (--decimal).`);
  return delimiter === ';' ? ',' : '.';
}

function kindOfOther(cell: string): number {
  if (cell === '') return EMPTY;
  return marksMissing(cell) ? MISSING : isNumeric(cell) ? MALFORMED : TEXT;
}

export class Grid {
  readonly path: string;
  readonly delimiter: string;
  readonly decimal: DecimalMark;
  /** Those that hold anything. */
  readonly rows: Row[];

  constructor(lines: Lines, decimal?: DecimalMark) {
    this.path = lines.path;
    const records = readRecords(lines);
    const length = records.reduce((sum, { text }) => sum + text.length, 0);
    requireHeap(ROW_BYTES * records.length, `${this.path}: a table of ${records.length} rows`);
    requireMemory(length + CELL_BYTES * Math.min(records.length ** 2, length / 2), `${this.path}: the table`);
    const declared = declaredDelimiter(records[0]?.text ?? '');
    if (declared) records.shift();
    this.delimiter = declared ?? chooseDelimiter(records);
    this.decimal = decimal ?? chooseDecimal(this.path, records, this.delimiter);
    this.rows = records.map((record) => this.classify(record)).filter(({ kinds }) => kinds.length > 0);
  }

  /** Without the empty ones at the end. */
  cells({ text }: TextRecord): string[] {
    const cells = split(text, this.delimiter);
    while (cells.at(-1) === '') cells.pop();
    return cells;
  }

  private classify(record: TextRecord): Row {
    const cells = this.cells(record);
    const [kinds, values] = [new Uint8Array(cells.length), new Float64Array(cells.length)];
    for (let k = 0; k < cells.length; k++) {
      values[k] = cellValue(cells[k], this.decimal);
      kinds[k] = Number.isFinite(values[k]) ? NUMBER : kindOfOther(cells[k]);
    }
    if (/^#\s/.test(record.text)) kinds.fill(TEXT);
    return { ...record, kinds, values };
  }
}
