// The format of QAPLIB: the size, two square matrices by rows, and perhaps a third one of linear costs.
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { fileError, reading } from './input.js';
import { Lines } from './lines.js';
import { readNumbers } from './numbers.js';

export interface AssignmentData {
  A: DenseMatrix;
  B: DenseMatrix;
  C?: DenseMatrix;
  /** Present if the file shows a sign of being cut short. */
  warnings?: string[];
}

/** Some collections write the best known value and a bound after the size. */
const MAX_HEADER_LENGTH = 3;

function fromRows(numbers: Float64Array, first: number, n: number): DenseMatrix {
  const matrix = new DenseMatrix(n, n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix.data[i + j * n] = numbers[first + i * n + j];
  return matrix;
}

function readMatrices(lines: Lines): AssignmentData {
  const { numbers, onFirstLine } = readNumbers(lines);
  const [{ path }, n, warnings] = [lines, numbers[0], lines.cutWarnings()];
  if (numbers.length === 0) throw fileError(path, 'it holds no numbers.');
  if (!(Number.isInteger(n) && n > 0))
    throw fileError(path, `the file must begin with the size, a positive integer, not ${n}.`);
  const first = onFirstLine <= MAX_HEADER_LENGTH && numbers.length > onFirstLine ? onFirstLine : 1;
  const count = numbers.length - first;
  if (count !== 2 * n * n && count !== 3 * n * n) {
    throw fileError(path, `two matrices of size ${n} have ${2 * n * n} entries, but it holds ${count}.`);
  }
  const matrix = (k: number): DenseMatrix => fromRows(numbers, first + k * n * n, n);
  return {
    A: matrix(0),
    B: matrix(1),
    ...(count > 2 * n * n && { C: matrix(2) }),
    ...(warnings.length > 0 && { warnings }),
  };
}

/**
 * Reads a quadratic assignment problem in the format of QAPLIB, gzipped or not.
 *
 * @example
 * quadraticAssignment(readAssignment('examples/wards.dat')).permutation;
 */
export function readAssignment(path: string): AssignmentData {
  return reading(path, 'problem', () => Lines.read(path, readMatrices));
}
