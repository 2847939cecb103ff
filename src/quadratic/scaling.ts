// Equilibration, after Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in matrices".
import { zeros } from '../../lib/allocate.js';
import { scaled } from '../../lib/csc.js';
import { type Vector, divideEach, filled, multiplyEach, normInf } from '../../lib/vector.js';
import { scalePolyhedron } from '../polyhedron/polyhedron.js';
import type { Program, Task } from '../polyhedron/program.js';

const E = (n: string, v: number): number => Number(process.env[n] ?? v);
const GEOMETRIC_SWEEPS = E('GS', 3);
const MAXIMUM_SWEEPS = E('MS', 3);
/** A row or column's smallest entry is taken as at least this share of its largest; smaller ones are noise. */
const MIN_SPREAD = 1e-6;

export interface Scaling {
  readonly rows: Vector;
  readonly columns: Vector;
  readonly objective: number;
}

/** Powers of two scale without rounding, so a variable at a scaled bound is exactly at the bound. */
export function powerOfTwo(value: number): number {
  return value > 0 && value < Infinity ? 2 ** Math.round(Math.log2(value)) : 1;
}

/** Divides each row and then each column by the size of its entries: their largest, or the geometric middle. */
function sweep({ polyhedron: { A }, Q }: Program, rows: Vector, columns: Vector, isGeometric: boolean): void {
  const { columnStarts, rowIndices, values } = A;
  const size = (least: number, most: number): number =>
    most === 0 ? 1 : isGeometric ? Math.sqrt(most) * Math.sqrt(Math.max(least, MIN_SPREAD * most)) : most;
  const [least, most] = [filled(A.rows, Infinity), zeros(A.rows)];
  for (let j = 0; j < A.cols; j++) {
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const entry = Math.abs(values[p]) * columns[j];
      const i = rowIndices[p];
      if (entry < least[i]) least[i] = entry;
      if (entry > most[i]) most[i] = entry;
    }
  }
  for (let i = 0; i < A.rows; i++) rows[i] = 1 / size(least[i], most[i]);
  for (let j = 0; j < A.cols; j++) {
    let [low, high] = [Infinity, 0];
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      const entry = Math.abs(values[p]) * rows[rowIndices[p]];
      if (entry < low) low = entry;
      if (entry > high) high = entry;
    }
    columns[j] = 1 / size(low, high);
  }
}

export function equilibrate(program: Program): Scaling {
  const { polyhedron: { A }, c, Q } = program;
  const [rows, columns] = [filled(A.rows, 1), filled(A.cols, 1)];
  for (let k = 0; k < GEOMETRIC_SWEEPS + MAXIMUM_SWEEPS; k++) sweep(program, rows, columns, k < GEOMETRIC_SWEEPS);
  for (let i = 0; i < rows.length; i++) rows[i] = powerOfTwo(rows[i]);
  for (let j = 0; j < columns.length; j++) columns[j] = powerOfTwo(columns[j]);
  const largest = Math.max(normInf(multiplyEach(c.slice(), c, columns)), Q ? normInf(scaled(Q, columns, columns).values) : 0);
  return { rows, columns, objective: powerOfTwo(1 / largest) };
}

/** Runs a method on a scaled copy of a program. Its offers and its start are converted on the way. */
export function withScaling<P>(program: Program, task: Task<P>, scaling: Scaling, method: (program: Program, task: Task<P>) => void): void {
  const { rows, columns, objective } = scaling;
  const { referee, start, monitor } = task;
  const point = (x: Vector): Vector => multiplyEach(zeros(x.length), x, columns);
  const duals = (y: Vector): Vector => multiplyEach(zeros(y.length), y, rows, 1 / objective);
  const { userObjective } = monitor;
  monitor.userObjective = (value) => userObjective(value / objective);
  method(
    {
      polyhedron: scalePolyhedron(program.polyhedron, rows, columns),
      c: multiplyEach(zeros(columns.length), program.c, columns, objective),
      Q: program.Q && scaled(program.Q, columns, columns, objective),
      offset: objective * program.offset,
    },
    {
      ...task,
      start: {
        x: start.x && divideEach(start.x.slice(), start.x, columns),
        rowDuals: start.rowDuals && divideEach(start.rowDuals.slice(), start.rowDuals, rows, objective),
      },
      referee: {
        offerPoint: (x, y) => referee.offerPoint(point(x), duals(y)),
        offerFarkasRay: (y) => referee.offerFarkasRay(duals(y)),
        offerDirection: (d) => referee.offerDirection(point(d)),
      },
    },
  );
  monitor.userObjective = userObjective;
}
