// How vectors and matrices print in the REPL.

/** The key under which `util.inspect` looks for an object's own way to print. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** What `util.inspect` passes first: below zero, it wants one short line. */
export type Depth = number | null;

const MAX_ENTRIES = 8;
const MAX_ROWS = 8;
const MAX_COLUMNS = 6;

export const rounded = (value: number, digits = 6): string => String(Number(value.toPrecision(digits)));

export function vectorText(values: ArrayLike<number>): string {
  const shown = Array.from({ length: Math.min(values.length, MAX_ENTRIES) }, (_, k) => rounded(values[k]));
  return `[${shown.join(', ')}${values.length > MAX_ENTRIES ? `, ... ${values.length} in all` : ''}]`;
}

/** A heading, and under it the top left corner of a matrix. */
export function matrixText(
  heading: string,
  { rows, cols }: { rows: number; cols: number },
  entry: (i: number, j: number) => number | undefined,
  depth: Depth,
): string {
  if ((depth ?? 0) < 0 || rows * cols === 0) return heading;
  const cells = Array.from({ length: Math.min(rows, MAX_ROWS) }, (_, i) =>
    Array.from({ length: Math.min(cols, MAX_COLUMNS) }, (_, j) => {
      const value = entry(i, j);
      return value === undefined ? '.' : rounded(value, 5);
    }),
  );
  const width = Math.max(...cells.flat().map((text) => text.length));
  const lines = cells.map((row) => row.map((text) => text.padStart(width + 2)).join(''));
  return [
    heading,
    ...lines.map((line) => (cols > MAX_COLUMNS ? `${line}  ...` : line)),
    ...(rows > MAX_ROWS ? ['  ...'] : []),
  ].join('\n');
}
