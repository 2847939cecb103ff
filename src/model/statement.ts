// A model as data: what its user has declared so far.
import { invalidInput } from '../../lib/errors.js';
import {
  type Entries,
  type Shape,
  countOf,
  entryName,
  entryOf,
  isSquare,
  mirrorOf,
  shapeText,
} from './shape.js';
import { ONE, type Table, areAlike, checkTerms, sizeOf } from './table.js';

/** Entries that differ from their mirror image by less than this share are taken as rounding. */
const SYMMETRY_TOLERANCE = 1e-10;

export interface Declaration {
  readonly name: string;
  readonly shape: Shape;
  readonly structure: 'general' | 'symmetric' | 'semidefinite';
  /** Its first column. A symmetric matrix has one for each entry of its upper triangle, by columns. */
  readonly first: number;
  readonly lower: Entries;
  readonly upper: Entries;
}

/** A scalar that is not affine. It has a column, so expressions carry it as they would a variable. */
export interface Atom {
  /** The sum of |left|, of left^2, or of left * right, over the entries. */
  readonly kind: 'l1' | 'squares' | 'product';
  readonly shape: Shape;
  /** A lone column is kept as its number, since a model may have millions of these. */
  readonly left: Table | number;
  readonly right?: Table | number;
}

const asTable = (side: Table | number): Table =>
  typeof side === 'number' ? { starts: [0, 1], columns: [side], values: [1] } : side;

/** The left table, and the right one, which is the same unless the atom is a product. */
export function tablesOf({ left, right = left }: Atom): [Table, Table] {
  return [asTable(left), asTable(right)];
}

/** lower <= table <= upper: entry by entry, or in the semidefinite order, where a side may be one infinity. */
export interface Relation {
  readonly order: 'entrywise' | 'semidefinite';
  readonly shape: Shape;
  readonly table: Table;
  readonly lower: Entries;
  readonly upper: Entries;
}

export interface NamedRelation extends Relation {
  readonly name: string;
  /** Where its entries start among those of all constraints. */
  readonly first: number;
}

export interface Objective {
  readonly sense: 'minimize' | 'maximize';
  readonly table: Table;
}

export const triangle = (n: number): number => (n * (n + 1)) / 2;
export const triangleIndex = (i: number, j: number): number => triangle(Math.max(i, j)) + Math.min(i, j);

export function columnCount({ shape, structure }: Pick<Declaration, 'shape' | 'structure'>): number {
  return structure === 'general' ? countOf(shape) : triangle(shape[0]);
}

/** The column of a variable's k-th entry. */
export function columnOf({ shape, structure, first }: Declaration, k: number): number {
  return first + (structure === 'general' ? k : triangleIndex(k % shape[0], Math.floor(k / shape[0])));
}

function checkSymmetric({ shape, table, lower, upper }: Relation): void {
  if (!isSquare(shape))
    throw invalidInput(`A semidefinite constraint needs a square matrix, not ${shapeText(shape)}.`);
  const differ = (a: number, b: number): boolean =>
    Math.abs(a - b) > SYMMETRY_TOLERANCE * Math.max(1, Math.abs(a));
  for (let k = 0; k < sizeOf(table); k++) {
    const l = mirrorOf(k, shape[0]);
    if (l <= k) continue;
    if (
      areAlike(table, k, l, SYMMETRY_TOLERANCE) &&
      ![lower, upper].some((side) => differ(entryOf(side, k), entryOf(side, l)))
    )
      continue;
    const pair = `${entryName('', shape, k)} and ${entryName('', shape, l)}`;
    throw invalidInput(`A semidefinite constraint must be symmetric, but its entries ${pair} differ.`);
  }
}

export class Statement {
  entries = 0;
  readonly variables: Declaration[] = [];
  /** By column, with nothing for the constant and the variables. */
  readonly atoms = new Array<Atom | undefined>(ONE + 1).fill(undefined);
  readonly constraints: NamedRelation[] = [];
  objective: Objective = { sense: 'minimize', table: { starts: [0, 0], columns: [], values: [] } };

  get columns(): number {
    return this.atoms.length;
  }

  declare(variable: Omit<Declaration, 'first'>): Declaration {
    checkTerms(this.columns + columnCount(variable));
    const declaration = { ...variable, first: this.columns };
    for (let k = columnCount(variable); k > 0; k--) this.atoms.push(undefined);
    this.variables.push(declaration);
    return declaration;
  }

  /** Returns its column. */
  addAtom(operation: string, atom: Atom): number {
    for (const side of [atom.left, atom.right])
      if (typeof side === 'number' ? this.atoms[side] : side) this.checkAffine(asTable(side!), operation);
    return this.atoms.push(atom) - 1;
  }

  constrain(relation: Relation, name: string): NamedRelation {
    const { order, shape, table, lower, upper } = relation;
    if (order === 'semidefinite') {
      this.checkAffine(table, 'A semidefinite constraint');
      checkSymmetric(relation);
    }
    this.forEachAtom(table, ({ kind }, weight, k) => {
      if (kind !== 'l1') throw invalidInput('A constraint cannot be quadratic; only the objective can.');
      if (Number.isFinite(entryOf(weight > 0 ? lower : upper, k)))
        throw invalidInput('This constraint is not convex: an l1 norm can only be bounded from above.');
    });
    const named = { order, shape, table, lower, upper, name, first: this.entries };
    this.entries += sizeOf(table);
    this.constraints.push(named);
    return named;
  }

  setObjective({ sense, table }: Objective): void {
    this.forEachAtom(table, ({ kind }, weight) => {
      if (kind === 'l1' && weight > 0 !== (sense === 'minimize'))
        throw invalidInput('This objective is not convex: an l1 norm can only be made small.');
    });
    this.objective = { sense, table };
  }

  forEachAtom(table: Table, visit: (atom: Atom, weight: number, k: number, column: number) => void): void {
    const { starts, columns, values } = table;
    for (let k = 0; k < sizeOf(table); k++) {
      for (let p = starts[k]; p < starts[k + 1]; p++) {
        const atom = this.atoms[columns[p]];
        if (atom) visit(atom, values[p], k, columns[p]);
      }
    }
  }

  /** Such as X[1,2]. It searches, and so is for printing a few. */
  columnName(column: number): string {
    const atom = this.atoms[column];
    if (atom) return { l1: 'l1Norm(...)', squares: 'sumOfSquares(...)', product: 'inner(...)' }[atom.kind];
    const { name, shape, structure, first } = this.variables.findLast(
      (variable) => variable.first <= column,
    )!;
    if (structure === 'general') return entryName(name, shape, column - first);
    const j = Math.floor((Math.sqrt(8 * (column - first) + 1) - 1) / 2);
    return `${name}[${column - first - triangle(j)},${j}]`;
  }

  private checkAffine(table: Table, operation: string): void {
    this.forEachAtom(table, ({ kind }) => {
      throw invalidInput(
        `${operation} needs an affine expression, not one with ${kind === 'l1' ? 'an l1 norm' : 'a quadratic term'}.`,
      );
    });
  }
}
