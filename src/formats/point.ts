import { describe } from '../../lib/errors.js';
import { checkPath, fileError } from './bytes.js';
import { Lines, parseNumber } from './lines.js';

/**
 * Reads a list of numbers, separated by white space, commas or semicolons, or written as a JSON array.
 * If `length` is given, any other count is an error.
 *
 * @example
 * readPoint('examples/holdings.txt');
 */
export function readPoint(path: string, length?: number): Float64Array {
  const numbers: number[] = [];
  let hasTightComma = false;
  Lines.read(checkPath(path), (lines) => {
    while (lines.next()) {
      const text = lines.text().replace(/#.*/, '');
      hasTightComma ||= /\d,\d/.test(text);
      for (const word of text.match(/[^\s,;[\]"]+/g) ?? []) {
        const value = parseNumber(word.replace('\u2212', '-'));
        if (!Number.isFinite(value)) throw lines.error(`${describe(word)} is not a finite number.`);
        numbers.push(value);
      }
    }
  });
  if (length === undefined || numbers.length === length) return new Float64Array(numbers);
  const hint =
    hasTightComma && numbers.length > length
      ? ' Commas separate numbers here; write decimals with a point.'
      : '';
  throw fileError(
    path,
    `it holds ${numbers.length} numbers, but the problem has ${length} variables.${hint}`,
  );
}
