// Negative curvature off the face, through constraints that are active but have no multiplier. To decide
// whether there is any is NP-hard, so this is a search: power iteration, projected onto the feasible set.
import { zeros } from '../../../lib/allocate.js';
import { combine, dot, normInf, scale } from '../../../lib/vector.js';
import { randomDirection } from '../../iterative/lanczos.js';
import type { FaceStep } from '../face-method.js';
import type { Line } from '../line.js';
import type { ReducedHessian } from './reduced-hessian.js';

/** The length of trial steps, as a share of x. Constraints that hold against so small a push count as firm. */
const REACH = 1e-3;
const POWER_STEPS = 30;
/** A step of which less than this share leaves the face lies in it. */
const OFF_FACE = 1e-6;

/** Sets the line's direction to a short feasible step that curves down, and returns the function that takes it. */
export function curvatureInCone(
  line: Line,
  hessian: ReducedHessian,
  least: number,
): (() => FaceStep) | undefined {
  const { current, direction: d, region } = line;
  if (current.activeCount === 0) return undefined;
  const [product, push] = [zeros(d.length), zeros(d.length)];
  const reach = REACH * Math.max(1, normInf(current.x));
  const random = randomDirection(d.length);
  hessian.curvature(random, product);
  let size = Math.sqrt(dot(product, product) / dot(random, random));
  if (!(size > 0)) return undefined;

  /** d = P(x + d - (g + H d) / size) - x: gradient projection on the quadratic model. */
  const project = (): void => {
    combine(push, 1, current.g, 1, product);
    combine(push, 1, push, -2 * size, d);
    region.projectStep(d, { ...current, g: push }, 1 / (2 * size), false);
  };
  const leavesFace = (): boolean => {
    push.set(d);
    hessian.restrict(push);
    combine(push, 1, push, -1, d);
    return normInf(push) > OFF_FACE * reach;
  };

  const duals = region.rowDuals();
  for (const sign of [1, -1]) {
    scale(d, (sign * reach) / normInf(random), random);
    product.fill(0);
    for (let steps = 0; steps < POWER_STEPS; steps++) {
      project();
      if (!leavesFace()) break;
      const [slope, bend, squared] = [dot(current.g, d), hessian.curvature(d, product), dot(d, d)];
      size = Math.max(size, Math.sqrt(dot(product, product) / squared));
      if (bend < -least * Math.min(1, size) * squared && slope + bend / 2 < 0) return () => take(line, slope);
      for (const vector of [product, d]) scale(vector, reach / normInf(d), vector);
    }
  }
  region.startFrom?.(duals);
  return undefined;
}

function take(line: Line, slope: number): FaceStep {
  line.aim(slope);
  line.probe(1);
  if (!(line.change < 0)) return 'failed';
  line.accept('projection');
  return 'boundary';
}
