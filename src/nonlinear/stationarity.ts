// First-order optimality of a general function, measured on the user's data.
import { detached } from '../../lib/allocate.js';
import { times, transposeTimes } from '../../lib/csc.js';
import { type Vector, clip, normInf } from '../../lib/vector.js';
import type { Result } from '../core/result.js';
import { type Polyhedron, rowMaxima, sideOf } from '../polyhedron/polyhedron.js';
import { admissibleRowDuals, rowViolations } from '../polyhedron/residuals.js';

export interface Stationarity extends Pick<
  Result,
  'objective' | 'x' | 'rowDuals' | 'boundDuals' | 'residuals'
> {
  readonly error: number;
}

/**
 * With the multipliers y of the projection P(x - g), that projection is clip(x - g + A'y). So the step to it is
 * recomputed here from y, and counts only as far as it is feasible and complementary to y.
 * `noise` is the uncertainty of g.
 */
export function measureStationarity(
  p: Polyhedron,
  x: Vector,
  value: number,
  g: Vector,
  proposed: Vector,
  noise: number,
): Stationarity {
  const rowDuals = admissibleRowDuals(p, proposed);
  const boundDuals = transposeTimes(p.A, rowDuals);
  let [dual, complementarity] = [0, 0];
  for (let j = 0; j < x.length; j++) {
    const reduced = g[j] - boundDuals[j];
    const step = clip(-reduced, p.lower[j] - x[j], p.upper[j] - x[j]);
    dual = Math.max(dual, Math.abs(step));
    boundDuals[j] = step === -reduced ? 0 : reduced;
    complementarity += Math.abs(boundDuals[j] * step);
  }
  const units = rowMaxima(p.A);
  const sizes = new Float64Array(p.A.rows);
  let slackness = 0;
  times(p.A, x, undefined, sizes).forEach((activity, i) => {
    if (rowDuals[i] === 0) return;
    const slack = Math.abs(activity - sideOf(rowDuals[i], p.rowLower[i], p.rowUpper[i]));
    complementarity += Math.abs(rowDuals[i]) * slack;
    slackness = Math.max(
      slackness,
      Math.min(Math.abs(rowDuals[i]) * units[i], slack / (units[i] + sizes[i])) || 0,
    );
  });
  const [primal, violation] = rowViolations(p, x, units);
  const error = Math.max(dual + noise, violation, slackness);
  return {
    objective: value,
    x: x.slice(),
    rowDuals: detached(rowDuals),
    boundDuals: detached(boundDuals),
    residuals: { primal, dual, gap: complementarity / (1 + Math.abs(value)) },
    error: Number.isFinite(error + value + normInf(x) + normInf(rowDuals)) ? error : Infinity,
  };
}
