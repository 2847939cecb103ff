import { detached } from '../../../lib/allocate.js';
import { isList, readVector } from '../../../lib/check.js';
import { readDense } from '../../../lib/dense-input.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { invalidInput } from '../../../lib/errors.js';
import { Margins } from '../../../lib/margins.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import { withKernels } from '../../../lib/runtime.js';
import { withScope } from '../../../lib/scope.js';
import { type Vector, dot, filled, normInf } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { checkFields, readNumber } from '../../core/fields.js';
import { monitored } from '../../core/monitor.js';
import { type Options, settingsReader } from '../../core/options.js';
import { randomSource } from '../../core/random.js';
import { type Outcome, verdict } from '../../core/result.js';
import { StochasticJacobian } from './jacobian.js';
import {
  STOCHASTIC_METHODS,
  type StochasticMethodName,
  StochasticProjector,
  median,
  sampledColumns,
} from './projector.js';

export interface StochasticProblem {
  readonly matrix: MatrixLike;
  /** One number for all rows, or one for each. If only one kind of sum is given, the other shares its total evenly. */
  readonly rowSums?: number | ArrayLike<number>;
  readonly columnSums?: number | ArrayLike<number>;
}

export interface StochasticResult extends Outcome {
  X: DenseMatrix;
  /** |X - matrix| in the Frobenius norm. The objective is half its square. */
  distance: number;
  /** X[i][j] = max(matrix[i][j] + rowDuals[i] + columnDuals[j], 0) */
  rowDuals: Float64Array;
  columnDuals: Float64Array;
  /** The change in X for a change in the matrix. The map is symmetric, so it also carries a gradient back. */
  readonly jacobian: (direction: MatrixLike) => DenseMatrix;
}

interface Multipliers {
  readonly rowDuals: ArrayLike<number>;
  readonly columnDuals: ArrayLike<number>;
}

export type StochasticOptions = Options<StochasticMethodName, object, Multipliers>;

/** The input, the answer, and its support. */
const COPIES = 2.2;

const readSettings = settingsReader(Object.keys(STOCHASTIC_METHODS) as StochasticMethodName[], 1e-8, {}, {});

/** Squares of entries, and of their ratios to the sums, must stay in range. */
const MAX_MAGNITUDE = 1e100;
/** Multipliers that are this many times the data would round it away. */
const MAX_WARM_RATIO = 100;
/** Totals may differ by this share of the tolerance, or by rounding. */
const TOTAL_SHARE = 0.1;
const TOTAL_ROUNDING = 1e-13;

const total = (sums: Vector): number => dot(sums, filled(sums.length, 1));

function readSums(value: unknown, field: string, length: number): Vector | undefined {
  if (value === undefined) return undefined;
  const sums = isList(value) ? readVector(value, field, length) : filled(length, readNumber(value, field, 1));
  const at = sums.findIndex((sum) => sum < 0 || sum > MAX_MAGNITUDE);
  if (at < 0) return sums;
  throw invalidInput(
    `${field}${isList(value) ? `[${at}]` : ''} must be from 0 to ${MAX_MAGNITUDE}, not ${sums[at]}.`,
  );
}

/** The margins as given, and as the methods take them, with equal totals. */
function readMargins(
  fields: Record<string, unknown>,
  { rows, cols }: DenseMatrix,
  tolerance: number,
): Vector[] {
  let rowSums = readSums(fields.rowSums, 'rowSums', rows);
  let columnSums = readSums(fields.columnSums, 'columnSums', cols);
  if (!rowSums && !columnSums && rows !== cols)
    throw invalidInput(
      `matrix is ${rows} by ${cols}. It must be square unless rowSums or columnSums is given.`,
    );
  rowSums ??= filled(rows, columnSums ? total(columnSums) / rows : 1);
  columnSums ??= filled(cols, total(rowSums) / cols);
  const [byRows, byColumns] = [total(rowSums), total(columnSums)];
  if (Math.abs(byRows - byColumns) > Math.max(TOTAL_SHARE * tolerance, TOTAL_ROUNDING) * byRows)
    throw invalidInput(
      `rowSums add up to ${byRows} and columnSums to ${byColumns}, but the totals must be equal.`,
    );
  if (byRows > 0 && byRows < 1 / MAX_MAGNITUDE)
    throw invalidInput(
      `The sums add up to ${byRows}. Scale the problem so that they reach ${1 / MAX_MAGNITUDE}.`,
    );
  const balanced = columnSums.map((sum) => sum * (byRows / byColumns || 1));
  return [columnSums, balanced].map((columns) => Float64Array.from([...rowSums, ...columns]));
}

function readMultipliers(start: unknown, { rows, cols }: DenseMatrix): Vector {
  const { rowDuals, columnDuals } = start as Partial<Multipliers>;
  return Float64Array.from([
    ...readVector(rowDuals, 'warmStart.rowDuals', rows),
    ...readVector(columnDuals, 'warmStart.columnDuals', cols),
  ]);
}

function differentiate(X: DenseMatrix, direction: unknown): DenseMatrix {
  const { rows, cols } = X;
  const H = readDense(direction, 'direction');
  if (H.rows !== rows || H.cols !== cols)
    throw invalidInput(`direction must be ${rows} by ${cols}, but is ${H.rows} by ${H.cols}.`);
  return withScope((scope) => {
    const [out, jacobian] = [
      new DenseMatrix(rows, cols),
      new StochasticJacobian(new Margins(scope, rows, cols)),
    ];
    jacobian.moveTo(X.data);
    jacobian.apply(out.data, H.data);
    return out;
  });
}

/** The median, over some columns, of the magnitude of G where X is largest. A few huge entries do not change it. */
function typicalEntry(X: DenseMatrix, { rows, cols, data }: DenseMatrix): number {
  const sizes = sampledColumns(cols).map((j) => {
    const column = X.data.subarray(j * rows, (j + 1) * rows);
    return Math.abs(data[j * rows + column.indexOf(normInf(column))]) || 0;
  });
  return median(sizes);
}

/** The residuals of X and y on the data as it was given. */
function assess(
  X: DenseMatrix,
  G: DenseMatrix,
  y: Vector,
  wanted: Vector,
): Pick<StochasticResult, 'distance' | 'residuals'> {
  const unit = normInf(wanted) + typicalEntry(X, G) || 1;
  const { excess, distance, mismatch } = withScope((scope) =>
    new Margins(scope, G.rows, G.cols).measure(X.data, G.data, y, wanted, unit),
  );
  const wantedSquared = dot(wanted, wanted) || 1;
  const primal = Math.sqrt(dot(excess, excess) / wantedSquared);
  const gap = Math.abs(dot(y, excess)) / (wantedSquared + distance ** 2);
  return { distance, residuals: { primal, dual: Number.isNaN(normInf(y)) ? Infinity : mismatch, gap } };
}

/**
 * The nearest matrix, in the Frobenius norm, whose entries are nonnegative and whose rows and columns have the
 * given sums, or else sum to 1.
 *
 * @example
 * nearestDoublyStochastic({ matrix: [[1, 0], [0.5, 0.5]] }).X.toArray(); // [[0.75, 0.25], [0.25, 0.75]]
 */
export function nearestDoublyStochastic(
  problem: StochasticProblem,
  options?: StochasticOptions,
): StochasticResult {
  const settings = readSettings(options);
  const { tolerance, warmStart, threads } = settings;
  return monitored(settings, (monitor) => {
    if (Object(problem) === problem && 'colSums' in problem)
      throw invalidInput('A problem has no field colSums. Use columnSums.');
    const fields = checkFields(problem, ['matrix', 'rowSums', 'columnSums']);
    const G = readDense(fields.matrix, 'matrix', COPIES);
    const largest = normInf(G.data);
    if (largest > MAX_MAGNITUDE)
      throw invalidInput(`matrix has an entry of magnitude ${largest}; the limit is ${MAX_MAGNITUDE}.`);
    const [wanted, balanced] = readMargins(fields, G, tolerance);
    const start = warmStart && readMultipliers(warmStart, G);
    const method = (monitor.method = settings.method === 'auto' ? 'newton-cg' : settings.method);

    const X = new DenseMatrix(G.rows, G.cols);
    let y = filled(wanted.length, -largest);
    if (normInf(wanted) > 0) {
      monitor.run((scope) => {
        const projector = new StochasticProjector(new Margins(scope, G.rows, G.cols), balanced, (dual) =>
          STOCHASTIC_METHODS[method](dual, randomSource(settings.seed)),
        );
        y = projector.y;
        projector.isWarm =
          start !== undefined && normInf(start) <= MAX_WARM_RATIO * (largest + normInf(wanted));
        if (start && projector.isWarm) y.set(start);
        // The margin covers the rounding in the method's own sums, and totals that differ.
        projector.project(X.data, G.data, 0.8 * tolerance, () => monitor.iterate(method, projector.error));
      });
    }
    const { distance, residuals } = withKernels(threads, Infinity, () => assess(X, G, y, wanted));
    const { status, message } = verdict(Math.max(residuals.primal, residuals.dual), tolerance, monitor.limit);
    const result = {
      status,
      message,
      objective: distance ** 2 / 2,
      distance,
      X,
      rowDuals: detached(y.subarray(0, G.rows)),
      columnDuals: detached(y.subarray(G.rows)),
      residuals,
      global: status === 'optimal',
      ...monitor.summary(),
    };
    const value = (direction: MatrixLike): DenseMatrix => differentiate(X, direction);
    return Object.defineProperty(summarized(result), 'jacobian', { value }) as StochasticResult;
  });
}
