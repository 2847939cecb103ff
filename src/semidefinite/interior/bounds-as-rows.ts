// A barrier on an entry of a semidefinite block couples to every other, so the interior method alone needs a row
// for each such bound.
import { zeros } from '../../../lib/allocate.js';
import type { Box } from '../../../lib/box.js';
import { Triplets } from '../../../lib/csc.js';
import { type Vector, gather } from '../../../lib/vector.js';
import { SparseMap } from '../constraint-map.js';
import type { SdpReferee } from '../judge.js';
import type { SdpProgram } from '../program.js';

/** Visits the positions, in lower triangles, of the semidefinite blocks' entries whose bounds can bind. */
function forEachBounded({ layout, box }: SdpProgram, visit: (position: number) => void): void {
  for (const { kind, offset, size } of box ? layout.blocks : []) {
    for (let j = 0; kind === 'semidefinite' && j < size; j++) {
      for (let i = j, at = offset + j * (size + 1); i < size; i++, at++)
        if (box!.lower[at] > (i === j ? 0 : -Infinity) || box!.upper[at] < Infinity) visit(at);
    }
  }
}

export function countBoundedEntries(program: SdpProgram): number {
  let count = 0;
  forEachBounded(program, () => count++);
  return count;
}

function withRows(program: SdpProgram, A: SparseMap, box: Box, positions: Int32Array): SdpProgram {
  const { layout } = program;
  const entries = new Triplets();
  A.forEach((row, column, value) => entries.add(row, A.positions[column], value));
  positions.forEach((at, k) => entries.add(A.rows + k, at, layout.mirror(at) === at ? 1 : 0.5));
  const [lower, upper] = [box.lower.slice(), box.upper.slice()];
  for (const { kind, offset, end } of layout.blocks) {
    if (kind !== 'semidefinite') continue;
    lower.fill(-Infinity, offset, end);
    upper.fill(Infinity, offset, end);
  }
  return {
    ...program,
    A: SparseMap.from(entries, A.rows + positions.length, layout),
    rowLower: Float64Array.from([...program.rowLower, ...gather(box.lower, positions)]),
    rowUpper: Float64Array.from([...program.rowUpper, ...gather(box.upper, positions)]),
    box: { lower, upper },
  };
}

/** A referee for the program with those rows, who hands their duals back as the bounds'. */
export function withBoundsAsRows(referee: SdpReferee): SdpReferee {
  const { program, tolerance, history } = referee;
  const { A, box, layout } = program;
  if (!box || !(A instanceof SparseMap)) return referee;
  const positions = new Int32Array(countBoundedEntries(program));
  let count = 0;
  forEachBounded(program, (at) => (positions[count++] = at));
  const back = (y: Vector, Z: Vector = zeros(layout.length)): [Vector, Vector] => {
    positions.forEach(
      (at, k) => (Z[at] = Z[layout.mirror(at)] = y[A.rows + k] * (layout.mirror(at) === at ? 1 : 0.5)),
    );
    return [y.slice(0, A.rows), Z];
  };
  return {
    program: withRows(program, A, box, positions),
    tolerance,
    history,
    error: Infinity,
    offer(point) {
      const [y, Z] = back(point.y, point.Z);
      return referee.offer({ ...point, y, Z });
    },
    offerFarkasRay: (y, Z, limit) => referee.offerFarkasRay(...back(y, Z), limit),
    offerDirection: (direction, limit) => referee.offerDirection(direction, limit),
  };
}
