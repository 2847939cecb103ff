// Which format a graph file has.
import { fileError } from '../input.js';
import { Lines, parseNumber } from '../lines.js';
import { isMatrixMarket } from '../matrix-market.js';
import { extensionOf } from '../output.js';
import { DIMACS_COMMENTS } from './dimacs.js';
import { COMMENTS } from './listing.js';

export type GraphFormat = 'dimacs' | 'gset' | 'metis' | 'edge-list' | 'matrix-market';

const EXTENSIONS: readonly [RegExp, GraphFormat][] = [
  [/^(graph|metis)$/, 'metis'],
  [/^(edges|edgelist|el|csv|tsv)$/, 'edge-list'],
  [/^(gset|rud|mc)$/, 'gset'],
  [/^(clq|col)$/, 'dimacs'],
  [/^mtx$/, 'matrix-market'],
];

function isDimacs(lines: Lines): boolean {
  return lines.nextRecord(DIMACS_COMMENTS) && lines.shortWord(0) === 'P' && lines.count === 4;
}

/** Formats of bare numbers differ in the shape of the lines after the first, which may be a header "n m". */
function byShape(lines: Lines): GraphFormat {
  if (!lines.nextRecord(COMMENTS) || lines.count < 2 || lines.count > 4) return 'edge-list';
  const header = Array.from({ length: lines.count }, (_, k) => parseNumber(lines.field(k)));
  const [n, m] = header;
  if (!header.every((number) => Number.isInteger(number) && number >= 0) || n === 0) return 'edge-list';
  let [records, fewest, most, isInRange] = [0, Infinity, 0, true];
  for (; lines.nextRecord(COMMENTS); records++) {
    if (!(parseNumber(lines.field(lines.count - 1)) > -Infinity)) return 'edge-list';
    fewest = Math.min(fewest, lines.count);
    most = Math.max(most, lines.count);
    isInRange &&= parseNumber(lines.field(0)) <= n && (lines.count < 2 || parseNumber(lines.field(1)) <= n);
    if (!isInRange && header.length === 2 && most === 2) return 'edge-list';
  }
  if (records === 0) return m === 0 ? 'metis' : 'edge-list';
  if (fewest !== most) return 'metis';
  const isRegular = records === n && most * n === 2 * m && !header[2];
  if (isRegular || most === 1 || most > 3 || header.length > most) return 'metis';
  if (most > header.length) return 'gset';
  if (most === 2 && records === m) {
    const choice = "Set the format to 'gset' if it is a header, and to 'edge-list' if not.";
    throw fileError(
      lines.path,
      `"${n} ${m}" may be the first edge, or the numbers of vertices and edges. ${choice}`,
    );
  }
  return 'edge-list';
}

/** A banner or a problem line decides first, then the extension, then the shape of the lines. */
export function detectFormat(path: string): GraphFormat {
  if (isMatrixMarket(path)) return 'matrix-market';
  if (Lines.read(path, isDimacs)) return 'dimacs';
  const extension = extensionOf(path);
  return EXTENSIONS.find(([pattern]) => pattern.test(extension))?.[1] ?? Lines.read(path, byShape);
}
