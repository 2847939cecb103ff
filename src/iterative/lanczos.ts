// The Lanczos process with full reorthogonalization, for a few eigenpairs at one end of a spectrum.
import { zeros } from '../../lib/allocate.js';
import { symmetricEigenpairs } from '../../lib/eigen.js';
import { type Vector, combine, dot, scale } from '../../lib/vector.js';
import { randomSource } from '../core/random.js';
import type { LinearMap } from './conjugate-gradient.js';

/** An estimate of an eigenpair. Some eigenvalue lies within `error` of `value`. */
export interface RitzPair {
  readonly value: number;
  readonly error: number;
  vector(): Vector;
}

export interface LanczosGoal {
  readonly end: 'least' | 'greatest';
  readonly count?: number;
  readonly maxSteps: number;
  /** Whether a pair is good enough. */
  readonly accepts: (pair: RitzPair) => boolean;
  readonly start?: Vector;
}

/** The small eigenproblem is solved only this often, and never sooner: early estimates can miss the end. */
const STEPS_PER_TEST = 5;
/** A new direction this much shorter than the product means that the subspace is invariant. */
const BREAKDOWN = 1e-13;

export function randomDirection(n: number, seed = 0): Vector {
  const random = randomSource(seed);
  const out = zeros(n);
  for (let i = 0; i < n; i++) out[i] = random() - 0.5;
  return out;
}

function ritzPairs(basis: Vector[], diagonal: number[], beside: number[], goal: LanczosGoal): RitzPair[] {
  const k = diagonal.length;
  const matrix = zeros(k * k);
  for (let j = 0; j < k; j++) {
    matrix[j * k + j] = diagonal[j];
    if (j > 0) matrix[j * k + j - 1] = matrix[(j - 1) * k + j] = beside[j - 1];
  }
  const count = Math.min(goal.count ?? 1, k);
  const { values, vectors } = symmetricEigenpairs(k, matrix, goal.end === 'least' ? 0 : k - count, count);
  const pairs = Array.from(values, (value, j) => ({
    value,
    error: Math.abs(beside[k - 1] * vectors[j * k + k - 1]),
    vector(): Vector {
      const out = zeros(basis[0].length);
      for (let i = 0; i < k; i++) combine(out, 1, out, vectors[j * k + i], basis[i]);
      return out;
    },
  }));
  return goal.end === 'least' ? pairs : pairs.reverse();
}

/** The outermost pair comes first. There are fewer than asked for if the subspace closes, and none for NaN. */
export function lanczos(n: number, multiply: LinearMap, goal: LanczosGoal): RitzPair[] {
  const basis: Vector[] = [];
  const diagonal: number[] = [];
  const beside: number[] = [];
  let next = goal.start?.slice() ?? randomDirection(n);
  for (let length = Math.sqrt(dot(next, next)); length > 0;) {
    const last = next;
    scale(last, 1 / length, last);
    basis.push(last);
    multiply((next = zeros(n)), last);
    const size = Math.sqrt(dot(next, next));
    if (!Number.isFinite(size)) break;
    diagonal.push(dot(next, last));
    for (const earlier of [...basis.slice(-2), ...basis])
      combine(next, 1, next, -dot(next, earlier), earlier);
    beside.push((length = Math.sqrt(dot(next, next))));

    const isLast = basis.length >= Math.min(n, goal.maxSteps) || length <= BREAKDOWN * size;
    if (!isLast && (basis.length % STEPS_PER_TEST !== 0 || basis.length < (goal.count ?? 1))) continue;
    const pairs = ritzPairs(basis, diagonal, beside, goal);
    if (isLast || pairs.every(goal.accepts)) return pairs;
  }
  return [];
}

/** A slight overestimate of the largest eigenvalue of a semidefinite operator. */
export function operatorNorm(n: number, multiply: LinearMap, start?: Vector): number {
  const accepts = ({ value, error }: RitzPair): boolean => error <= 0.01 * value;
  const [top] = lanczos(n, multiply, { end: 'greatest', maxSteps: 20, accepts, start });
  return top ? top.value + top.error : 0;
}
