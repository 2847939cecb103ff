// dualBB of Jiang, Liu and Wen, "Lp-norm regularization algorithms for optimization over permutation
// matrices". The paper has no safeguard; ours is a nonmonotone line search.
import { zeros } from '../../../lib/allocate.js';
import { type Vector, clip, scale, secantSums } from '../../../lib/vector.js';
import { ReferenceValue } from '../../iterative/reference-value.js';
import type { MarginDual } from './dual.js';
import type { DualMethod } from './newton.js';

/** The Hessian's eigenvalues are at most rows + cols. Where it has none along a step, the next is longer by this. */
const FLAT_GROWTH = 4;
const MAX_STEP = 1e6;
/** Steps without a new least error. The error of this method rises and falls by orders of magnitude. */
const PATIENCE = 2000;

export class DualBarzilaiBorwein implements DualMethod {
  private readonly direction: Vector;
  private readonly earlier: Vector;
  private readonly sums = zeros(4);

  constructor(private readonly dual: MarginDual) {
    [this.direction, this.earlier] = [dual.margins.vector(), dual.margins.vector()];
  }

  solve(goal: number, onStep: () => void): void {
    const { dual, direction, earlier } = this;
    const reference = new ReferenceValue();
    let step = 1 / direction.length;
    for (let k = 0, idle = 0, least = Infinity; dual.error > goal && idle < PATIENCE; k++) {
      onStep();
      earlier.set(dual.gradient);
      scale(direction, -1, earlier);
      const [taken, change] = dual.search(direction, step, reference.allowance(true));
      if (taken === 0) return;
      reference.record(change, taken === step);
      step = this.nextStep(taken, k % 2 === 0);
      idle = dual.error < least ? 0 : idle + 1;
      least = Math.min(least, dual.error);
    }
  }

  private nextStep(taken: number, isLong: boolean): number {
    const { dual, direction, sums } = this;
    secantSums(dual.gradient, this.earlier, direction, sums);
    const [changeSquared, , curvature, slope] = sums;
    const step = taken * (isLong ? (curvature - slope) / curvature : curvature / changeSquared);
    return clip(curvature > 0 ? step : FLAT_GROWTH * taken, 1 / direction.length, MAX_STEP);
  }
}
