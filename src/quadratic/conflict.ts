// An irreducible conflict, by the deletion filter of Chinneck and Dravnieks, "Locating minimal infeasible constraint
// sets in linear programs". Each Farkas ray also discards whatever it does not use.
import { zeros } from '../../lib/allocate.js';
import { placesOf, submatrix } from '../../lib/csc.js';
import { type Vector, filled, indicesWhere } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import type { ConflictMember } from '../core/result.js';
import { type Infeasibility, conflictMessage, membersOf } from '../polyhedron/certificates.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import { ProgramRun, type ProgramSettings } from './run.js';

const keyOf = ({ kind, index, side }: ConflictMember): string => `${kind} ${index} ${side}`;

/** The members' rows over the columns that they touch, with every other side and bound removed. */
function restrictedTo(
  p: Polyhedron,
  members: ConflictMember[],
): { polyhedron: Polyhedron; rows: Int32Array } {
  const rows = Int32Array.from(
    members.filter(({ kind }) => kind === 'row'),
    ({ index }) => index,
  );
  const rowPlaces = placesOf(rows, p.A.rows);
  const touches = (j: number): boolean =>
    p.A.rowIndices.subarray(p.A.columnStarts[j], p.A.columnStarts[j + 1]).some((i) => rowPlaces[i] >= 0);
  const columns = indicesWhere(p.A.cols, touches);
  const columnPlaces = placesOf(columns, p.A.cols);
  const polyhedron = {
    A: submatrix(p.A, rowPlaces, rows.length, columns),
    rowLower: filled(rows.length, -Infinity),
    rowUpper: filled(rows.length, Infinity),
    lower: filled(columns.length, -Infinity),
    upper: filled(columns.length, Infinity),
  };
  for (const { kind, index, side } of members) {
    const field = kind === 'bound' ? side : side === 'lower' ? 'rowLower' : 'rowUpper';
    const place = (kind === 'row' ? rowPlaces : columnPlaces)[index];
    if (place >= 0) polyhedron[field][place] = p[field][index];
  }
  return { polyhedron, rows };
}

/** A ray for the whole polyhedron if these members conflict. */
function test(
  p: Polyhedron,
  members: ConflictMember[],
  settings: ProgramSettings,
  monitor: Monitor,
): Vector | 'feasible' | 'unknown' {
  const { polyhedron, rows } = restrictedTo(p, members);
  const run = new ProgramRun(
    { polyhedron, c: zeros(polyhedron.A.cols), offset: 0 },
    { ...settings, method: 'auto' },
    monitor,
  );
  run.run({});
  const found = run.judge.infeasibility?.certificate.rowDuals;
  if (!found) return run.judge.isSolved ? 'feasible' : 'unknown';
  const ray = new Float64Array(p.A.rows);
  rows.forEach((i, k) => (ray[i] = found[k]));
  return ray;
}

/** If a limit or a stall leaves a member in doubt, the ray is still narrowed, but no `conflict` is claimed. */
export function narrowToConflict(
  p: Polyhedron,
  proof: Infeasibility,
  settings: ProgramSettings,
  monitor: Monitor,
): Infeasibility {
  let { rowDuals } = proof.certificate;
  if (proof.certificate.conflict || !rowDuals) return proof;
  const { method } = monitor;
  let members = membersOf(p, rowDuals);
  let isIrreducible = true;
  for (const suspect of members.map(keyOf)) {
    const others = members.filter((member) => keyOf(member) !== suspect);
    if (others.length === members.length) continue;
    const outcome: ReturnType<typeof test> = monitor.limit ? 'unknown' : test(p, others, settings, monitor);
    if (typeof outcome === 'string') isIrreducible &&= outcome === 'feasible';
    else {
      const used = new Set(membersOf(p, (rowDuals = outcome)).map(keyOf));
      members = others.filter((member) => used.has(keyOf(member)));
    }
  }
  monitor.method = method;
  if (isIrreducible)
    return { certificate: { rowDuals, conflict: members }, message: conflictMessage(members) };
  return {
    certificate: { rowDuals },
    message: `${conflictMessage(members)} The search for an irreducible conflict did not finish.`,
  };
}
