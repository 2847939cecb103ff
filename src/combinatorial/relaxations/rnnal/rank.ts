// Changes of the factor's width: idle columns go, and directions of negative curvature come.
import { copyOf } from '../../../../lib/allocate.js';
import { type Vector, combine } from '../../../../lib/vector.js';
import { principalAxes, resized, widthFor } from '../../../semidefinite/low-rank/factor.js';
import type { Subproblem } from './subproblem.js';

/** The search along new columns starts at this many times the length that suits a fully active penalty. */
const FIRST_LENGTH = 4;
const MAX_ESCAPE_TRIALS = 6;

/** The factor with its columns after the first turned to their principal axes, and how many are longer than `idle`. */
function sortedColumns(
  { point, problem: { order }, width }: Subproblem,
  idle: number,
): { R: Vector; used: number } {
  const rest = copyOf(point.R);
  for (let i = 0; i < order; i++) rest[i * width] = 0;
  const { axes, weights } = principalAxes(rest, order);
  rest.set(axes.subarray(0, -1), 1);
  for (let i = 0; i < order; i++) rest[i * width] = point.R[i * width];
  return { R: rest, used: Math.min(width, 1 + weights.filter((weight) => weight > idle).length) };
}

/** Drops columns whose squared length is at most `idle`, if that makes the factor narrower. */
export function reduceRank(subproblem: Subproblem, idle: number): void {
  const { R, used } = sortedColumns(subproblem, idle);
  const width = widthFor(used + 1);
  if (width < subproblem.width) subproblem.moveTo(resized(R, subproblem.problem.order, width));
}

/** Leaves a saddle point along eigenvectors of the dual slack that have these negative values. */
export function escapeSaddle(subproblem: Subproblem, values: Vector, vectors: Vector, idle: number): boolean {
  const { problem, sigma, point } = subproblem;
  const { order } = problem;
  const { R, used } = sortedColumns(subproblem, idle);
  const width = widthFor(used + values.length);
  const kept = Math.min(subproblem.width, width - values.length);
  const base = resized(R, order, width, kept);
  const columns = new Float64Array(base.length);
  values.forEach((value, k) => {
    const vector = vectors.subarray(k * order, (k + 1) * order);
    const length = Math.sqrt(-value / sigma);
    for (let i = 1; i < order; i++)
      columns[i * width + kept + k] = length * (vector[i] - base[i * width] * vector[0]);
  });
  for (let k = 0, length = FIRST_LENGTH; k < MAX_ESCAPE_TRIALS; k++, length /= 3) {
    const trial = copyOf(base);
    combine(trial, 1, base, length, columns);
    if (subproblem.moveTo(trial, point.value)) return true;
  }
  return false;
}
