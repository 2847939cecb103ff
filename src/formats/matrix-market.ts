// The Matrix Market exchange format (Boisvert, Pozo and Remington), as coordinates or as an array.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { fileError } from './input.js';
import { Lines, byteSet } from './lines.js';

const COMMENTS = byteSet('%');
const BANNER =
  /^%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern|complex)\s+(general|symmetric|skew-symmetric|hermitian)\b/i;

export interface MarketHeader {
  readonly rows: number;
  readonly cols: number;
  /** How many are stored. */
  readonly entries: number;
  readonly isArray: boolean;
  /** The numbers in an entry's value: 0 for a pattern, and 2 if it is complex. */
  readonly width: number;
  /** The factor that gives an entry's mirror image, or 0 if both triangles are stored. */
  readonly mirror: number;
}

type Visit = (i: number, j: number, value: number) => void;

/** Moves to the first line with content, and tells whether that claims to be a banner. */
function findBanner(lines: Lines): boolean {
  return lines.nextRecord(byteSet('')) && /^%%?MatrixMarket/i.test(lines.field(0));
}

export function isMatrixMarket(path: string): boolean {
  return Lines.read(path, findBanner);
}

export function readMarketHeader(lines: Lines): MarketHeader {
  const banner = findBanner(lines) && BANNER.exec(lines.text().trim().toLowerCase());
  if (!banner) throw lines.error('expected a line such as "%%MatrixMarket matrix coordinate real general".');
  const [, layout, field, symmetry] = banner;
  const isArray = layout === 'array';
  const width = field === 'pattern' ? 0 : field === 'complex' ? 2 : 1;
  const mirror = symmetry === 'general' ? 0 : symmetry === 'skew-symmetric' ? -1 : 1;
  if (isArray && width === 0) throw lines.error('an array cannot be a pattern.');
  if (!lines.nextRecord(COMMENTS)) throw lines.error('the sizes are missing. The file may be cut short.');
  lines.expectFields(isArray ? '"rows columns"' : '"rows columns entries"', isArray ? 2 : 3);
  const [rows, cols] = [lines.size(0, 'the number of rows'), lines.size(1, 'the number of columns')];
  if (mirror !== 0 && rows !== cols) throw lines.error(`a ${symmetry} matrix cannot be ${rows} by ${cols}.`);
  const entries = !isArray
    ? lines.size(2, 'the number of entries', 'entries')
    : mirror === 0
      ? rows * cols
      : (rows * (rows + mirror)) / 2;
  return { rows, cols, entries, isArray, width, mirror };
}

function visitCoordinates(lines: Lines, { rows, cols, width }: MarketHeader, visit: Visit): number {
  const form = width === 0 ? '"row column"' : '"row column value"';
  let count = 0;
  for (; lines.nextRecord(COMMENTS); count++) {
    lines.expectFields(form, 2 + width);
    const i = lines.integer(0, 'the row', 1, rows) - 1;
    const j = lines.integer(1, 'the column', 1, cols) - 1;
    visit(i, j, width === 1 ? lines.finite(2) : 1);
  }
  return count;
}

function visitArray(lines: Lines, { rows, entries, width, mirror }: MarketHeader, visit: Visit): number {
  const firstRow = (j: number): number => (mirror === 0 ? 0 : mirror > 0 ? j : j + 1);
  let [count, i, j] = [0, firstRow(0), 0];
  while (lines.nextRecord(COMMENTS)) {
    if (width === 2) lines.expectFields('"real imaginary"', 2);
    for (let k = 0; k < lines.count; k += width) {
      const value = width === 1 ? lines.finite(k) : Math.hypot(lines.finite(0), lines.finite(1));
      if (count++ < entries && value !== 0) visit(i, j, value);
      if (++i === rows) i = firstRow(++j);
    }
  }
  return count;
}

/** Visits the stored entries, with indices from 0. The zeros of an array are left out. */
export function forEachStored(lines: Lines, header: MarketHeader, visit: Visit): void {
  lines.expectCount(
    'entries',
    (header.isArray ? visitArray : visitCoordinates)(lines, header, visit),
    header.entries,
  );
}

/** The whole matrix, both triangles of it. A pattern has ones. */
export function readMarketEntries(lines: Lines, header: MarketHeader): DenseMatrix {
  if (header.width === 2) throw fileError(lines.path, 'the matrix is complex; a real one is needed.');
  const matrix = new DenseMatrix(header.rows, header.cols);
  let side = 0;
  forEachStored(lines, header, (i, j, value) => {
    matrix.data[i + j * header.rows] += value;
    if (header.mirror === 0 || i === j) return;
    side ||= Math.sign(i - j);
    if (side * (i - j) < 0) throw lines.error('a symmetric file lists one triangle, but this one uses both.');
    matrix.data[j + i * header.rows] += header.mirror * value;
  });
  return matrix;
}
