// The second-order proximal update for a linear program: Algorithm 2 of Davis and Hager, "A sparse proximal
// implementation of the LP dual active set algorithm". It binds one constraint at a time.
import { zeros } from '../../lib/allocate.js';
import { maxStepInBox, stepInBox } from '../../lib/box.js';
import { AT_LOWER, AT_UPPER, FIXED, FREE } from '../../lib/dual-search.js';
import { dot, normInf } from '../../lib/vector.js';
import type { ProximalSteps } from './proximal-steps.js';

/** The objective counts as constant on a face once its projection is this small against c. */
const FLAT = 1e-10;

/** Moves x down the objective within its face until that is flat. Returns true if it has proved unboundedness. */
export function slideAlongFace(steps: ProximalSteps): boolean {
  const { x, projector, program, task } = steps;
  const p = projector.dual;
  const { A, rows, columns, activity } = p;
  const rates = zeros(rows.length);
  for (let moves = 0; moves < x.length + rows.length; moves++) {
    const d = steps.splitCost().rest.map((slope, j) => (columns[j] === FREE ? -slope : 0));
    if (!(normInf(d) > FLAT * normInf(program.c))) break;
    task.monitor.iterate('second-order', normInf(d), dot(program.c, x));
    A.multiply(rates, d);
    A.multiply(activity, x);
    let [step, blocker] = [maxStepInBox(p, x, d), -1];
    for (let i = 0; i < rows.length; i++) {
      const room = ((rates[i] > 0 ? p.rowUpper[i] : p.rowLower[i]) - activity[i]) / rates[i];
      if (rows[i] === FREE && rates[i] !== 0 && room < step) [step, blocker] = [Math.max(room, 0), i];
    }
    if (step === Infinity) return task.referee.offerDirection(d);
    stepInBox(p, x, x, step, d);
    if (blocker >= 0) rows[blocker] = rates[blocker] > 0 ? AT_UPPER : AT_LOWER;
    for (let j = 0; j < x.length; j++)
      if (d[j] !== 0 && x[j] === (d[j] > 0 ? p.upper[j] : p.lower[j])) columns[j] = FIXED;
  }
  return false;
}
