// The vertex separator problem as users state it, and in the whole numbers that the kernels work with.
import { isList, readVector } from '../../../lib/check.js';
import { describe, invalidInput } from '../../../lib/errors.js';
import type { Shores } from '../../../lib/separator.js';
import type { Vector } from '../../../lib/vector.js';
import { checkFields } from '../../core/fields.js';
import { type Adjacency, GRAPH_FIELDS, type Graph, readAdjacency } from '../graph.js';

/**
 * Find the cheapest set of vertices whose removal leaves two shores with no edge between them.
 *
 * @example
 * const problem = { vertices: 3, edges: [[0, 1], [1, 2]], vertexCosts: [1, 5, 1], maxShore: 2 };
 */
export type SeparatorProblem = Graph & {
  /** What each vertex weighs in a shore; 1 unless it is given. */
  readonly vertexWeights?: ArrayLike<number>;
  /** What each vertex costs in the separator; its weight unless it is given. */
  readonly vertexCosts?: ArrayLike<number>;
  /** The least weight of both shores, or of each. By default a shore only must not be empty. */
  readonly minShore?: number | readonly [number, number];
  /** The greatest weight of both shores, or of each. By default 0.6 of the total. */
  readonly maxShore?: number | readonly [number, number];
};

type Pair = readonly [number, number];

export interface Instance {
  readonly graph: Adjacency;
  readonly costs: Vector;
  readonly weights: Vector;
  /** Without `lower`, a shore must hold a vertex. */
  readonly lower: Pair | undefined;
  readonly upper: Pair;
  /** By how much a shore may pass a limit, through rounding of fractional weights. */
  readonly slack: number;
  readonly whole: WholeInstance;
}

export interface WholeInstance {
  readonly costs: Vector;
  readonly weights: Vector;
  readonly totalWeight: number;
  /** A typical cost, which sets temperatures and tolerances. */
  readonly unit: number;
  /** The penalty here is the usual rate of cost to weight, so that a search can cross a limit. */
  readonly shores: Shores;
}

const FIELDS = [...GRAPH_FIELDS, 'vertexCosts', 'minShore', 'maxShore'];
/** Ignoring one of these would silently solve another problem. */
const FOREIGN = { costs: 'vertexCosts', weights: 'vertexWeights', lower: 'minShore', upper: 'maxShore' };
/** The paper's limit. Uneven shores allow much smaller separators. */
const DEFAULT_SHARE = 0.6;
/** Sums up to this stay exact in a double. */
const WHOLE_TOTAL = 2 ** 50;

export function total(values: Vector): number {
  let sum = 0;
  for (let v = 0; v < values.length; v++) sum += values[v];
  return sum;
}

function readAmounts(value: unknown, field: string, length: number): Vector {
  const amounts = readVector(value, field, length);
  const v = amounts.findIndex((amount) => amount < 0);
  if (v >= 0) throw invalidInput(`${field}[${v}] must not be negative, but is ${amounts[v]}.`);
  if (total(amounts) === Infinity) throw invalidInput(`The sum of ${field} is too large for a number.`);
  return amounts;
}

function readLimits(value: unknown, field: string): Pair {
  const pair = isList(value) ? Array.from(value) : [value, value];
  if (pair.length !== 2 || !pair.every((limit) => typeof limit === 'number' && limit >= 0))
    throw invalidInput(`${field} must be a nonnegative number or a pair of them, not ${describe(value)}.`);
  return pair as [number, number];
}

/** Whole numbers of at least `least` in proportion to the amounts, and the function that scales any other. */
function inWholeNumbers(amounts: Vector, least: number): [Vector, (amount: number) => number] {
  let isWhole = true;
  for (let v = 0; v < amounts.length; v++) isWhole &&= amounts[v] >= least && Number.isInteger(amounts[v]);
  const sum = total(amounts) || 1;
  if (isWhole && sum <= WHOLE_TOTAL) return [amounts, (amount) => amount];
  const scaled = (amount: number): number => (amount / sum) * WHOLE_TOTAL;
  return [amounts.map((amount) => Math.max(least, Math.round(scaled(amount)))), scaled];
}

/** The median of the positive values in a sample, since users forbid vertices by huge costs. */
function typical(values: Vector): number {
  const stride = Math.ceil(values.length / 255);
  const sample: number[] = [];
  for (let v = 0; v < values.length; v += stride) if (values[v] > 0) sample.push(values[v]);
  return sample.sort((a, b) => a - b)[sample.length >> 1] ?? 1;
}

function wholeInstance(given: Omit<Instance, 'whole' | 'slack'>): Pick<Instance, 'whole' | 'slack'> {
  const [weights, scaled] = inWholeNumbers(given.weights, 1);
  const costs =
    given.costs === given.weights && weights === given.weights ? weights : inWholeNumbers(given.costs, 0)[0];
  // Each weight moved by at most 1, and a limit by rounding.
  const margin = weights === given.weights ? 0 : weights.length + 1;
  const totalWeight = total(weights);
  const toLower = (limit: number): number =>
    limit === 0 ? 0 : Math.min(totalWeight + 1, Math.max(1, Math.ceil(scaled(limit)) - margin));
  const toUpper = (limit: number): number => Math.min(totalWeight, Math.floor(scaled(limit)) + margin);
  const unit = typical(costs);
  const shores: Shores = {
    lower: given.lower ? [toLower(given.lower[0]), toLower(given.lower[1])] : [1, 1],
    upper: [toUpper(given.upper[0]), toUpper(given.upper[1])],
    penalty: unit / typical(weights),
  };
  return {
    whole: { costs, weights, totalWeight, unit, shores },
    slack: ((3 * margin) / WHOLE_TOTAL) * total(given.weights),
  };
}

export function readInstance(problem: unknown): Instance {
  const fields = checkFields(problem, FIELDS);
  for (const [name, ours] of Object.entries(FOREIGN))
    if (fields[name] !== undefined)
      throw invalidInput(`A separator problem has no field ${name}. Use ${ours}.`);
  const graph = readAdjacency(fields);
  const { vertexWeights, vertexCosts, minShore, maxShore } = fields;
  const n = graph.vertices;
  const weights =
    vertexWeights === undefined
      ? new Float64Array(n).fill(1)
      : readAmounts(vertexWeights, 'vertexWeights', n);
  if (n > 0 && total(weights) === 0) throw invalidInput('vertexWeights must not all be zero.');
  const given = {
    graph,
    weights,
    costs: vertexCosts === undefined ? weights : readAmounts(vertexCosts, 'vertexCosts', n),
    lower: minShore === undefined ? undefined : readLimits(minShore, 'minShore'),
    upper: readLimits(maxShore === undefined ? DEFAULT_SHARE * total(weights) : maxShore, 'maxShore'),
  };
  return { ...given, ...wholeInstance(given) };
}
