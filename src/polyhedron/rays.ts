// Makes an approximate ray exact. A method's ray leaves small sums where a proof needs zeros.
import { zeros } from '../../lib/allocate.js';
import { type Csc, placesOf, scaled, submatrix, times, transposeTimes } from '../../lib/csc.js';
import { withScope } from '../../lib/scope.js';
import { type Vector, filled, gather, indicesWhere, normInf } from '../../lib/vector.js';
import { analyzeAugmented } from './augmented.js';

/**
 * A sum counts as zero when it is this small against its terms. The test does not depend on the units of
 * rows or variables, so large or small coefficients cannot fake a proof.
 */
export const CANCELLATION = 1e-12;
/** A sum this small against its terms is meant to be zero, and is held there. */
const NEAR_ZERO = 1e-7;
/** An entry that a correction shrinks below this share of itself was noise. */
const VANISHED = 1e-3;
const SHIFT = 1e-11;
/** The shift hides entries that are small but not negligible from a correction, so they are first left out. */
const NOISE_SHARES = [1e-5, 0];
const MAX_CORRECTIONS = 12;
const MAX_FACTOR_SIZE = 5e7;

/** The vectors v for which each entry of M v is zero or has an open sign. */
export interface Cone {
  readonly M: Csc;
  isOpen(row: number, sign: number): boolean;
}

/** Makes the held sums zero by the least relative change of the ray, which keeps its signs. */
function correct(M: Csc, ray: Vector, held: Int32Array, sums: Vector, sizes: Vector): void {
  const support = indicesWhere(ray.length, (j) => ray[j] !== 0);
  const inverseSizes = gather(sizes, held).map((size) => 1 / size);
  const G = scaled(
    submatrix(M, placesOf(held, M.rows), held.length, support),
    inverseSizes,
    gather(ray, support),
  );
  withScope((scope) => {
    const { ldl } = analyzeAugmented(scope, G, 1);
    if (ldl.nonzeros > MAX_FACTOR_SIZE) return;
    ldl.weights.fill(1);
    ldl.shift.fill(-1).fill(SHIFT, 0, held.length);
    ldl.factor();
    const u = zeros(ldl.signs.length);
    held.forEach((row, k) => (u[k] = sums[row] * inverseSizes[k]));
    ldl.solve(u, u);
    const changes = transposeTimes(G, u.subarray(0, G.rows));
    changes.forEach((change, k) => (ray[support[k]] *= 1 - change > VANISHED ? 1 - change : 0));
  });
}

function moveIntoCone(cone: Cone, ray: Vector, isUseful: (ray: Vector) => boolean): Vector | undefined {
  const { M } = cone;
  const [sums, sizes, isHeld] = [zeros(M.rows), zeros(M.rows), new Uint8Array(M.rows)];
  for (let round = 0; round <= MAX_CORRECTIONS; round++) {
    const norm = normInf(ray);
    for (let j = 0; j < ray.length; j++) ray[j] /= norm;
    if (!(norm > 0) || !isUseful(ray)) return undefined;
    times(M, ray, sums, sizes);
    let isMember = true;
    for (let i = 0; i < M.rows; i++) {
      const isBlocked = !cone.isOpen(i, sums[i]);
      isMember &&= !isBlocked || Math.abs(sums[i]) <= CANCELLATION * sizes[i];
      if (isBlocked || (Math.abs(sums[i]) <= NEAR_ZERO * sizes[i] && !cone.isOpen(i, -sums[i])))
        isHeld[i] = 1;
    }
    if (isMember) return ray;
    correct(
      M,
      ray,
      indicesWhere(M.rows, (i) => isHeld[i] === 1 && sizes[i] > 0),
      sums,
      sizes,
    );
  }
  return undefined;
}

/** A member of the cone near the ray, with a largest entry of 1, as long as `isUseful` keeps holding. */
export function purify(cone: Cone, proposed: Vector, isUseful: (ray: Vector) => boolean): Vector | undefined {
  const weights = zeros(proposed.length);
  transposeTimes(cone.M, filled(cone.M.rows, 1), undefined, weights);
  const effects = proposed.map((value, j) => Math.abs(value) * (weights[j] || Infinity));
  const largest = effects.reduce((most, effect) => (effect < Infinity ? Math.max(most, effect) : most), 0);
  let lastKept = 0;
  for (const share of NOISE_SHARES) {
    const ray = proposed.map((value, j) => (effects[j] > share * largest ? value : 0));
    const kept = ray.reduce((count, value) => count + Number(value !== 0), 0);
    const member = kept > lastKept ? moveIntoCone(cone, ray, isUseful) : undefined;
    if (member) return member;
    lastKept = kept;
  }
  return undefined;
}

/** The largest and the total magnitude of the sums that have a blocked sign. */
export function leakOf(cone: Cone, ray: Vector): { largest: number; total: number } {
  const sums = times(cone.M, ray);
  let [largest, total] = [0, 0];
  for (let i = 0; i < sums.length; i++) {
    if (cone.isOpen(i, sums[i])) continue;
    largest = Math.max(largest, Math.abs(sums[i]));
    total += Math.abs(sums[i]);
  }
  return { largest, total };
}

const FIRST_BAR = 1e-3;
/** A method that keeps proposing rays is heard in the end, even if they stay rough. */
const BAR_RELAXATION = 1.2;
const MAX_BAR = 0.3;

/** Purifying costs factorizations, so after a failure it waits for a ray that is clearly better. */
export class Gate {
  private bar = FIRST_BAR;

  /** `flaw` is the ray's leak over its gain. */
  admits(flaw: number): boolean {
    if (!(flaw >= 0 && flaw <= this.bar)) {
      this.bar = Math.min(MAX_BAR, BAR_RELAXATION * this.bar);
      return false;
    }
    this.bar = Math.max(flaw / 10, Number.EPSILON);
    return true;
  }
}
