// Turns the rays that methods propose into proofs, or rejects them.
import { zeros } from '../../lib/allocate.js';
import { firstCrossing } from '../../lib/box.js';
import { type Csc, stacked, times, transpose, transposeTimes } from '../../lib/csc.js';
import { type Vector, dot, normInf } from '../../lib/vector.js';
import type { Certificate, ConflictMember, Result } from '../core/result.js';
import { type Polyhedron, admissible, columnName, rowName, sideOf } from './polyhedron.js';
import { CANCELLATION, type Cone, Gate, leakOf, purify } from './rays.js';

/** A contradiction must exceed the rounding of the data by a wide margin. */
const MIN_CONTRADICTION = 1e-13;
/** Likewise for a slope, against the sum of its terms. */
const MIN_SLOPE = 1e-9;
/** Even if the sums that cancel were not quite zero, no point shorter than 1 / MAX_LEAK could be feasible. */
const MAX_LEAK = 1e-8;
const MAX_NAMED = 8;

export interface Infeasibility {
  readonly certificate: Certificate;
  readonly message: string;
}

/** By how much the rows force y'Ax above the most that the finite bounds allow, or 0 if that is rounding. */
function contradiction(p: Polyhedron, y: Vector): number {
  const sizes = zeros(p.A.cols);
  const combined = transposeTimes(p.A, y, undefined, sizes);
  let [value, rounding] = [0, 0];
  for (let i = 0; i < y.length; i++) {
    const term = y[i] * sideOf(y[i], p.rowLower[i], p.rowUpper[i]);
    value += term;
    rounding += MIN_CONTRADICTION * Math.abs(term);
  }
  for (let j = 0; j < combined.length; j++) {
    const side = sideOf(-combined[j], p.lower[j], p.upper[j]);
    if (!Number.isFinite(side)) continue;
    value -= combined[j] * side;
    rounding += Math.abs(side) * (MIN_CONTRADICTION * Math.abs(combined[j]) + 4 * Number.EPSILON * sizes[j]);
  }
  return value > rounding ? value : 0;
}

function conflictMember(p: Polyhedron, kind: 'row' | 'bound', index: number, sign: number): ConflictMember {
  const name = kind === 'row' ? rowName(p, index) : columnName(p, index);
  return { kind, index, name, side: sign > 0 ? 'lower' : 'upper' };
}

/** The rows and bounds that a Farkas ray uses. */
export function membersOf(p: Polyhedron, y: Vector): ConflictMember[] {
  const sizes = zeros(p.A.cols);
  const members: ConflictMember[] = [];
  y.forEach((value, i) => value !== 0 && members.push(conflictMember(p, 'row', i, value)));
  transposeTimes(p.A, y, undefined, sizes).forEach((value, j) => {
    if (Math.abs(value) > CANCELLATION * sizes[j]) members.push(conflictMember(p, 'bound', j, -value));
  });
  return members;
}

export function conflictMessage(members: ConflictMember[]): string {
  const list = (kind: ConflictMember['kind'], one: string, many: string): string[] => {
    const names = members.filter((member) => member.kind === kind).map((member) => member.name);
    const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
    return names.length === 0
      ? []
      : [`${names.length === 1 ? one : many} ${names.slice(0, MAX_NAMED).join(', ')}${rest}`];
  };
  const parts = [...list('row', 'row', 'rows'), ...list('bound', 'the bound on', 'the bounds on')];
  return `No point satisfies ${parts.join(' together with ')}. Relax one of them.`;
}

/** A function that returns a proof that the polyhedron is empty, if the multipliers it is given lead to one. */
export function infeasibilityProver(p: Polyhedron): (rowDuals: Vector) => Infeasibility | undefined {
  const gate = new Gate();
  let cone: Cone | undefined;
  return (proposed) => {
    const ray = proposed.map((value, i) => admissible(value, p.rowLower[i], p.rowUpper[i]));
    const value = contradiction(p, ray);
    if (value === 0) return undefined;
    cone ??= { M: transpose(p.A), isOpen: (j, sign) => Number.isFinite(sign > 0 ? p.upper[j] : p.lower[j]) };
    const rowDuals = gate.admits(leakOf(cone, ray).total / value)
      ? purify(cone, ray, (y) => contradiction(p, y) > 0)
      : undefined;
    if (!rowDuals || leakOf(cone, rowDuals).largest > MAX_LEAK * contradiction(p, rowDuals)) return undefined;
    return { certificate: { rowDuals }, message: conflictMessage(membersOf(p, rowDuals)) };
  };
}

function crossing(
  p: Polyhedron,
  kind: 'row' | 'bound',
  lower: Vector,
  upper: Vector,
): Infeasibility | undefined {
  const k = firstCrossing({ lower, upper });
  if (k < 0) return undefined;
  const conflict = [conflictMember(p, kind, k, 1), conflictMember(p, kind, k, -1)];
  const subject = kind === 'row' ? `row ${conflict[0].name}` : conflict[0].name;
  return {
    certificate: { rowDuals: new Float64Array(p.A.rows), conflict },
    message: `The bounds of ${subject} cross: the lower one is ${lower[k]} and the upper one is ${upper[k]}.`,
  };
}

/** Crossed bounds need no ray: one multiplier for each constraint cannot express them. */
export function findCrossedBounds(p: Polyhedron): Infeasibility | undefined {
  return crossing(p, 'bound', p.lower, p.upper) ?? crossing(p, 'row', p.rowLower, p.rowUpper);
}

/** Whether g'd is negative beyond rounding. */
export function slopesDown(g: Vector, d: Vector): boolean {
  let size = 0;
  for (let j = 0; j < d.length; j++) size += Math.abs(g[j] * d[j]);
  return dot(g, d) < -MIN_SLOPE * size;
}

/** The direction without its moves towards a bound. */
function unblocked({ lower, upper }: Polyhedron, d: Vector): Vector {
  const ray = new Float64Array(d.length);
  for (let j = 0; j < d.length; j++) if ((d[j] > 0 ? upper[j] : -lower[j]) === Infinity) ray[j] = d[j];
  return ray;
}

/**
 * A function that returns a direction near the proposed one that no constraint blocks, that `flat` maps to zero,
 * and that `isUseful` accepts.
 */
export function recessionProver(
  p: Polyhedron,
  flat: Csc | undefined,
  isUseful: (d: Vector) => boolean,
): (direction: Vector) => Vector | undefined {
  const gate = new Gate();
  let cone: Cone | undefined;
  return (proposed) => {
    const ray = unblocked(p, proposed);
    if (!isUseful(ray)) return undefined;
    cone ??= {
      M: flat ? stacked(p.A, flat) : p.A,
      isOpen: (i, sign) => i < p.A.rows && (sign > 0 ? p.rowUpper[i] : -p.rowLower[i]) === Infinity,
    };
    const sizes = zeros(cone.M.rows);
    times(cone.M, ray, undefined, sizes);
    const size = Math.max(normInf(sizes), normInf(ray));
    return gate.admits(leakOf(cone, ray).largest / size) ? purify(cone, ray, isUseful) : undefined;
  };
}

export function unboundedOutcome(
  p: Polyhedron,
  direction: Vector,
): Pick<Result, 'status' | 'message' | 'certificate'> {
  const j = direction.findIndex((value) => Math.abs(value) === 1);
  const lead = `${columnName(p, j)} ${direction[j] > 0 ? 'rises' : 'falls'}`;
  const message = `The objective improves without end as ${lead} along certificate.direction. A bound or row may be missing.`;
  return { status: 'unbounded', message, certificate: { direction } };
}
