import { zeros } from '../../lib/allocate.js';
import { type Vector, combine, combineDot, dot } from '../../lib/vector.js';

/** out = M v */
export type LinearMap = (out: Vector, v: Vector) => void;

/** Preconditioned conjugate gradients for positive semidefinite systems of one size. */
export class ConjugateGradient {
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly work: Vector;

  /** The operator must be self-adjoint in `inner`. */
  constructor(
    size: number,
    private readonly inner = dot,
  ) {
    this.residual = zeros(size);
    this.direction = zeros(size);
    this.work = zeros(size);
  }

  /** Solves M x = b from x = 0, until the residual has shrunk by `reduction`. Returns the steps taken. */
  solve(
    x: Vector,
    b: Vector,
    multiply: LinearMap,
    precondition: LinearMap,
    reduction: number,
    maxSteps: number,
  ): number {
    const { residual, direction, work, inner } = this;
    residual.set(b);
    x.fill(0);
    direction.fill(0);
    let squared = inner(residual, residual);
    const goal = reduction ** 2 * squared;
    let steps = 0;
    for (let previous = Infinity; steps < maxSteps && squared > goal; steps++) {
      precondition(work, residual);
      const fit = inner(residual, work);
      combine(direction, 1, work, fit / previous, direction);
      multiply(work, direction);
      const step = fit / inner(direction, work);
      if (!(step > 0 && step < Infinity)) break;
      combine(x, 1, x, step, direction);
      squared = combineDot(residual, 1, residual, -step, work, residual);
      if (inner !== dot) squared = inner(residual, residual);
      previous = fit;
    }
    return steps;
  }
}
