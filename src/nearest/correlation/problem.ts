// The nearest correlation problem as a user writes it, and in checked form.
import { checkList, isList } from '../../../lib/check.js';
import { readSquare } from '../../../lib/dense-input.js';
import { describe, invalidInput } from '../../../lib/errors.js';
import type { MatrixLike } from '../../../lib/matrix-input.js';
import type { Vector } from '../../../lib/vector.js';
import { checkFields, readNumber } from '../../core/fields.js';
import { readSymmetricBlock } from '../../semidefinite/coefficients.js';
import { Layout } from '../../semidefinite/layout.js';
import { type SymmetricInput, readSymmetricPart } from '../symmetric-input.js';

/** Weights, bounds and `fixed` concern the entries off the diagonal. */
export interface CorrelationProblem {
  readonly matrix: MatrixLike;
  /** Each entry's change is multiplied by its weight before it is squared. A zero leaves the entry free. */
  readonly weights?: MatrixLike;
  /** True or 1, in either triangle, where an entry must keep its value. */
  readonly fixed?: MatrixLike | readonly (readonly boolean[])[];
  readonly lower?: number | MatrixLike;
  readonly upper?: number | MatrixLike;
  /** A floor below 1 on the eigenvalues. Any positive one makes the answer safe for Cholesky's method. */
  readonly minEigenvalue?: number;
  /** Keeps the variances and repairs the correlations, to which the weights, bounds and floor then apply. */
  readonly covariance?: boolean;
}

/** G has a unit diagonal. */
export interface Correlation extends SymmetricInput {
  /** The squared weights over `weightUnit`, which is their median. */
  readonly weights?: Vector;
  readonly weightUnit: number;
  /** Within [-1, 1], and equal at fixed entries. Missing if nothing is bounded. */
  readonly box?: { readonly lower: Vector; readonly upper: Vector };
  readonly floor: number;
  /** The standard deviations, in the covariance form. */
  readonly deviations?: Vector;
}

const FIELDS = ['matrix', 'weights', 'fixed', 'lower', 'upper', 'minEigenvalue', 'covariance'];
/** The matrices that a solve holds at its peak. */
const COPIES = { plain: 15, general: 40 };
/** What other packages call the floor. Ignoring it would give a singular answer. */
const FLOOR_NAMES = ['floor', 'eigenvalueFloor', 'delta', 'threshold'];
const MAX_WEIGHT_RATIO = 1e50;
const MEDIAN_SAMPLE = 1e5;

/** Scales G to correlations. A variance of zero stands for a constant, whose covariances are all zero. */
function removeDeviations({ n, G }: SymmetricInput, floor: number): Vector {
  const deviations = new Float64Array(n).map((_, i) => {
    const variance = G[i * (n + 1)];
    if (variance > 0 || (variance === 0 && floor === 0)) return Math.sqrt(variance);
    throw invalidInput(
      `The variance matrix[${i}][${i}] is ${variance}, but must be ${floor > 0 ? 'positive' : 'at least 0'}.`,
    );
  });
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      const product = deviations[i] * deviations[j];
      G[i + j * n] = product > 0 ? G[i + j * n] / product : 0;
      if (Math.abs(G[i + j * n]) > 1e100)
        throw invalidInput(`matrix[${i}][${j}] is far too large for its variances.`);
    }
  }
  return deviations;
}

function readWeights(value: unknown, n: number): Pick<Correlation, 'weights' | 'weightUnit'> {
  if (value === undefined) return { weightUnit: 1 };
  const { data } = readSquare(value, 'weights', n);
  const negative = data.findIndex((weight) => weight < 0);
  if (negative >= 0)
    throw invalidInput(
      `weights[${negative % n}][${Math.floor(negative / n)}] is ${data[negative]}, but must not be negative.`,
    );
  const weights = readSymmetricBlock(
    readSquare(value, 'weights', n),
    'weights',
    new Layout([{ kind: 'symmetric', size: n }]).blocks[0],
  );
  for (let i = 0; i < n; i++) weights[i * (n + 1)] = 0;
  const positive = weights.filter((weight) => weight > 0);
  const stride = Math.ceil(positive.length / MEDIAN_SAMPLE);
  const sample = positive.filter((_, k) => k % stride === 0).sort();
  const median = sample[sample.length >> 1] ?? 1;
  if (positive.some((weight) => weight > MAX_WEIGHT_RATIO * median))
    throw invalidInput(
      `A weight is over ${MAX_WEIGHT_RATIO} times the median. Use fixed for entries that must not move.`,
    );
  return { weights: weights.map((weight) => (weight / median) ** 2), weightUnit: median ** 2 };
}

function readMask(value: unknown, n: number): Vector {
  const asNumbers = (row: unknown, i: number): unknown[] =>
    Array.from(checkList(row, `fixed[${i}]`), (entry) =>
      typeof entry === 'boolean' ? Number(entry) : entry,
    );
  const { data } = readSquare(isList(value) ? Array.from(value, asNumbers) : value, 'fixed', n);
  const at = data.findIndex((entry) => entry !== 0 && entry !== 1);
  if (at < 0) return data;
  throw invalidInput(`fixed[${at % n}][${Math.floor(at / n)}] must be true, false, 1 or 0, not ${data[at]}.`);
}

function readBox(fields: Record<string, unknown>, { n, G }: SymmetricInput): Correlation['box'] {
  if (fields.lower === undefined && fields.upper === undefined && fields.fixed === undefined)
    return undefined;
  const [block] = new Layout([{ kind: 'symmetric', size: n }]).blocks;
  const lower = readSymmetricBlock(fields.lower ?? -1, 'lower', block).map((bound) => Math.max(bound, -1));
  const upper = readSymmetricBlock(fields.upper ?? 1, 'upper', block).map((bound) => Math.min(bound, 1));
  const mask = fields.fixed === undefined ? undefined : readMask(fields.fixed, n);
  for (let j = 0; j < n; j++) {
    lower[j * (n + 1)] = upper[j * (n + 1)] = 1;
    for (let i = j + 1, at = i + j * n; i < n; i++, at++) {
      const isFixed = mask !== undefined && mask[at] + mask[j + i * n] > 0;
      if (lower[at] > upper[at] || (isFixed && !(lower[at] <= G[at] && G[at] <= upper[at]))) {
        const fault = `${isFixed ? `is fixed at ${G[at]}, but ` : ''}must be at least ${lower[at]} and at most ${upper[at]}`;
        throw invalidInput(`The correlation at (${i}, ${j}) ${fault}.`);
      }
      if (isFixed) lower[at] = upper[at] = lower[j + i * n] = upper[j + i * n] = G[at];
    }
  }
  return { lower, upper };
}

export function readCorrelation(problem: unknown): Correlation {
  const fields = checkFields(problem, FIELDS);
  const foreign = FLOOR_NAMES.find((name) => name in fields);
  if (foreign) throw invalidInput(`A problem has no field ${foreign}. Use minEigenvalue.`);
  const { covariance = false } = fields;
  if (typeof covariance !== 'boolean')
    throw invalidInput(`covariance must be true or false, not ${describe(covariance)}.`);
  const floor = readNumber(fields.minEigenvalue, 'minEigenvalue', 0);
  if (!(floor >= 0 && floor < 1))
    throw invalidInput(`minEigenvalue must be at least 0 and below 1, not ${floor}.`);

  const isPlain = ['weights', 'fixed', 'lower', 'upper'].every((name) => fields[name] === undefined);
  const input = readSymmetricPart(fields.matrix, isPlain ? COPIES.plain : COPIES.general);
  const { n, G, warnings } = input;
  const deviations = covariance ? removeDeviations(input, floor) : undefined;
  for (let i = 0, isTold = covariance; i < n; i++) {
    if (!isTold && Math.abs(G[i * (n + 1)] - 1) > 0.01) {
      warnings.push(
        `matrix[${i}][${i}] is ${G[i * (n + 1)]} and becomes 1. To keep the variances of a covariance matrix, set covariance.`,
      );
      isTold = true;
    }
    G[i * (n + 1)] = 1;
  }
  return { ...input, ...readWeights(fields.weights, n), box: readBox(fields, input), floor, deviations };
}
