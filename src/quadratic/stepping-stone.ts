// The stepping-stone method of Censor, Moursi, Weames and Wolkowicz, "Regularized nonsmooth Newton algorithms for
// best approximation". x(R) = P(-R c) is piecewise linear in R, and optimal on its last piece. Each x(R) bounds
// the optimum from one side; projecting its multipliers onto dual feasibility bounds it from the other.
import { zeros } from '../../lib/allocate.js';
import { transpose } from '../../lib/csc.js';
import { FIXED, FREE } from '../../lib/dual-search.js';
import { type Vector, clip, dot, filled, multiplyEach, normInf } from '../../lib/vector.js';
import type { FaceParameters } from '../polyhedron/face-system.js';
import { NewtonProjection } from '../polyhedron/newton.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import { type Program, type Task, keepFor } from '../polyhedron/program.js';
import { Projector } from '../polyhedron/projector.js';
import { PROJECTION_ACCURACY, ProximalSteps } from './proximal-steps.js';

const MIN_FIRST_RADIUS = 1e-3;
const MAX_FIRST_RADIUS = 50;
/** On a degenerate program the stones crowd together, so R always grows by at least this. */
const MIN_GROWTH = 1.5;
/** If the ratio test finds no further stone, yet the referee is not satisfied, R grows by this. */
const BLIND_GROWTH = 10;
const MAX_RADIUS = 1e16;
/** Rates below this share of c are rounding. */
const FLAT = 1e-11;
/** The second bound costs a projection, and is sought when no stone is left and at every so many stones. */
const BOUND_INTERVAL = 10;

/** The multipliers y for which c - A'y has the signs that the variables' bounds allow. */
function dualPolyhedron({ polyhedron: p, c }: Program): Polyhedron {
  return {
    A: transpose(p.A),
    rowLower: c.map((cost, j) => (p.lower[j] === -Infinity ? cost : -Infinity)),
    rowUpper: c.map((cost, j) => (p.upper[j] === Infinity ? cost : Infinity)),
    lower: p.rowUpper.map((side) => (side === Infinity ? 0 : -Infinity)),
    upper: p.rowLower.map((side) => (side === -Infinity ? 0 : Infinity)),
  };
}

/** How far R can grow before the face changes. On the face, z falls at the rate `rest` and the multipliers rise at `prices`. */
function distanceToStone({ projector, program }: ProximalSteps, prices: Vector, rest: Vector): number {
  const { A, z, lower, upper, rowLower, rowUpper, rows, columns, multipliers, activity } = projector.dual;
  const flat = FLAT * normInf(program.c);
  const rates = zeros(rows.length);
  A.multiply(
    rates,
    rest.map((rate, j) => (columns[j] === FREE ? -rate : 0)),
  );
  let distance = Infinity;
  const meet = (gap: number, rate: number): void => {
    if (Math.abs(rate) > flat && gap / rate >= 0) distance = Math.min(distance, gap / rate);
  };
  for (let j = 0; j < z.length; j++) {
    if (columns[j] === FREE) meet((rest[j] > 0 ? lower[j] : upper[j]) - z[j], -rest[j]);
    else if (columns[j] !== FIXED) meet(projector.dual.x[j] - z[j], -rest[j]);
  }
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === FREE) meet((rates[i] > 0 ? rowUpper[i] : rowLower[i]) - activity[i], rates[i]);
    else if (rows[i] !== FIXED) meet(-multipliers[i], prices[i]);
  }
  return distance;
}

export function solveBySteppingStones(program: Program, task: Task<FaceParameters>): void {
  const { polyhedron: p, c } = program;
  const { referee, scope, parameters } = task;
  // The projector gets another method here, so it must not be one that is kept for others.
  const steps = new ProximalSteps(program, { ...task, keep: keepFor(scope) });
  const { projector, x } = steps;
  projector.useMethod((dual, system) => new NewtonProjection(dual, system));
  let dualProjector: Projector | undefined;
  const dualFeasible = (y: Vector): Vector => {
    const feasible = dualPolyhedron(program);
    dualProjector ??= new Projector(scope, feasible, parameters);
    dualProjector.load(feasible, PROJECTION_ACCURACY);
    dualProjector.solve(y, 1, (ray) => referee.offerDirection(ray.map((value) => -value)));
    return dualProjector.dual.x;
  };

  const sides = p.rowLower.map((side, i) =>
    Number.isFinite(side) ? side : Number.isFinite(p.rowUpper[i]) ? p.rowUpper[i] : 0,
  );
  const first = Math.sqrt(p.A.rows * p.A.cols * dot(sides, sides)) / (1 + Math.sqrt(dot(c, c)));
  steps.run(() => {
    const origin = filled(x.length, 0);
    for (
      let radius = clip(first || 1, MIN_FIRST_RADIUS, MAX_FIRST_RADIUS), stone = 1;
      radius < MAX_RADIUS;
      stone++
    ) {
      if (!steps.project(origin, radius)) return;
      const { prices, rest } = steps.splitCost();
      const distance = distanceToStone(steps, prices, rest);
      const y = multiplyEach(prices, prices, projector.rowScale);
      if (referee.offerPoint(x, y)) return void steps.y.set(y);
      if (
        distance === Infinity &&
        referee.offerDirection(rest.map((rate, j) => (projector.dual.columns[j] === FREE ? -rate : 0)))
      )
        return;
      if (
        (distance === Infinity || stone % BOUND_INTERVAL === 0) &&
        referee.offerPoint(x, dualFeasible(steps.y))
      )
        return;
      radius =
        distance === Infinity
          ? BLIND_GROWTH * radius
          : Math.max(MIN_GROWTH * radius, (radius + distance) * (1 + 1e-3));
    }
  });
}
