// EBL of Hager and Phan, "An ellipsoidal branch and bound algorithm for global optimization". On an ellipsoid,
// the best affine underestimate of -|x|^2 makes the objective at least the convex function
//   f(x) + sigma (|x - center|^2 - major semi-axis^2).
import { type Vector, dot } from '../../lib/vector.js';
import type { Region } from './branch-and-bound.js';
import { enter, minimizeConvex } from './convex.js';
import type { Progress } from './progress.js';
import { type Ellipsoid, Quadric, constraintOf, majorSquare } from './quadric.js';

/** Thin ellipsoids take many steps. The root gets more of them, since every region inherits its bound. */
const [MAX_STEPS, MAX_ROOT_STEPS] = [500, 10000];
/** Against the root's 1. */
const MIN_AXIS = 1e-7;

/**
 * The least ellipsoids that hold the two halves across the major axis. Such a cut keeps the axes' directions,
 * so all regions share the root's, and none needs the paper's power method.
 */
export function bisect(ellipsoid: Ellipsoid): Ellipsoid[] {
  const { center, axes } = ellipsoid;
  const [n, major] = [center.length, majorSquare(ellipsoid)];
  const k = ellipsoid.squares.indexOf(major);
  const squares = ellipsoid.squares.map(
    (square, other) => (square * n ** 2) / (other === k ? (n + 1) ** 2 : n ** 2 - 1),
  );
  const shift = Math.sqrt(major) / (n + 1);
  return [-shift, shift].map((step) => ({
    center: center.map((entry, i) => entry + step * axes.data[i + k * n]),
    axes,
    squares,
  }));
}

function minorantOn(ellipsoid: Ellipsoid, { frame }: Progress): Quadric {
  const [{ H, g, uncertainty }, sigma, { center }] = [frame.objective, frame.convexifier, ellipsoid];
  const constant = sigma * (dot(center, center) - majorSquare(ellipsoid));
  return new Quadric(
    H.map((entry) => entry + 2 * sigma),
    g.map((entry, i) => entry - 2 * sigma * center[i]),
    constant,
    uncertainty,
  );
}

/** Also returns a feasible point in or near the ellipsoid. */
function boundOn(ellipsoid: Ellipsoid, progress: Progress, start: Vector): { bound: number; x: Vector } {
  const { frame, lagrangian } = progress;
  let { constraints } = frame;
  if (ellipsoid !== frame.root) {
    const own = constraintOf(ellipsoid);
    const entry = enter(lagrangian, own, constraints, start, MAX_STEPS);
    if (entry.value > 0) return { bound: entry.bound > 0 ? Infinity : -Infinity, x: entry.x };
    [constraints, start] = [[...constraints, own], entry.x];
  }
  const answer = minimizeConvex(lagrangian, minorantOn(ellipsoid, progress), constraints, start, {
    gap: (value) => progress.precisionAt(value),
    isEnough: ({ bound }) => bound >= progress.cutoff,
    maxSteps: ellipsoid === frame.root ? MAX_ROOT_STEPS : MAX_STEPS,
  });
  if (answer.bound < progress.cutoff) progress.searchFrom(answer.x);
  return answer;
}

/** A child keeps its parent's bound, since what it holds beyond its parent belongs to other regions. */
export function ellipsoidRegion(
  progress: Progress,
  ellipsoid = progress.frame.root,
  start = progress.x,
  inherited = -Infinity,
): Region {
  const { x, bound: own } = boundOn(ellipsoid, progress, start);
  const bound = Math.max(own, inherited);
  const split = (): Region[] | undefined =>
    majorSquare(ellipsoid) < MIN_AXIS ** 2
      ? undefined
      : bisect(ellipsoid).map((half) => ellipsoidRegion(progress, half, x, bound));
  return { bound, split };
}
