// The three-block sweep of Sun, Toh and Yang for many inequalities. Their duals take one projected gradient step,
// so no system in them is solved. To leave three blocks, Z gets a free copy, tied to it by TIE (Z - copy) = 0.
import { zeros } from '../../../lib/allocate.js';
import { clip, combine, gather } from '../../../lib/vector.js';
import { symmetricSweep } from '../../iterative/gauss-seidel.js';
import { operatorNorm } from '../../iterative/lanczos.js';
import { gramProduct } from '../normal-equations.js';
import type { Sweep } from './admm.js';
import type { LagrangianState } from './state.js';
import { allowedResidual, moveRows, rowDescent, rowSet, rowStep } from './steps.js';

/** The paper adapts it between 3 and 6. */
const TIE = 3;

/** The step also sets the slacks so that the projection onto the cone leaves them alone. */
function inequalityStep(state: LagrangianState): () => void {
  const { form, X, y, S, R } = state;
  const { slackWeight: weight, intervals, layout } = form;
  const set = rowSet(form, 'inequalities');
  const count = set.rows.length;
  const largest = operatorNorm(count, gramProduct(state.scope, set.map, layout.length));
  const bound = Math.max(largest - weight ** 2, 0.01 * largest);
  const [change, duals] = [zeros(count), zeros(count)];
  return () => {
    const { sigma } = state;
    rowDescent(change, state, set);
    gather(y, set.rows, duals);
    for (let k = 0, at = layout.length - count, i = at - form.coneEnd; k < count; k++, at++, i++) {
      const aim = weight * (X[at] + sigma * R[at]) - sigma * (change[k] + bound * duals[k]);
      const slack = clip(aim / weight, intervals.lower[i], intervals.upper[i]);
      const dual = (weight * slack - aim) / (sigma * bound);
      change[k] = dual - duals[k];
      state.x[at] = X[at] = slack;
      S[at] = weight * dual;
    }
    moveRows(state, set, change);
    R.fill(0, layout.length - count);
  };
}

export function linearizedSweep(state: LagrangianState): Sweep {
  const { form, X, R, Z, work } = state;
  const inequalities = inequalityStep(state);
  const set = rowSet(form, 'equalities');
  if (!form.box || !Z) {
    const equalities = rowStep(state, set);
    const run = (step: number): void => {
      state.stepInCone();
      symmetricSweep(inequalities, [equalities]);
      combine(X, 1, X, step * state.sigma, R);
    };
    return { run, dual: [state.S] };
  }

  const { lower, upper } = form.box;
  const [tied, stiffness] = [form.layout.length - form.inequalities.length, TIE ** 2];
  const [ahead, multiplier] = [zeros(R.length), X.slice().fill(0, tied)]; // The copy less Z, and the tie's multiplier.
  const [rhs, change] = [zeros(set.rows.length), zeros(set.rows.length)];
  const system = state.normalEquationsOf(set.map);
  const stepInBox = (): void => {
    const weight = state.sigma * stiffness;
    state.boxSupport = 0;
    for (let i = 0; i < lower.length; i++) {
      const copy = Z[i] + ahead[i];
      const aim = multiplier[i] - weight * copy;
      const inside = clip(aim, lower[i], upper[i]);
      Z[i] = (inside - aim) / weight;
      ahead[i] = copy - Z[i];
      state.boxSupport += Z[i] * inside;
    }
  };
  /** Minimizes over the equalities' duals and the copy together. */
  const equalitiesAndCopy = (): void => {
    const { sigma } = state;
    const pull = (i: number): number => multiplier[i] / sigma - stiffness * ahead[i];
    for (let i = 0; i < work.length; i++) work[i] = X[i] / sigma + R[i] + pull(i) / stiffness;
    set.map.apply(rhs, work);
    combine(rhs, (1 + 1 / stiffness) / sigma, set.b, -1, rhs);
    system.solve(change, rhs, allowedResidual(state));
    moveRows(state, set, change);
    for (let i = 0; i < tied; i++) {
      const move = (pull(i) - X[i] / sigma - R[i]) / (1 + stiffness);
      ahead[i] += move;
      R[i] += move;
    }
  };
  const run = (step: number): void => {
    combine(R, 1, R, 1, ahead);
    state.stepInCone();
    stepInBox();
    symmetricSweep(inequalities, [equalitiesAndCopy]);
    combine(X, 1, X, step * state.sigma, R);
    combine(multiplier, 1, multiplier, -step * state.sigma * stiffness, ahead);
    combine(R, 1, R, -1, ahead);
  };
  return { run, primal: [multiplier], dual: [state.S, Z, ahead] };
}
