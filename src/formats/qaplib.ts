// The format of QAPLIB: the size, two square matrices by rows, and perhaps a third one of linear costs.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { describe } from '../../lib/errors.js';
import { checkPath, fileError } from './bytes.js';
import { Lines, parseNumber } from './lines.js';

export interface AssignmentData {
  A: DenseMatrix;
  B: DenseMatrix;
  C?: DenseMatrix;
}

/** Some collections write the best known value and a bound after the size. */
const MAX_HEADER_LENGTH = 3;

function readNumbers(lines: Lines): { numbers: number[]; onFirstLine: number } {
  const numbers: number[] = [];
  let onFirstLine = 0;
  while (lines.next()) {
    const text = lines.text().replace(/#.*/, '');
    for (const word of text.match(/[^\s,;"]+/g) ?? []) {
      const value = parseNumber(word.replace('\u2212', '-'));
      if (!Number.isFinite(value)) throw lines.error(`${describe(word)} is not a finite number.`);
      if (numbers.length === 0 && !(Number.isInteger(value) && value > 0))
        throw lines.error(`the file must begin with the size, a positive integer, not ${word}.`);
      numbers.push(value);
    }
    onFirstLine ||= numbers.length;
  }
  return { numbers, onFirstLine };
}

function fromRows(numbers: number[], first: number, n: number): DenseMatrix {
  const matrix = new DenseMatrix(n, n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix.data[i + j * n] = numbers[first + i * n + j];
  return matrix;
}

/**
 * Reads a quadratic assignment problem in the format of QAPLIB, gzipped or not.
 *
 * @example
 * quadraticAssignment(readAssignment('examples/wards.dat')).permutation;
 */
export function readAssignment(path: string): AssignmentData {
  const { numbers, onFirstLine } = Lines.read(checkPath(path), readNumbers);
  if (numbers.length === 0) throw fileError(path, 'it holds no numbers.');
  const n = numbers[0];
  const first = onFirstLine <= MAX_HEADER_LENGTH && numbers.length > onFirstLine ? onFirstLine : 1;
  const count = numbers.length - first;
  if (count !== 2 * n * n && count !== 3 * n * n) {
    throw fileError(path, `two matrices of size ${n} have ${2 * n * n} entries, but it holds ${count}.`);
  }
  const [A, B] = [fromRows(numbers, first, n), fromRows(numbers, first + n * n, n)];
  return count === 2 * n * n ? { A, B } : { A, B, C: fromRows(numbers, first + 2 * n * n, n) };
}
