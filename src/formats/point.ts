import { fileError, reading } from './input.js';
import { Lines } from './lines.js';
import { readNumbers } from './numbers.js';

/**
 * Reads a list of numbers, separated by white space, commas or semicolons, or written as a JSON array.
 * If `length` is given, any other count is an error.
 *
 * @example
 * readPoint('examples/holdings.txt');
 */
export function readPoint(path: string, length?: number): Float64Array {
  const { numbers, hasTightComma } = reading(path, 'problem', () => Lines.read(path, readNumbers));
  if (numbers.length === 0 && length !== 0) throw fileError(path, 'it holds no numbers.');
  if (length === undefined || numbers.length === length) return numbers;
  const hint =
    hasTightComma && numbers.length > length
      ? ' Commas separate numbers here; write decimals with a point.'
      : '';
  throw fileError(
    path,
    `it holds ${numbers.length} numbers, but the problem has ${length} variables.${hint}`,
  );
}
