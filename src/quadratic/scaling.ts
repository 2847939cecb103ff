// Equilibration, after Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in matrices".
import { zeros } from '../../lib/allocate.js';
import { type Csc, diagonalOf, scaled } from '../../lib/csc.js';
import { type Vector, divideEach, filled, multiplyEach } from '../../lib/vector.js';
import { scalePolyhedron } from '../polyhedron/polyhedron.js';
import type { Program, Task } from '../polyhedron/program.js';

/** Geometric means narrow the spread of the entries; maxima then bring the largest to 1. More sweeps change little. */
const GEOMETRIC_SWEEPS = 3;
const MAXIMUM_SWEEPS = 3;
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
function sweep(A: Csc, rows: Vector, columns: Vector, isGeometric: boolean): void {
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

/** The geometric mean of the finite nonzero magnitudes in some vectors, each times its scale; 1 if there are none. */
function typicalSize(...parts: [values: Vector, scaleOf: (k: number) => number][]): number {
  let [logarithms, count] = [0, 0];
  for (const [values, scaleOf] of parts) {
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0 || !Number.isFinite(values[k])) continue;
      logarithms += Math.log(Math.abs(values[k] * scaleOf(k)));
      count++;
    }
  }
  return Math.exp(logarithms / count) || 1;
}

/** Brings the entries of A near 1, and then the typical right-hand side and the typical cost. */
export function equilibrate({ polyhedron: p, c, Q }: Program): Scaling {
  const [rows, columns] = [filled(p.A.rows, 1), filled(p.A.cols, 1)];
  for (let k = 0; k < GEOMETRIC_SWEEPS + MAXIMUM_SWEEPS; k++) sweep(p.A, rows, columns, k < GEOMETRIC_SWEEPS);
  const [ofRow, ofBound] = [(i: number): number => rows[i], (j: number): number => 1 / columns[j]];
  const hasSides = p.rowLower.some(
    (side, i) => (side !== 0 && side > -Infinity) || (p.rowUpper[i] !== 0 && p.rowUpper[i] < Infinity),
  );
  const unit = hasSides
    ? typicalSize([p.rowLower, ofRow], [p.rowUpper, ofRow])
    : typicalSize([p.rowLower, ofRow], [p.rowUpper, ofRow], [p.lower, ofBound], [p.upper, ofBound]);
  for (let i = 0; i < rows.length; i++) rows[i] = powerOfTwo(rows[i] / unit);
  for (let j = 0; j < columns.length; j++) columns[j] = powerOfTwo(columns[j] * unit);
  const cost = typicalSize([c, (j) => columns[j]], [Q ? diagonalOf(Q) : zeros(0), (j) => columns[j] ** 2]);
  return { rows, columns, objective: powerOfTwo(1 / cost) };
}

/** Runs a method on a scaled copy of a program. Its offers and its start are converted on the way. */
export function withScaling<P>(
  program: Program,
  task: Task<P>,
  scaling: Scaling,
  method: (program: Program, task: Task<P>) => void,
): void {
  const { rows, columns, objective } = scaling;
  const { referee, start, monitor } = task;
  const point = (x: Vector): Vector => multiplyEach(zeros(x.length), x, columns);
  const duals = (y: Vector): Vector => multiplyEach(zeros(y.length), y, rows, 1 / objective);
  const scaledProgram = {
    polyhedron: scalePolyhedron(program.polyhedron, rows, columns),
    c: multiplyEach(zeros(columns.length), program.c, columns, objective),
    Q: program.Q && scaled(program.Q, columns, columns, objective),
    offset: objective * program.offset,
  };
  const scaledTask: Task<P> = {
    ...task,
    start: {
      x: start.x && divideEach(zeros(columns.length), start.x, columns),
      rowDuals: start.rowDuals && divideEach(zeros(rows.length), start.rowDuals, rows, objective),
    },
    referee: {
      offerPoint: (x, y) => referee.offerPoint(point(x), duals(y)),
      offerFarkasRay: (y) => referee.offerFarkasRay(duals(y)),
      offerDirection: (d) => referee.offerDirection(point(d)),
    },
  };
  monitor.withObjective(1 / objective, 0, () => method(scaledProgram, scaledTask));
}
