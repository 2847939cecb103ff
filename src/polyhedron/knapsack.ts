import { zeros } from '../../lib/allocate.js';
import { transposeTimes } from '../../lib/csc.js';
import { solveKnapsack } from '../../lib/knapsack.js';
import { type Vector, filled } from '../../lib/vector.js';
import { type Polyhedron, unitRowScale } from './polyhedron.js';
import type { Task } from './program.js';

/** The entries of the only row, or zeros if there is none. */
export function onlyRow({ A }: Polyhedron, factor = 1): Vector {
  return transposeTimes(A, filled(A.rows, factor));
}

/** Minimizes the sum of d x^2 / 2 - y x over a polyhedron with at most one row. A missing d is all ones. */
export function solveByKnapsack(p: Polyhedron, y: Vector, d: Vector | undefined, task: Task<unknown>): void {
  const { rows } = p.A;
  const [factor = 1] = unitRowScale(p);
  const [rowLower, rowUpper] =
    rows > 0 ? [factor * p.rowLower[0], factor * p.rowUpper[0]] : [-Infinity, Infinity];
  const x = zeros(y.length);
  const multiplier = Float64Array.of((task.start.rowDuals?.[0] ?? 0) / factor);
  task.monitor.iterate('knapsack', Infinity);
  const outcome = solveKnapsack(
    { d, y, a: onlyRow(p, factor), lower: p.lower, upper: p.upper, rowLower, rowUpper },
    x,
    multiplier,
  );
  const rowDuals = zeros(rows).fill(factor * multiplier[0]);
  if (outcome === 'infeasible') task.referee.offerFarkasRay(rowDuals);
  if (outcome === 'solved') task.referee.offerPoint(x, rowDuals);
}
