import { zeros } from '../../lib/allocate.js';
import { type Vector, combine, combineDot, dot, scale } from '../../lib/vector.js';
import type { LinearMap } from './conjugate-gradient.js';

/** Refinement ends after this many steps in a row that each leave most of the residual. */
const MAX_SLOW_STEPS = 2;
const SLOW = 0.7;

/**
 * Iterative refinement in which each correction minimizes the residual (generalized conjugate residuals).
 * It never diverges, and removes the few large errors that regularizing a factor causes in as many steps.
 */
export class Refinement {
  private readonly residual: Vector;
  /** Corrections, and their orthonormal images. */
  private readonly steps: { z: Vector; image: Vector }[] = [];

  constructor(private readonly size: number) {
    this.residual = zeros(size);
  }

  /** Solves M x = b until the residual's norm is below `goal`, and returns that norm. */
  solve(
    x: Vector,
    b: Vector,
    multiply: LinearMap,
    approximate: LinearMap,
    goal: number,
    maxSteps: number,
  ): number {
    const { residual, steps } = this;
    approximate(x, b);
    multiply(residual, x);
    let norm = Math.sqrt(combineDot(residual, 1, b, -1, residual, residual));
    for (let k = 0, slow = 0; k < maxSteps && norm > goal && slow < MAX_SLOW_STEPS; k++) {
      const { z, image } = (steps[k] ??= { z: zeros(this.size), image: zeros(this.size) });
      approximate(z, residual);
      multiply(image, z);
      for (let earlier = 0; earlier < k; earlier++) {
        const overlap = dot(image, steps[earlier].image);
        combine(image, 1, image, -overlap, steps[earlier].image);
        combine(z, 1, z, -overlap, steps[earlier].z);
      }
      const inverse = 1 / Math.sqrt(dot(image, image));
      if (!(inverse > 0 && inverse < Infinity)) break;
      scale(image, inverse, image);
      scale(z, inverse, z);
      const length = dot(image, residual);
      combine(x, 1, x, length, z);
      const last = norm;
      norm = Math.sqrt(combineDot(residual, 1, residual, -length, image, residual));
      slow = norm > SLOW * last ? slow + 1 : 0;
    }
    return norm;
  }
}
