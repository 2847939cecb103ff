// The loop of every semismooth Newton method here. A model supplies the linear algebra and the line search.

/** A convex function with a semismooth gradient, at a point that the model keeps. */
export interface NewtonModel {
  /** The size of the gradient, relative to the problem. */
  readonly error: number;
  readonly isDone: boolean;
  /** Finds a Newton direction. An iterative solver stops once its residual has shrunk by `forcing`. */
  findDirection(forcing: number): void;
  /** Moves along that direction. Returns whether the function fell. */
  search(): boolean;
}

/** Tying the forcing term to a power of the error gives superlinear convergence. */
const MAX_FORCING = 0.05;
const FORCING_POWER = 0.5;

/** Returns the steps taken. It gives up after `patience` steps that bring no new least error. */
export function semismoothNewton(model: NewtonModel, patience: number, onStep: () => void): number {
  let steps = 0;
  for (let idle = 0, least = Infinity; !model.isDone && idle < patience; steps++) {
    onStep();
    model.findDirection(Math.min(MAX_FORCING, model.error ** FORCING_POWER));
    if (!model.search()) break;
    idle = model.error < 0.99 * least ? 0 : idle + 1;
    if (idle === 0) least = model.error;
  }
  return steps;
}
