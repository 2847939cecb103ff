import type { Box } from '../../lib/box.js';
import { type Csc, diagonalOf } from '../../lib/csc.js';
import { Ldl } from '../../lib/ldl.js';
import { withScope } from '../../lib/scope.js';

/** A semidefinite matrix whose entries were rounded stays definite when its diagonal grows by this share. */
const ROUNDING_ALLOWANCE = 1e-9;

/** Whether Q is positive semidefinite over the variables that the box does not fix. */
export function isConvex(Q: Csc, box?: Box): boolean {
  const moves = (j: number): boolean => !box || box.lower[j] !== box.upper[j];
  const diagonal = diagonalOf(Q);
  let isDominant = true;
  for (let j = 0; j < Q.cols; j++) {
    if (!moves(j)) continue;
    let others = 0;
    for (let p = Q.columnStarts[j]; p < Q.columnStarts[j + 1]; p++) {
      const i = Q.rowIndices[p];
      if (i !== j && moves(i)) others += Math.abs(Q.values[p]);
    }
    if (diagonal[j] < 0 || (diagonal[j] === 0 && others > 0)) return false;
    isDominant &&= others <= diagonal[j];
  }
  return (
    isDominant ||
    withScope((scope) => {
      const values = Q.values.slice();
      for (let j = 0; j < Q.cols; j++) {
        for (let p = Q.columnStarts[j]; p < Q.columnStarts[j + 1]; p++)
          if (Q.rowIndices[p] === j) values[p] *= 1 + ROUNDING_ALLOWANCE;
      }
      const ldl = new Ldl(scope, { base: { ...Q, values } });
      for (let j = 0; j < Q.cols; j++) ldl.signs[j] = Number(diagonal[j] > 0 && moves(j));
      return ldl.factor() < 0;
    })
  );
}
