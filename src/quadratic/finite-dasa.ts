// The finite LP dual active set algorithm of Hager, "The dual active set algorithm and its application to linear
// programming". The multipliers stay dual feasible. Either the constraints that they leave open can be met, and
// that point is optimal, or the residual of trying is a direction in which the dual rises to its next breakpoint.
import { copyOf } from '../../lib/allocate.js';
import { transposeTimes } from '../../lib/csc.js';
import { type Vector, combine, multiplyEach, normInf } from '../../lib/vector.js';
import { infeasibilityProver } from '../polyhedron/certificates.js';
import { type Polyhedron, admissible, sideOf } from '../polyhedron/polyhedron.js';
import { PROJECTION_ACCURACY, type ProximalSteps } from './proximal-steps.js';

/** Reduced costs and multipliers below this share of c count as zero. */
const ZERO = 1e-10;
/** It is a finisher. If it needs more steps than this, another proximal step is cheaper. */
const MAX_STEPS = 50;

/** Each constraint with a nonzero multiplier becomes an equation at its side. Wrong signs are left open. */
function pin(lower: Vector, upper: Vector, multipliers: Vector, zero: number): [Vector, Vector] {
  const pinned: [Vector, Vector] = [copyOf(lower), copyOf(upper)];
  multipliers.forEach((value, k) => {
    if (Math.abs(admissible(value, lower[k], upper[k])) > zero)
      pinned[0][k] = pinned[1][k] = sideOf(value, lower[k], upper[k]);
  });
  return pinned;
}

/** The least step at which a nonzero multiplier of an inequality reaches zero. */
function firstBreakpoint(values: Vector, rates: Vector, lower: Vector, upper: Vector, zero: number): number {
  return values.reduce(
    (least, value, k) =>
      Math.abs(value) > zero && lower[k] < upper[k] && value * rates[k] < 0
        ? Math.min(least, -value / rates[k])
        : least,
    Infinity,
  );
}

/** Starts from the face of the last proximal step. Returns true if the referee has accepted an answer. */
export function finishFinitely(steps: ProximalSteps): boolean {
  const { projector, program, task, x } = steps;
  const p = program.polyhedron;
  const zero = ZERO * normInf(program.c);
  const { prices, rest: z } = steps.splitCost();
  const y = multiplyEach(prices, prices, projector.rowScale);
  for (let k = 0; k < MAX_STEPS; k++) {
    task.monitor.iterate('finite', Infinity);
    const [lower, upper] = pin(p.lower, p.upper, z, zero);
    const [rowLower, rowUpper] = pin(p.rowLower, p.rowUpper, y, zero);
    const open: Polyhedron = { A: p.A, lower, upper, rowLower, rowUpper };
    const prove = infeasibilityProver(open);
    let ray: Vector | undefined;
    projector.load(open, PROJECTION_ACCURACY);
    projector.solve(x, 1, (proposed) => (ray = prove(proposed)?.certificate.rowDuals) !== undefined);
    if (!ray) {
      if (!task.referee.offerPoint(projector.dual.x, y)) return false;
      x.set(projector.dual.x);
      steps.y.set(y);
      return true;
    }
    const rates = transposeTimes(p.A, ray).map((rate) => -rate);
    const step = Math.min(
      firstBreakpoint(z, rates, p.lower, p.upper, zero),
      firstBreakpoint(y, ray, p.rowLower, p.rowUpper, zero),
    );
    if (step === Infinity) return task.referee.offerFarkasRay(ray);
    combine(y, 1, y, step, ray);
    combine(z, 1, z, step, rates);
  }
  return false;
}
