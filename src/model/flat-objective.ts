// A model's objective as x'Qx / 2 + c'x + offset, on the columns of a flat program.
import { type Csc, Triplets } from '../../lib/csc.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { PolyconeError, invalidInput } from '../../lib/errors.js';
import { eigenSymmetric } from '../../lib/index.js';
import { type FlatProgram, multiplicities } from './flat-program.js';
import type { Shape } from './shape.js';
import { tablesOf } from './statement.js';
import { ONE, type Table, checkTerms, constantIn, sizeOf, termsIn } from './table.js';

/** A square with more terms gets a column and a row, which keeps Q from growing with the square of their number. */
const MAX_EXPANDED_TERMS = 8;
/** The most columns that Q may couple in a semidefinite model, where it is factored as a dense matrix. */
const MAX_COUPLED = 3000;
/** Eigenvalues below this share of the largest are rounding. */
const RANK_TOLERANCE = 1e-12;

export interface FlatObjective {
  /** By column, with the offset at ONE. It may be shorter than the columns. */
  readonly c: number[];
  /** Diagonal if the program has cones. */
  readonly Q?: Csc;
}

class Expansion {
  readonly c: number[];
  readonly Q = new Triplets();
  private lifted = 0;

  constructor(private readonly flat: FlatProgram) {
    this.c = new Array<number>(flat.columns).fill(0);
  }

  /** Adds weight times the product of the tables' k-th entries. */
  addProduct(left: Table, right: Table, k: number, weight: number): void {
    checkTerms(this.Q.count / 2 + termsIn(left, k) * termsIn(right, k));
    for (let p = left.starts[k]; p < left.starts[k + 1]; p++) {
      for (let q = right.starts[k]; q < right.starts[k + 1]; q++)
        this.addTerm(left.columns[p], right.columns[q], weight * left.values[p] * right.values[q]);
    }
  }

  /** Adds value times the product of two columns. */
  addTerm(i: number, j: number, value: number): void {
    if (i === ONE || j === ONE) this.c[i === ONE ? j : i] += value;
    else if (i === j) this.Q.add(i, i, 2 * value);
    else {
      this.Q.add(i, j, value);
      this.Q.add(j, i, value);
    }
  }

  /** A new column that equals the k-th entry. */
  lift(table: Table, k: number): number {
    const name = `_square${this.lifted++}`;
    const column = this.flat.addColumn(name);
    this.flat.addRow(name, table, k, 0, 0, [[column, -1]]);
    return column;
  }

  addSquares(shape: Shape, left: Table, weight: number, maxTerms: number): void {
    const counts = multiplicities(shape, left);
    for (let k = 0; k < sizeOf(left); k++) {
      const share = weight * (counts?.[k] ?? 1);
      if (share === 0) continue;
      if (termsIn(left, k) - Number(constantIn(left, k) !== 0) <= maxTerms)
        this.addProduct(left, left, k, share);
      else {
        const column = this.lift(left, k);
        this.Q.add(column, column, 2 * share);
      }
    }
  }
}

function notConvex(): PolyconeError {
  return invalidInput(
    'With semidefinite constraints, the objective must be convex to minimize, or concave to maximize.',
  );
}

/** Replaces the part of Q that couples columns by squares along its eigenvectors. */
function diagonalized(Q: Csc, sign: number, expansion: Expansion, flat: FlatProgram): Csc {
  const { columnStarts: starts, rowIndices, values } = Q;
  const diagonal = new Triplets();
  const coupled = new Map<number, number>();
  for (let j = 0; j < Q.cols; j++) {
    if (starts[j + 1] === starts[j]) continue;
    if (starts[j + 1] > starts[j] + 1 || rowIndices[starts[j]] !== j) coupled.set(j, coupled.size);
    else if (sign * values[starts[j]] < 0) throw notConvex();
    else diagonal.add(j, j, values[starts[j]]);
  }
  const n = coupled.size;
  if (n > MAX_COUPLED)
    throw new PolyconeError(
      'TOO_LARGE',
      `Products couple ${n} entries in the objective. Write it with sumOfSquares.`,
    );
  if (n > 0) {
    const block = new DenseMatrix(n, n);
    for (const [j, place] of coupled)
      for (let p = starts[j]; p < starts[j + 1]; p++)
        block.data[coupled.get(rowIndices[p])! + place * n] = sign * values[p];
    const { values: spectrum, vectors } = eigenSymmetric(block);
    const floor = RANK_TOLERANCE * Math.abs(spectrum[n - 1]);
    if (spectrum[0] < -floor) throw notConvex();
    const columns = [...coupled.keys()];
    spectrum.forEach((value, k) => {
      if (value <= floor) return;
      const column = expansion.lift(
        { starts: [0, n], columns, values: [...vectors.data.subarray(k * n, (k + 1) * n)] },
        0,
      );
      diagonal.add(column, column, sign * value);
    });
  }
  return diagonal.toCsc(flat.columns, flat.columns);
}

export function flattenObjective(flat: FlatProgram): FlatObjective {
  const { atoms, objective } = flat.statement;
  const sign = objective.sense === 'minimize' ? 1 : -1;
  const { columns, values } = flat.withoutNorms(objective.table);
  const expansion = new Expansion(flat);
  // Beside a square of the other sign, a lifted one could make a convex objective look indefinite.
  const mayLift = !columns.some((column, p) => sign * values[p] < 0 && atoms[column]?.kind === 'squares');
  const maxTerms = !mayLift ? Infinity : flat.isConic ? 1 : MAX_EXPANDED_TERMS;
  columns.forEach((column, p) => {
    const atom = atoms[column];
    if (!atom) return void (expansion.c[column] += values[p]);
    const { left: one, right: other = one } = atom;
    if (typeof one === 'number' && typeof other === 'number') return expansion.addTerm(one, other, values[p]);
    const [left, right] = tablesOf(atom);
    if (atom.kind === 'squares') expansion.addSquares(atom.shape, left, values[p], maxTerms);
    else for (let k = 0; k < sizeOf(left); k++) expansion.addProduct(left, right, k, values[p]);
  });
  const Q = expansion.Q.count > 0 ? expansion.Q.toCsc(flat.columns, flat.columns) : undefined;
  if (!Q?.values.length) return { c: expansion.c };
  return { c: expansion.c, Q: flat.isConic ? diagonalized(Q, sign, expansion, flat) : Q };
}
