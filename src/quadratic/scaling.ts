// Equilibration, after Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in matrices".
import { zeros } from '../../lib/allocate.js';
import { type Csc, diagonalOf, scaled } from '../../lib/csc.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import { withScope } from '../../lib/scope.js';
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
  /** The scaled matrices, once they have been made. A scaling belongs to one pair of matrices. */
  matrices?: { readonly A: Csc; readonly Q?: Csc };
}

const bits = new DataView(new ArrayBuffer(8));
const EXPONENT = 0x7ff00000;

/** Powers of two scale without rounding, so a variable at a scaled bound is exactly at the bound. */
export function powerOfTwo(value: number): number {
  if (!(value > 0 && value < Infinity)) return 1;
  bits.setFloat64(0, Math.min(Math.max(value * Math.SQRT2, 2 ** -1022), Number.MAX_VALUE));
  bits.setUint32(0, bits.getUint32(0) & EXPONENT);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Turns each line's least entry into the inverse of its size: its largest entry, or the geometric middle. */
function invertSizes(least: Vector, most: Vector, isGeometric: boolean): void {
  for (let k = 0; k < least.length; k++) {
    const top = most[k];
    if (top === 0 || !isGeometric) least[k] = 1 / (top || 1);
    else least[k] = 1 / (top * Math.sqrt(Math.max(least[k] / top, MIN_SPREAD)));
  }
}

/** Divides the rows and the columns in turn by the sizes of their entries. */
function balance(A: NativeMatrix): [rows: Vector, columns: Vector] {
  const [rows, columns] = [zeros(A.rows), filled(A.cols, 1)];
  const [rowMaxima, columnMaxima] = [zeros(A.rows), zeros(A.cols)];
  for (let k = 0; k < GEOMETRIC_SWEEPS + MAXIMUM_SWEEPS; k++) {
    A.extremes('rows', columns, rows, rowMaxima);
    invertSizes(rows, rowMaxima, k < GEOMETRIC_SWEEPS);
    A.extremes('columns', rows, columns, columnMaxima);
    invertSizes(columns, columnMaxima, k < GEOMETRIC_SWEEPS);
  }
  return [rows, columns];
}

function roundToPowers(values: Vector, factor: number): void {
  for (let k = 0; k < values.length; k++) values[k] = powerOfTwo(values[k] * factor);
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
  const [rows, columns] = withScope((scope) => balance(new NativeMatrix(scope, p.A)));
  const [ofRow, ofBound] = [(i: number): number => rows[i], (j: number): number => 1 / columns[j]];
  const hasSides = p.rowLower.some(
    (side, i) => (side !== 0 && side > -Infinity) || (p.rowUpper[i] !== 0 && p.rowUpper[i] < Infinity),
  );
  const unit = hasSides
    ? typicalSize([p.rowLower, ofRow], [p.rowUpper, ofRow])
    : typicalSize([p.rowLower, ofRow], [p.rowUpper, ofRow], [p.lower, ofBound], [p.upper, ofBound]);
  roundToPowers(rows, 1 / unit);
  roundToPowers(columns, unit);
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
  const { A, Q } = (scaling.matrices ??= {
    A: scaled(program.polyhedron.A, rows, columns),
    Q: program.Q && scaled(program.Q, columns, columns, objective),
  });
  const scaledProgram = {
    polyhedron: scalePolyhedron(program.polyhedron, rows, columns, A),
    c: multiplyEach(zeros(columns.length), program.c, columns, objective),
    Q,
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
