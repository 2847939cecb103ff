// The generalized Jacobian of a projection: the orthogonal projector onto the directions along which every
// active constraint stays active. Theorem 1 of Li, Sun and Toh, "On the efficient computation of a generalized
// Jacobian of the projector over the Birkhoff polytope".
import { detached, zeros } from '../../lib/allocate.js';
import { isList, readVector } from '../../lib/check.js';
import { times } from '../../lib/csc.js';
import { FREE } from '../../lib/dual-search.js';
import { invalidInput } from '../../lib/errors.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { withKernels } from '../../lib/runtime.js';
import { type Scope, withScope } from '../../lib/scope.js';
import { type Vector, normInf } from '../../lib/vector.js';
import type { Settings } from '../core/options.js';
import type { Status } from '../core/result.js';
import { type FaceParameters, createFaceSystem } from './face-system.js';
import { type Polyhedron, scalePolyhedron, unitRowScale } from './polyhedron.js';

/** Several directions in one call share a factorization. */
export interface Jacobian {
  (direction: ArrayLike<number>): Float64Array;
  (directions: readonly ArrayLike<number>[]): Float64Array[];
}

type JacobianSettings = Settings<string, FaceParameters>;

const ACTIVE = FREE + 1;
/** Active rows may be dependent, so their system is shifted. Each further pass removes most of that error. */
const SHIFT = 1e-13;
const MAX_PASSES = 30;
const REDUCTION = 1e-8;

function statesOf(values: Vector, lower: Vector, upper: Vector, slack: (k: number) => number): Int8Array {
  return Int8Array.from(values, (value, k) =>
    Math.min(value - lower[k], upper[k] - value) <= slack(k) ? ACTIVE : FREE,
  );
}

function faceProjector(
  scope: Scope,
  given: Polyhedron,
  x: Vector,
  settings: JacobianSettings,
): (v: Vector) => Vector {
  const { tolerance } = settings;
  const columns = statesOf(x, given.lower, given.upper, (j) => tolerance * Math.abs(x[j]));
  const fixed = (bound: Vector): Vector => bound.map((value, j) => (columns[j] === FREE ? value : 0));
  const p = scalePolyhedron(
    given,
    unitRowScale({ ...given, lower: fixed(given.lower), upper: fixed(given.upper) }),
  );
  const floor = Math.min(1, normInf(x));
  const [sizes, r, step] = [zeros(p.A.rows), zeros(p.A.rows), zeros(x.length)];
  const rows = statesOf(
    times(p.A, x, undefined, sizes),
    p.rowLower,
    p.rowUpper,
    (i) => tolerance * (sizes[i] + floor),
  );
  const A = new NativeMatrix(scope, p.A);
  const system = createFaceSystem(scope, A, settings.parameters);
  system.select(rows, columns, SHIFT);
  return (v) => {
    for (let j = 0; j < v.length; j++) if (columns[j] !== FREE) v[j] = 0;
    const rounding = Number.EPSILON * normInf(v);
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      A.multiply(r, v);
      system.solve(r, r, REDUCTION);
      A.multiplyTransposed(step, r);
      for (let j = 0; j < v.length; j++) v[j] -= columns[j] === FREE ? step[j] : (step[j] = 0);
      if (!(normInf(step) > 10 * rounding)) break;
    }
    return detached(v);
  };
}

/** Does no work until it is called, and keeps nothing between calls. */
export function projectionJacobian(
  p: Polyhedron,
  x: Vector,
  status: Status,
  settings: JacobianSettings,
): Jacobian {
  return ((given: unknown): Vector | Vector[] => {
    if (status === 'infeasible')
      throw invalidInput('The polyhedron is empty, so the projection has no Jacobian.');
    const isMany = isList(given) && isList(given[0]);
    const directions = isMany
      ? Array.from(given, (v, k) => readVector(v, `directions[${k}]`, x.length))
      : [readVector(given, 'direction', x.length)];
    const images = withKernels(settings.threads, Infinity, () =>
      withScope((scope) => directions.map(faceProjector(scope, p, x, settings))),
    );
    return isMany ? images : images[0];
  }) as Jacobian;
}
