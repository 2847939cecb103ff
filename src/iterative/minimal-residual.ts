import { copyOf, zeros } from '../../lib/allocate.js';
import { type Vector, combine, dot } from '../../lib/vector.js';
import type { LinearMap } from './conjugate-gradient.js';

/** MINRES for a positive definite M, in the form of conjugate residuals. `isSmall` judges the residual b - M x. */
export function minimalResidual(
  b: Vector,
  multiply: LinearMap,
  isSmall: (residual: Vector) => boolean,
  maxSteps: number,
): Vector {
  const residual = copyOf(b);
  const [x, image, direction, directionImage] = [0, 1, 2, 3].map(() => zeros(b.length));
  for (let steps = 0, previous = Infinity; steps < maxSteps && !isSmall(residual); steps++) {
    multiply(image, residual);
    const fit = dot(residual, image);
    combine(direction, 1, residual, fit / previous, direction);
    combine(directionImage, 1, image, fit / previous, directionImage);
    const step = fit / dot(directionImage, directionImage);
    if (!(step > 0 && step < Infinity)) break;
    combine(x, 1, x, step, direction);
    combine(residual, 1, residual, -step, directionImage);
    previous = fit;
  }
  return x;
}
