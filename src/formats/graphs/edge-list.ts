// One edge a line: two vertices, by number or by name, and perhaps a weight.
import { describe } from '../../../lib/errors.js';
import { indexIn } from '../../../lib/vector.js';
import { fileError } from '../input.js';
import { type Lines, parseNumber } from '../lines.js';
import { NameTable } from '../name-table.js';
import { declaredDelimiter } from '../table-grid.js';
import { COMMENTS, Listing } from './listing.js';

const [QUOTE, BRACE, SPACE] = Buffer.from('"{ ');
const TITLES = [
  /^((source|src|from|start)[ _]?(node|vertex)?[ _]?(id)?|(node|vertex|id)[ _]?[1a])$/i,
  /^((target|dst|dest|destination|to|end)[ _]?(node|vertex)?[ _]?(id)?|(node|vertex|id)[ _]?[2b])$/i,
  /^(weight|value|cost|length)$/i,
];
/** A list with more names was not typed by anyone. */
const MAX_COMPARED_NAMES = 1e5;
/** The comment in which a SNAP file states its size. */
const STATED_SIZE = /^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)/i;

/** Where the two vertices and the weight stand among the fields of a line. A missing weight is -1. */
interface Columns {
  readonly count: number;
  readonly places: readonly number[];
}

/** The first line shows what separates the fields. 0 stands for any white space. */
function delimiterOf(lines: Lines): number {
  if (lines.count > 1 && [0, 1].every((k) => !Number.isNaN(parseNumber(lines.field(k))))) return 0;
  const text = lines
    .text()
    .trim()
    .replace(/"[^"]*"|[{#].*/g, '');
  return [...'\t;,'].find((mark) => text.includes(mark))?.charCodeAt(0) ?? 0;
}

/** Splits a line as a spreadsheet writes it: a field may be empty, quoted, or hold spaces. */
function splitCells(lines: Lines, delimiter: number): void {
  const { bytes, end } = lines;
  lines.count = 0;
  for (let at = lines.start; at <= end; at++) {
    let first = at;
    for (let isQuoted = false; at < end && (isQuoted || bytes[at] !== delimiter); at++)
      isQuoted = isQuoted !== (bytes[at] === QUOTE);
    let last = at;
    while (first < last && (bytes[first] <= SPACE || bytes[first] === QUOTE)) first++;
    while (first < last && (bytes[last - 1] <= SPACE || bytes[last - 1] === QUOTE)) last--;
    lines.addField(first, last);
  }
  while (lines.count > 0 && isEmpty(lines, lines.count - 1)) lines.count--;
}

const isEmpty = (lines: Lines, k: number): boolean =>
  k >= lines.count || lines.fieldStarts[k] === lines.fieldEnds[k];

/** Drops a remark, or the attributes that NetworkX writes. */
function dropRemark(lines: Lines): void {
  for (let k = 2; k < lines.count; k++)
    if (COMMENTS[lines.firstByte(k)] || lines.firstByte(k) === BRACE) lines.count = k;
}

/** The columns that the first line names, if it holds titles. */
function titledColumns(lines: Lines, warnings: string[]): Columns | undefined {
  const words = Array.from({ length: lines.count }, (_, k) => lines.field(k));
  const places = TITLES.map((title) => words.findIndex((word) => title.test(word)));
  if (places[0] >= 0 && places[1] >= 0) return { count: words.length, places };
  if (words.length !== 3 || !words.every((word) => Number.isNaN(parseNumber(word)))) return undefined;
  warnings.push(`Took ${describe(lines.text())} for the titles of two vertices and a weight.`);
  return { count: 3, places: [0, 1, 2] };
}

/** Merges names that Unicode holds to be the same, and warns of the first pair that may be a slip in typing. */
function distinctNames(listing: Listing, names: string[]): string[] {
  if (names.length > MAX_COMPARED_NAMES) return names;
  const [places, typed] = [new Map<string, number>(), new Map<string, string>()];
  let alike: string | undefined;
  const placeOf = names.map((given) => {
    const name = given.normalize();
    if (places.has(name)) return places.get(name)!;
    const plain = name.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    if (typed.has(plain)) alike ??= `${describe(typed.get(plain))} and ${describe(name)}`;
    typed.set(plain, name);
    return places.set(name, places.size).size - 1;
  });
  if (alike) listing.warnings.push(`${alike} look alike, but are taken as two vertices.`);
  listing.ends.update((v) => placeOf[v]);
  return [...places.keys()];
}

/** Vertices with whole numbers go in ascending order, and named ones in order of first appearance. */
function label(listing: Listing, names: string[], path: string): void {
  const numbers = names.map(parseNumber);
  const isNamed = (number: number): boolean => !Number.isSafeInteger(number);
  if (!numbers.some(isNamed)) {
    const labels = Float64Array.from(numbers)
      .sort()
      .filter((number, k, sorted) => number !== sorted[k - 1]);
    const placeOf = Int32Array.from(numbers, (number) => indexIn(labels, number));
    listing.ends.update((v) => placeOf[v]);
    listing.labels = labels;
  } else if (names.length > 2 && numbers.every((number, k) => Number.isNaN(number) === k < 2)) {
    throw fileError(
      path,
      `"${names[0]} ${names[1]}" may be an edge or the column titles. Put # before titles.`,
    );
  } else listing.labels = distinctNames(listing, names);
  listing.vertices = listing.labels.length;
}

/** A comma within a cell is a decimal mark, unless three digits follow, which may be thousands. */
function weightOf(lines: Lines, k: number): number {
  const text = lines.field(k);
  return /^-?\d{1,15},(\d{1,2}|\d{4,})$/.test(text) ? Number(text.replace(',', '.')) : lines.finite(k);
}

function addEdge(
  listing: Listing,
  table: NameTable,
  lines: Lines,
  { count, places: [u, v, weight] }: Columns,
  hasCells: boolean,
): void {
  if (
    lines.count > count ||
    isEmpty(lines, u) ||
    isEmpty(lines, v) ||
    (weight >= 0 && isEmpty(lines, weight))
  )
    throw lines.error(
      `expected two vertices${weight < 0 ? '' : ' and a weight'}, but found ${describe(lines.text())}.`,
    );
  const vertex = (k: number): number => {
    const known = table.find(lines, k);
    return known < 0 ? table.add(lines, k) : known;
  };
  listing.add(
    vertex(u),
    vertex(v),
    weight < 0 ? undefined : hasCells ? weightOf(lines, weight) : lines.finite(weight),
  );
}

export function readEdgeList(lines: Lines): Listing {
  const [listing, table] = [new Listing(), new NameTable()];
  let [delimiter, stated] = [-1, 0];
  let columns: Columns | undefined;
  while (lines.next()) {
    lines.split();
    if (lines.count === 0) continue;
    if (COMMENTS[lines.firstByte(0)]) {
      stated ||= Number(STATED_SIZE.exec(lines.text())?.[1] ?? 0);
      continue;
    }
    const declared = delimiter < 0 && declaredDelimiter(lines.text());
    if (delimiter < 0) delimiter = declared ? declared.charCodeAt(0) : delimiterOf(lines);
    if (declared) continue;
    if (delimiter > 0) splitCells(lines, delimiter);
    else dropRemark(lines);
    // A spreadsheet pads the heading of a sheet with empty cells.
    const isHeading =
      !columns && delimiter > 0 && lines.count === 1 && lines.bytes[lines.end - 1] === delimiter;
    if (lines.count === 0 || isHeading) continue;
    if (!columns && (columns = titledColumns(lines, listing.warnings))) continue;
    columns ??= lines.count > 2 ? { count: 3, places: [0, 1, 2] } : { count: 2, places: [0, 1, -1] };
    addEdge(listing, table, lines, columns, delimiter > 0);
  }
  if (listing.edges < stated) lines.expectCount('edges', listing.edges, stated);
  if (listing.edges === 0) throw fileError(lines.path, 'it lists no edges.');
  label(listing, table.names(lines), lines.path);
  return listing;
}
