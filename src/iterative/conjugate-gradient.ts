import { zeros } from '../../lib/allocate.js';
import { type Vector, combine, combineDot, dot } from '../../lib/vector.js';

/** out = M v */
export type LinearMap = (out: Vector, v: Vector) => void;

/** Preconditioned conjugate gradients for positive semidefinite systems of one size. */
export class ConjugateGradient {
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly work: Vector;

  constructor(size: number) {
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
    const { residual, direction, work } = this;
    residual.set(b);
    x.fill(0);
    direction.fill(0);
    let squared = dot(residual, residual);
    const goal = reduction ** 2 * squared;
    let steps = 0;
    for (let previous = Infinity; steps < maxSteps && squared > goal; steps++) {
      precondition(work, residual);
      const fit = dot(residual, work);
      combine(direction, 1, work, fit / previous, direction);
      multiply(work, direction);
      const step = fit / dot(direction, work);
      if (!(step > 0 && step < Infinity)) break;
      combine(x, 1, x, step, direction);
      squared = combineDot(residual, 1, residual, -step, work, residual);
      previous = fit;
    }
    return steps;
  }
}
