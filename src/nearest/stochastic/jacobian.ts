import type { Margins } from '../../../lib/margins.js';
import { type Vector, normInf, scale } from '../../../lib/vector.js';
import { SupportSystem } from './support-system.js';

/** Keeps the solve bounded along the null vectors, one for each part of the support. */
const SHIFT = 1e-13;
const REDUCTION = 1e-12;

/**
 * The generalized Jacobian of the projection at a point that projects to X: the orthogonal projector onto the
 * matrices that vanish where X does and have zero margins. It lasts until the next sweep of `margins`.
 */
export class StochasticJacobian {
  private readonly system: SupportSystem;
  private readonly sums: Vector;
  private readonly multipliers: Vector;
  private X: Vector = new Float64Array(0);

  constructor(private readonly margins: Margins) {
    this.system = new SupportSystem(margins);
    [this.sums, this.multipliers] = [margins.vector(), margins.vector()];
  }

  moveTo(X: Vector): void {
    this.X = X;
    this.margins.sweep(this.sums, X, this.multipliers.fill(0));
    this.system.select(SHIFT);
  }

  /** out may be H. */
  apply(out: Vector, H: Vector, reduction = REDUCTION): void {
    const { margins, sums, multipliers, X } = this;
    margins.restrict(out, sums, H, multipliers.fill(0), X);
    const size = normInf(sums);
    if (!(size > 0)) return;
    scale(sums, 1 / size, sums);
    this.system.solve(multipliers, sums, reduction);
    scale(multipliers, -size, multipliers);
    margins.restrict(out, sums, out, multipliers, X);
  }
}
