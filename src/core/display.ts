// How a result prints in the REPL.
import { inspect } from 'node:util';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { type Depth, INSPECT, rounded, vectorText } from '../../lib/display.js';
import type { Outcome } from './result.js';

const MAX_LINE = 100;
const MAX_BLOCKS = 4;
/** The fields that the first lines tell. */
// prettier-ignore
const HEADLINE = ['status', 'message', 'objective', 'global', 'residuals', 'method', 'iterations', 'phases', 'seconds'];
const ANSWERS = ['x', 'X'];

const isNumbers = (value: unknown): value is ArrayLike<number> =>
  ArrayBuffer.isView(value) || (Array.isArray(value) && value.every((entry) => typeof entry === 'number'));

function briefly(value: unknown): string {
  if (typeof value === 'number') return rounded(value, 10);
  if (isNumbers(value)) return vectorText(value);
  if (value instanceof DenseMatrix) return inspect(value, { depth: -1 });
  if (Array.isArray(value)) {
    const isShort =
      value.length <= MAX_BLOCKS && value.every((entry) => entry instanceof DenseMatrix || isNumbers(entry));
    if (isShort) return `[${value.map(briefly).join(', ')}]`;
    if (typeof value[0] !== 'string') return `${value.length} ${value.length === 1 ? 'entry' : 'entries'}`;
  }
  const text = inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: MAX_BLOCKS });
  return text.length > MAX_LINE ? `${text.slice(0, MAX_LINE)}...` : text;
}

function summaryText(this: Outcome, depth: Depth): string {
  const { status, message, objective, residuals, method, iterations, seconds } = this;
  if ((depth ?? 0) < 0) return `[${status}, objective ${briefly(objective)}]`;
  const others = Object.entries(this as object).filter(
    ([name, value]) => !HEADLINE.includes(name) && value !== undefined,
  );
  const errors = Object.entries(residuals ?? {}).map(
    ([name, value]) => `${name} ${rounded(Number(value), 2)}`,
  );
  const lines = [
    ['objective', `${briefly(objective)}${this.global ? ' (global)' : ''}`],
    ['residuals', errors.join(', ')],
    [
      'method',
      `${method}, ${iterations} iteration${iterations === 1 ? '' : 's'}, ${rounded(Number(seconds), 2)} s`,
    ],
    ...others.map(([name, value]) => [
      name,
      ANSWERS.includes(name) && value instanceof DenseMatrix ? inspect(value) : briefly(value),
    ]),
  ];
  const width = Math.max(...lines.map(([name]) => name.length)) + 2;
  return [
    // Names from a file must not steer the terminal.
    `${status}: ${String(message).replace(/\p{Cc}/gu, '?')}`,
    ...lines.map(
      ([name, text]) => `  ${name.padEnd(width)}${text.replaceAll('\n', `\n${' '.repeat(width)}  `)}`,
    ),
  ].join('\n');
}

const PRINTER = { value: summaryText, configurable: true };

/** Makes a result print as a short summary. It stays plain data, and a spread copy prints in full. */
export function summarized<T extends Outcome>(result: T): T {
  return Object.defineProperty(result, INSPECT, PRINTER);
}
