// Lovasz, "On the Shannon capacity of a graph", and Schrijver's version with nonnegative entries.
import { readVector } from '../../../lib/check.js';
import { DenseMatrix } from '../../../lib/dense-matrix.js';
import { invalidInput } from '../../../lib/errors.js';
import { type Vector, dot, filled } from '../../../lib/vector.js';
import { summarized } from '../../core/display.js';
import { checkFields, readSwitch } from '../../core/fields.js';
import { type Monitor, monitored } from '../../core/monitor.js';
import { type Outcome, type Residuals, verdict } from '../../core/result.js';
import { requireRoomForBlocks, requireRoomForRelaxation } from '../../semidefinite/memory.js';
import {
  type SdpOptions,
  type SdpSettings,
  type SdpWarmStart,
  readSdpSettings,
} from '../../semidefinite/solve.js';
import {
  type Adjacency,
  GRAPH_FIELDS,
  type Graph,
  complementOf,
  edgeCount,
  readAdjacency,
} from '../graph.js';
import { type BoundResult, type Relaxation, looseness, solveRelaxation } from './bound.js';
import { liftTheta } from './rnnal/theta-form.js';
import { roundStableSet } from './rounding.js';
import { RowList } from './row-list.js';

export type ThetaProblem = Graph & {
  /** Adds X >= 0, which gives theta-plus, a bound that is at least as tight. */
  readonly plus?: boolean;
  /** Works on the complement, and so bounds cliques instead of stable sets. */
  readonly complement?: boolean;
  /** Bounds the total of these vertex weights instead of the number of vertices. */
  readonly weights?: ArrayLike<number>;
};

/** For theta-plus, `auto` tries `rnnal` on components at least this large with at most this share of all edges. */
const [LOW_RANK_ORDER, LOW_RANK_DENSITY] = [600, 0.1];

/** The vertices of each connected component, ascending. Theta is the sum over them. */
function componentsOf({ vertices, starts, neighbours }: Adjacency): Int32Array[] {
  const [isSeen, queue] = [new Int8Array(vertices), new Int32Array(vertices)];
  const components: Int32Array[] = [];
  for (let root = 0, end = 0; root < vertices; root++) {
    if (isSeen[root]) continue;
    const first = end;
    isSeen[(queue[end++] = root)] = 1;
    for (let at = first; at < end; at++) {
      for (let p = starts[queue[at]]; p < starts[queue[at] + 1]; p++)
        if (!isSeen[neighbours[p]]) isSeen[(queue[end++] = neighbours[p])] = 1;
    }
    components.push(queue.subarray(first, end).sort());
  }
  return components;
}

function relax(
  { starts, neighbours }: Adjacency,
  members: Int32Array,
  weights: Vector,
  plus: boolean,
): Relaxation {
  const n = members.length;
  const C = new DenseMatrix(n, n);
  const roots = Float64Array.from(members, (v) => Math.sqrt(weights[v]));
  for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) C.data[i + j * n] = roots[i] * roots[j];
  const place = new Map(Array.from(members, (v, k) => [v, k]));
  const list = new RowList().between(1);
  for (let i = 0; i < n; i++) list.plus(1, i, i);
  members.forEach((v, i) => {
    for (let p = starts[v]; p < starts[v + 1]; p++)
      if (neighbours[p] > v) list.between(0).plus(2, i, place.get(neighbours[p])!);
  });
  return {
    problem: { C, ...list.rows, lower: plus ? 0 : undefined, sense: 'maximize' },
    trace: 1,
    lift: (program) => liftTheta(program, roots),
    prefersLowRank: plus && n >= LOW_RANK_ORDER && list.rowLower.length <= (LOW_RANK_DENSITY * n * n) / 2,
  };
}

/** The part of a warm start that belongs to one component. */
function partOf(
  { X, S, boundDuals, rowDuals }: SdpWarmStart,
  block: number,
  firstRow: number,
  rows: number,
): SdpWarmStart {
  const one = <T>(blocks?: readonly T[]): T[] | undefined =>
    Array.isArray(blocks) ? (blocks as T[]).slice(block, block + 1) : undefined;
  const duals = rowDuals && (Array.prototype.slice.call(rowDuals, firstRow, firstRow + rows) as number[]);
  return { X: one(X), S: one(S), boundDuals: one(boundDuals), rowDuals: duals };
}

type Part = Omit<BoundResult, keyof Outcome | 'x'> & Pick<Outcome, 'objective' | 'residuals'>;

function loneVertex(weight: number): Part {
  return {
    objective: weight,
    relaxedObjective: weight,
    dualObjective: weight,
    X: [new DenseMatrix(1, 1, [1])],
    rowDuals: Float64Array.of(weight),
    S: [new DenseMatrix(1, 1)],
    boundDuals: [new DenseMatrix(1, 1)],
    residuals: { primal: 0, dual: 0, gap: 0 },
    history: [],
  };
}

function requireRoom({ starts }: Adjacency, components: Int32Array[], plus: boolean): void {
  requireRoomForBlocks(components.length);
  const entries = components.reduce((sum, { length }) => sum + length ** 2, 0);
  for (const members of components) {
    const edges = members.reduce((sum, v) => sum + starts[v + 1] - starts[v], 0) / 2;
    requireRoomForRelaxation(members.length, 1 + edges, plus, entries - members.length ** 2);
  }
}

/** A vertex of the least degree is joined, in the complement, to all but that many others. */
function affordableComplement(graph: Adjacency): Adjacency {
  const { vertices, starts } = graph;
  let order = 0;
  for (let v = 0; v < vertices; v++) order = Math.max(order, vertices - (starts[v + 1] - starts[v]));
  requireRoomForRelaxation(order, Math.max(0, (order * (order - 1)) / 2 - edgeCount(graph)), false);
  return complementOf(graph);
}

function solveComponents(
  graph: Adjacency,
  weights: Vector,
  plus: boolean,
  settings: SdpSettings,
  monitor: Monitor,
): BoundResult {
  const [x, chosen] = [new Float64Array(graph.vertices), new Float64Array(graph.vertices)];
  let firstRow = 0;
  const components = componentsOf(graph);
  requireRoom(graph, components, plus);
  const parts = components.map((members, block): Part => {
    // The first component always runs the method, so that the result can name it.
    if (members.length === 1 && block > 0) {
      x[members[0]] = chosen[members[0]] = Number(weights[members[0]] > 0);
      firstRow++;
      return loneVertex(weights[members[0]]);
    }
    const relaxation = relax(graph, members, weights, plus);
    const rows = (relaxation.problem.rowLower as number[]).length;
    const warmStart = settings.warmStart && partOf(settings.warmStart, block, firstRow, rows);
    firstRow += rows;
    const part = solveRelaxation(relaxation, { ...settings, warmStart }, monitor);
    const { data } = part.X[0] as DenseMatrix;
    members.forEach(
      (v, k) =>
        (x[v] = weights[v] > 0 ? (part.relaxedObjective * data[k * (members.length + 1)]) / weights[v] : 0),
    );
    for (const v of roundStableSet(graph, members, weights, data)) chosen[v] = 1;
    return part;
  });
  const worst = (name: keyof Residuals): number =>
    parts.reduce((most, part) => Math.max(most, part.residuals[name]), 0);
  const residuals = { primal: worst('primal'), dual: worst('dual'), gap: worst('gap') };
  const loosest = parts.reduce(
    (most, part) => Math.max(most, looseness(part.objective, part.relaxedObjective)),
    0,
  );
  const outcome = verdict(Math.max(loosest, ...Object.values(residuals)), settings.tolerance, monitor.limit);
  return {
    ...outcome,
    objective: parts.reduce((sum, part) => sum + part.objective, 0),
    relaxedObjective: parts.reduce((sum, part) => sum + part.relaxedObjective, 0),
    dualObjective: parts.reduce((sum, part) => sum + part.dualObjective, 0),
    x,
    rounded: { x: chosen, objective: dot(chosen, weights) },
    X: parts.flatMap((part) => part.X),
    rowDuals: Float64Array.from(parts.flatMap((part) => Array.from(part.rowDuals))),
    S: parts.flatMap((part) => part.S),
    ...(plus && { boundDuals: parts.flatMap((part) => part.boundDuals ?? []) }),
    residuals,
    global: outcome.status === 'optimal',
    ...monitor.summary(),
    history: parts.flatMap((part) => part.history),
  };
}

/**
 * An upper bound on the size of a stable set of a graph: its Lovasz number, or theta-plus.
 *
 * @example
 * lovaszTheta({ vertices: 5, edges: [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]] }).objective; // the square root of 5
 */
export function lovaszTheta(problem: ThetaProblem, options?: SdpOptions): BoundResult {
  const settings = readSdpSettings(options);
  return monitored(settings, (monitor) => {
    const fields = checkFields(problem, [...GRAPH_FIELDS, 'plus', 'complement', 'weights']);
    const given = readAdjacency(fields);
    const graph = readSwitch(fields.complement, 'complement') ? affordableComplement(given) : given;
    const weights =
      fields.weights === undefined
        ? filled(graph.vertices, 1)
        : readVector(fields.weights, 'weights', graph.vertices);
    const negative = weights.findIndex((weight) => weight < 0);
    if (negative >= 0)
      throw invalidInput(`weights[${negative}] must not be negative, but is ${weights[negative]}.`);
    return summarized(solveComponents(graph, weights, readSwitch(fields.plus, 'plus'), settings, monitor));
  });
}
