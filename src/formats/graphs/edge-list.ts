// One edge a line: two vertices, by number or by name, and perhaps a weight.
import { fileError } from '../bytes.js';
import { type Lines, byteSet, parseNumber } from '../lines.js';
import { NameTable } from '../name-table.js';
import { COMMENTS, Listing } from './listing.js';

export const SEPARATORS = byteSet(',;');
const [QUOTE, BRACE] = Buffer.from('"{');
const COLUMN_TITLE =
  /^(source|src|from|target|dst|dest|to|start|end|head|tail|(node|vertex|id)[ _]?[12ab]$)/i;
/** The comment in which a SNAP file states its size. */
const STATED_SIZE = /^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)/i;

/** Splits a line in which fields may be quoted, as spreadsheets write them. */
function splitQuoted(lines: Lines): void {
  const text = lines.bytes.toString('latin1', lines.start, lines.end);
  lines.count = 0;
  for (const { 0: word, index } of text.matchAll(/"[^"]+"|[^ \t,;"]+/g)) {
    const quotes = Number(word[0] === '"');
    lines.addField(lines.start + index + quotes, lines.start + index + word.length - quotes);
  }
}

function split(lines: Lines): void {
  lines.split(SEPARATORS);
  for (let k = 0; k < lines.count; k++) {
    if (lines.firstByte(k) === QUOTE) return splitQuoted(lines);
    // A remark follows, or the attributes that NetworkX writes.
    if (k >= 2 && (COMMENTS[lines.firstByte(k)] || lines.firstByte(k) === BRACE)) lines.count = k;
  }
}

function isTitleRow(lines: Lines): boolean {
  const [first, second] = [lines.field(0), lines.count > 1 ? lines.field(1) : ''];
  const isKnown = COLUMN_TITLE.test(first) && COLUMN_TITLE.test(second);
  return isKnown || (lines.count > 2 && [0, 1, 2].every((k) => Number.isNaN(parseNumber(lines.field(k)))));
}

/** Vertices with whole numbers go in ascending order, and named ones in order of first appearance. */
function label(listing: Listing, names: string[], path: string): void {
  const numbers = names.map(parseNumber);
  const isNamed = (number: number): boolean => !Number.isSafeInteger(number);
  if (!numbers.some(isNamed)) {
    const labels = [...new Set(numbers)].sort((a, b) => a - b);
    const places = new Map(labels.map((number, place) => [number, place]));
    const placeOf = numbers.map((number) => places.get(number)!);
    listing.ends.update((v) => placeOf[v]);
    listing.labels = new Float64Array(labels);
  } else if (names.length > 2 && numbers.every((number, k) => isNamed(number) === k < 2)) {
    throw fileError(
      path,
      `"${names[0]} ${names[1]}" may be an edge or the column titles. Put # before titles.`,
    );
  } else listing.labels = names;
  listing.vertices = listing.labels.length;
}

export function readEdgeList(lines: Lines): Listing {
  const listing = new Listing();
  const table = new NameTable();
  const vertex = (k: number): number => {
    const known = table.find(lines, k);
    return known < 0 ? table.add(lines, k) : known;
  };
  let [fields, stated] = [0, 0];
  while (lines.next()) {
    split(lines);
    if (lines.count === 0) continue;
    if (COMMENTS[lines.firstByte(0)]) stated ||= Number(STATED_SIZE.exec(lines.text())?.[1] ?? 0);
    else if (fields > 0 || !isTitleRow(lines)) {
      fields ||= lines.count === 2 ? 2 : 3;
      lines.expectFields(fields === 2 ? 'two vertices' : 'two vertices and a weight', fields);
      listing.add(vertex(0), vertex(1), fields === 3 ? lines.finite(2) : undefined);
    }
  }
  if (listing.edges < stated) lines.expectCount('edges', listing.edges, stated);
  if (listing.edges === 0) throw fileError(lines.path, 'it lists no edges.');
  label(listing, table.names(), lines.path);
  return listing;
}
