// The CPLEX LP format, with every number in the shortest form that reads back exactly.
import { transpose } from '../../lib/csc.js';
import { isKeyword } from './lp-tokens.js';
import { type Writable, entriesOf } from './writable.js';

/** The characters that the format allows anywhere, letters beyond ASCII, and digits or points after the first. */
export const isLpName = (name: string): boolean =>
  /^(?![\d.])[\p{L}\d!"#$%&(),.;?@_'{}~]{1,255}$/u.test(name) && !isKeyword(name);

/** Other readers limit the length of a line. */
const LINE_LENGTH = 200;

const side = (value: number): string =>
  Number.isFinite(value) ? String(value) : value > 0 ? '+inf' : '-inf';
const term = (value: number, what: string): string =>
  `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${what}`.trimEnd();

function* wrapped(pieces: Iterable<string>): Generator<string> {
  let line = '';
  for (const piece of pieces) {
    if (line && line.length + piece.length > LINE_LENGTH) {
      yield line;
      line = '';
    }
    line += ` ${piece}`;
  }
  yield line;
}

/** Every variable is listed, even with no cost, since the order of first appearance numbers them. */
function* objectivePieces({ c, Q, offset, columnNames: names, objectiveName }: Writable): Generator<string> {
  yield `${objectiveName}:`;
  for (const [j, name] of names.entries()) yield term(c[j], name);
  if (Q) {
    yield '+ [';
    for (const [j, name] of names.entries()) {
      for (const [i, value] of entriesOf(Q, j, j))
        yield i === j ? term(value, `${name} ^ 2`) : term(2 * value, `${name} * ${names[i]}`);
    }
    yield '] / 2';
  }
  if (offset !== 0) yield term(offset, '');
}

export function* lpLines(p: Writable): Generator<string> {
  const { columnNames } = p;
  const rows = transpose(p.A);
  if (p.name) yield `\\ Problem name: ${p.name}`;
  for (const comment of p.comments) yield `\\ ${comment}`;
  yield p.isMaximized ? 'Maximize' : 'Minimize';
  yield* wrapped(objectivePieces(p));
  yield 'Subject To';
  for (const [i, name] of p.rowNames.entries()) {
    const [lower, upper] = [p.rowLower[i], p.rowUpper[i]];
    const terms = Array.from(entriesOf(rows, i), ([j, value]) => term(value, columnNames[j]));
    const isRange = lower !== upper && lower > -Infinity && upper < Infinity;
    const right = lower === upper ? `= ${lower}` : upper < Infinity ? `<= ${upper}` : `>= ${side(lower)}`;
    yield* wrapped([
      `${name}:${isRange ? ` ${lower} <=` : ''}`,
      ...terms,
      ...(terms.length > 0 ? [] : [`0 ${columnNames[0] ?? '+ 0'}`]),
      right,
    ]);
  }
  yield 'Bounds';
  for (const [j, name] of columnNames.entries()) {
    const [lower, upper] = [p.lower[j], p.upper[j]];
    if (lower === -Infinity && upper === Infinity) yield ` ${name} free`;
    else if (lower !== 0 || upper < Infinity) yield ` ${side(lower)} <= ${name} <= ${side(upper)}`;
  }
  yield 'End';
}
