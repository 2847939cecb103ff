// SpaRSA on the dual of a projection: Algorithm 2.1 of Hager and Zhang, "Projection onto a polyhedron that
// exploits sparsity", which gives no values for its constants.
import { zeros } from '../../lib/allocate.js';
import { type Vector, clip, combine } from '../../lib/vector.js';
import { ReferenceValue } from '../iterative/reference-value.js';
import { sideOf } from './polyhedron.js';
import type { ProjectionDual } from './projection-dual.js';

const SUFFICIENT_GAIN = 1e-4;
const BACKTRACK_FACTOR = 4;
/** Rows have unit length, so the dual's curvature is rarely far from 1. */
const MIN_CURVATURE = 1e-8;
const MAX_CURVATURE = 1e10;

export class Sparsa {
  private readonly reference = new ReferenceValue();
  private readonly move: Vector;
  private readonly columnMove: Vector;
  /** The reciprocal of the step length. */
  private curvature = 1;
  // Of the last trial: |move|^2, and the product of the changes in x and z.
  private squaredMove = 0;
  private bend = 0;

  constructor(private readonly dual: ProjectionDual) {
    this.move = zeros(dual.A.rows);
    this.columnMove = zeros(dual.A.cols);
  }

  /** Call when something else has moved the multipliers. The next step then cannot lose ground. */
  restart(): void {
    this.reference.restart();
    this.curvature = 1;
  }

  /** One step from a measured point to a measured point. */
  step(): void {
    const { dual, reference } = this;
    for (let tries = 0; this.curvature < MAX_CURVATURE; tries++, this.curvature *= BACKTRACK_FACTOR) {
      const gain = this.proposeMove() - this.columnLoss();
      if (!(gain + reference.allowance(true) >= (SUFFICIENT_GAIN * this.curvature * this.squaredMove) / 2))
        continue;
      combine(dual.multipliers, 1, dual.multipliers, 1, this.move);
      combine(dual.z, 1, dual.z, 1, this.columnMove);
      reference.record(-gain, tries === 0);
      if (this.squaredMove > 0) this.curvature = Math.max(MIN_CURVATURE, this.bend / this.squaredMove);
      return dual.measure();
    }
  }

  /** Sets the proximal gradient move, and returns what the dual would gain if x stayed as it is. */
  private proposeMove(): number {
    const { multipliers, rowLower, rowUpper, activity } = this.dual;
    const step = 1 / this.curvature;
    let [gain, squared] = [0, 0];
    for (let i = 0; i < multipliers.length; i++) {
      const old = multipliers[i];
      const below = rowLower[i] - activity[i];
      const above = rowUpper[i] - activity[i];
      const move = (this.move[i] = clip(-old, step * below, step * above));
      const [was, now] = [sideOf(old, below, above), sideOf(old + move, below, above)];
      gain += move * now + old * (now - was);
      squared += move * move;
    }
    this.squaredMove = squared;
    return gain;
  }

  /** What the dual loses because x follows the move. Summing differences keeps its digits near the optimum. */
  private columnLoss(): number {
    const { A, z, x, lower, upper } = this.dual;
    const { columnMove } = this;
    A.multiplyTransposed(columnMove, this.move);
    let [loss, bend] = [0, 0];
    for (let j = 0; j < z.length; j++) {
      const moved = z[j] + columnMove[j];
      const change = clip(moved, lower[j], upper[j]) - x[j];
      loss += change * (moved - x[j] - change / 2);
      bend += change * columnMove[j];
    }
    this.bend = bend;
    return loss;
  }
}
