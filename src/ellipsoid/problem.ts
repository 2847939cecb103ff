// The problem as users give it, and its checked form.
import { zeros } from '../../lib/allocate.js';
import { readVector } from '../../lib/check.js';
import { readDenseSymmetric, readSquare } from '../../lib/dense-input.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import { requireMemory } from '../../lib/memory.js';
import { symmetricTimes } from '../../lib/flat-matrix.js';
import { type Vector, dot, normInf, scale } from '../../lib/vector.js';
import { checkFields, readNumber, readSense } from '../core/fields.js';
import { Quadric } from './quadric.js';

/** (x - center)'A (x - center) <= radius^2. By default the center is 0, A is the identity and the radius is 1. */
export interface EllipsoidConstraint {
  readonly center?: ArrayLike<number>;
  readonly A?: MatrixLike;
  readonly radius?: number;
}

/** x'Q x / 2 + c'x + offset over the points that lie in all the ellipsoids. Q need not be definite. */
export interface EllipsoidProblem {
  readonly Q?: MatrixLike;
  readonly c?: ArrayLike<number>;
  readonly offset?: number;
  readonly sense?: 'minimize' | 'maximize';
  readonly ellipsoids: readonly EllipsoidConstraint[];
}

export interface CheckedEllipsoid {
  readonly center: Vector;
  readonly A: Vector;
  readonly radius: number;
}

/** The user's data, with the objective times `sign`. */
export interface EllipsoidProgram {
  readonly n: number;
  readonly sign: number;
  readonly objective: Quadric;
  readonly ellipsoids: readonly CheckedEllipsoid[];
}

/** Products of three or four of the numbers must stay in range. */
export const MAX_MAGNITUDE = 1e60;
const LINEAR_FIELDS = ['A', 'lower', 'upper', 'rowLower', 'rowUpper'];

function inRange(values: Vector, field: string): Vector {
  if (normInf(values) <= MAX_MAGNITUDE) return values;
  throw invalidInput(`${field} has an entry of magnitude ${normInf(values)}; the limit is ${MAX_MAGNITUDE}.`);
}

/** The matrices of order n that a solve holds, and how many more for each ellipsoid. */
const [COPIES, COPIES_EACH] = [17, 5];

function requireRoom(n: number, count: number): void {
  const entries = (COPIES + COPIES_EACH * count) * n * n + 2 * count * count;
  requireMemory(8 * entries, `A problem of ${n} variables and ${count} ellipsoids`);
}

const readSymmetric = (value: unknown, field: string, n?: number): Vector =>
  inRange(readDenseSymmetric(value, field, n).data, field);

function identity(n: number): Vector {
  const out = zeros(n * n);
  for (let k = 0; k < out.length; k += n + 1) out[k] = 1;
  return out;
}

function readEllipsoid(given: unknown, field: string, n: number): CheckedEllipsoid {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw invalidInput(`${field} must be an object with center, A or radius, not ${describe(given)}.`);
  const { center, A, radius, ...others } = given as Record<string, unknown>;
  const [stray] = Object.keys(others);
  if (stray) throw invalidInput(`${field} has no field ${stray}. Its fields are center, A and radius.`);
  const length = readNumber(radius, `${field}.radius`, 1);
  if (!(length >= 1 / MAX_MAGNITUDE && length <= MAX_MAGNITUDE))
    throw invalidInput(
      `${field}.radius must be from ${1 / MAX_MAGNITUDE} to ${MAX_MAGNITUDE}, not ${length}.`,
    );
  return {
    center:
      center === undefined ? zeros(n) : inRange(readVector(center, `${field}.center`, n), `${field}.center`),
    A: A === undefined ? identity(n) : readSymmetric(A, `${field}.A`, n),
    radius: length,
  };
}

export function readEllipsoidProgram(problem: unknown): EllipsoidProgram {
  const fields = checkFields(problem, ['Q', 'c', 'offset', 'sense', 'ellipsoids']);
  const linear = LINEAR_FIELDS.find((name) => fields[name] !== undefined);
  if (linear) throw invalidInput(`This problem has no field ${linear}. Its only constraints are ellipsoids.`);
  const { ellipsoids } = fields;
  if (!Array.isArray(ellipsoids) || ellipsoids.length === 0)
    throw invalidInput(
      `ellipsoids must be an array of at least one ellipsoid, not ${Array.isArray(ellipsoids) ? 'empty' : describe(ellipsoids)}.`,
    );
  const sign = readSense(fields.sense);
  const c = fields.c === undefined ? undefined : inRange(readVector(fields.c, 'c'), 'c');
  const n = c?.length ?? (fields.Q === undefined ? 0 : readSquare(fields.Q, 'Q', undefined, COPIES).cols);
  requireRoom(n, ellipsoids.length);
  const Q = fields.Q === undefined ? undefined : readSymmetric(fields.Q, 'Q', n);
  if (n === 0) throw invalidInput('The problem needs Q or c, with at least one variable.');
  const signed = (values: Vector): Vector => {
    const out = zeros(values.length);
    scale(out, sign, values);
    return out;
  };
  return {
    n,
    sign,
    objective: new Quadric(
      signed(Q ?? zeros(n * n)),
      signed(c ?? zeros(n)),
      sign * readNumber(fields.offset, 'offset', 0),
      0,
    ),
    ellipsoids: Array.from(ellipsoids, (given, k) => readEllipsoid(given, `ellipsoids[${k}]`, n)),
  };
}

/** By how much x is outside the ellipsoids, as a share of the squared radius. */
export function violationOf({ ellipsoids }: EllipsoidProgram, x: Vector): number {
  return ellipsoids.reduce((most, { center, A, radius }) => {
    const d = x.map((value, i) => (value - center[i]) / radius);
    return Math.max(most, dot(d, symmetricTimes(A, d)) - 1);
  }, 0);
}
