// From a point of the bilinear program to a separator.
import { copyOf } from '../../../lib/allocate.js';
import { type Part, SEPARATOR } from '../../../lib/separator.js';
import { dot } from '../../../lib/vector.js';
import type { BilinearProgram, Point } from './mountain-climbing.js';

/** Products with binary vectors are whole numbers, apart from drift. */
const HALF = 0.5;

/** Trades weight between pairs of fractional entries, never losing, then pushes the last one to a bound. */
function roundSide(program: BilinearProgram, point: Point, side: number): void {
  const { costs, weights } = program.graph;
  const z = copyOf(point.z[side]);
  const ratio = (v: number): number => (costs[v] - program.gamma * point.products[1 - side][v]) / weights[v];
  let open = -1;
  for (let v = 0; v < z.length; v++) {
    if (z[v] <= 0 || z[v] >= 1) continue;
    if (open < 0) {
      open = v;
      continue;
    }
    const [up, down] = ratio(v) > ratio(open) ? [v, open] : [open, v];
    const [room, held] = [(1 - z[up]) * weights[up], z[down] * weights[down]];
    z[up] = room <= held ? 1 : z[up] + held / weights[up];
    z[down] = room <= held ? (held - room) / weights[down] : 0;
    open = room === held ? -1 : room < held ? down : up;
  }
  if (open >= 0) {
    z[open] = 0;
    const without = dot(weights, z);
    const fits = without + weights[open] <= program.shores.upper[side];
    z[open] = Number(without < program.shores.lower[side] || (fits && ratio(open) >= 0));
  }
  program.move(point, side, z);
}

/** Drops from one shore the vertices that touch the other, while its weight stays at least `floor`. */
function dropConflicts(program: BilinearProgram, point: Point, side: number, floor: number): void {
  const { weights } = program.graph;
  const z = copyOf(point.z[side]);
  let weight = dot(weights, z);
  for (let v = 0; v < z.length; v++) {
    if (z[v] < HALF || point.products[1 - side][v] < HALF || weight - weights[v] < floor) continue;
    z[v] = 0;
    weight -= weights[v];
  }
  program.move(point, side, z);
}

/** No edge joins the shores of the result. A lower limit gives way where nothing else resolves a conflict. */
export function toSeparator(program: BilinearProgram, point: Point, part: Part): void {
  const { weights } = program.graph;
  for (const side of [0, 1]) roundSide(program, point, side);
  const heavier = Number(dot(weights, point.z[1]) > dot(weights, point.z[0]));
  dropConflicts(program, point, heavier, program.shores.lower[heavier]);
  dropConflicts(program, point, 1 - heavier, 0);
  const [x, y] = point.z;
  for (let v = 0; v < part.length; v++) part[v] = x[v] > HALF ? 0 : y[v] > HALF ? 1 : SEPARATOR;
}
