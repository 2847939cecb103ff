// A model's constraints as rows, bounds and cones. It keeps the model's columns, and adds its own after them.
import { INFINITE_BOUND } from '../polyhedron/polyhedron.js';
import { type Shape, countOf, entryName, entryOf, isSquare, mirrorOf } from './shape.js';
import {
  type Atom,
  type Declaration,
  type NamedRelation,
  type Statement,
  columnOf,
  tablesOf,
} from './statement.js';
import { Builder, ONE, type Table, areAlike, constantIn, sizeOf, termsIn } from './table.js';

/** A semidefinite matrix, whose upper triangle is a run of columns. */
export interface Cone {
  readonly first: number;
  readonly order: number;
  /** The constraint that its multiplier belongs to, times `sign`. Without one, it belongs to the variable. */
  readonly constraint?: NamedRelation;
  readonly sign: number;
}

/** One side of the bounds. Where a constraint has set one: which of its entries, and with what coefficient. */
interface Side {
  readonly bounds: number[];
  readonly entries: Int32Array;
  readonly coefficients: Float64Array;
}

export const NO_ENTRY = -1;

/** How many entries the k-th stands for: 2 if its mirror image is the same, and then 0 for that image. */
export function multiplicities(
  shape: Shape,
  table: Table,
  agree: (k: number, l: number) => boolean = () => true,
): Uint8Array | undefined {
  if (!isSquare(shape)) return undefined;
  const counts = new Uint8Array(countOf(shape)).fill(1);
  for (let k = 0; k < counts.length; k++) {
    const l = mirrorOf(k, shape[0]);
    if (l < k && agree(k, l) && areAlike(table, k, l)) [counts[k], counts[l]] = [2, 0];
  }
  return counts;
}

export class FlatProgram {
  readonly lower: Side;
  readonly upper: Side;
  /** Of the added columns. */
  readonly addedNames: string[] = [];
  readonly cones: Cone[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly rowNames: string[] = [];
  /** The entry of a constraint that each row states. */
  readonly rowEntries: number[] = [];
  /** In pairs: an entry that was stated, and its mirror image, which was not. */
  readonly twins: number[] = [];
  readonly isConic: boolean;
  private readonly builder = new Builder();
  private readonly linearNorms = new Map<number, Table>();

  constructor(readonly statement: Statement) {
    const { columns, variables, constraints } = statement;
    [this.lower, this.upper] = [-Infinity, Infinity].map((none) => ({
      bounds: new Array<number>(columns).fill(none),
      entries: new Int32Array(columns).fill(NO_ENTRY),
      coefficients: new Float64Array(columns),
    }));
    const isCone = ({ order, shape }: NamedRelation): boolean => order === 'semidefinite' && shape[0] > 1;
    variables.forEach((variable) => this.declare(variable));
    this.isConic = this.cones.length > 0 || constraints.some(isCone);
    const plain = new Map(
      variables
        .filter(({ structure }) => structure === 'symmetric')
        .map((variable) => [variable.first, variable]),
    );
    for (const constraint of constraints) {
      if (isCone(constraint)) this.addCones(constraint, plain);
      else this.addEntrywise(constraint);
    }
  }

  get rows(): Table {
    return this.builder.table;
  }

  get columns(): number {
    return this.lower.bounds.length;
  }

  addColumn(name: string, lower = -Infinity): number {
    this.addedNames.push(name);
    this.upper.bounds.push(Infinity);
    return this.lower.bounds.push(lower) - 1;
  }

  /** Adds the row: entry k of the table, plus the signed columns, lies between lower and upper. */
  addRow(
    name: string,
    table: Table,
    k: number,
    lower: number,
    upper: number,
    signed: [number, number][] = [],
    entry = NO_ENTRY,
  ): void {
    const constant = constantIn(table, k);
    for (let p = table.starts[k]; p < table.starts[k + 1]; p++)
      if (table.columns[p] !== ONE) this.builder.add(table.columns[p], table.values[p]);
    for (const [column, sign] of signed) this.builder.add(column, sign);
    this.builder.end();
    this.rowLower.push(lower - constant);
    this.rowUpper.push(upper - constant);
    this.rowNames.push(name);
    this.rowEntries.push(entry);
  }

  /** The table with each l1 norm replaced by a sum that is at least as large, and can be as small. */
  withoutNorms(table: Table): Table {
    let hasNorms = false;
    this.statement.forEachAtom(table, (atom, _weight, _k, column) => {
      if (atom.kind !== 'l1') return;
      hasNorms = true;
      if (!this.linearNorms.has(column)) this.linearNorms.set(column, this.splitBySign(atom));
    });
    if (!hasNorms) return table;
    const linear = new Builder();
    for (let k = 0; k < sizeOf(table); k++) {
      for (let p = table.starts[k]; p < table.starts[k + 1]; p++) {
        const sum = this.linearNorms.get(table.columns[p]);
        if (sum) linear.addEntry(sum, 0, table.values[p]);
        else linear.add(table.columns[p], table.values[p]);
      }
      linear.end();
    }
    return linear.table;
  }

  private declare(variable: Declaration): void {
    const { shape, structure, first, lower, upper } = variable;
    const [lows, highs] = [this.lower.bounds, this.upper.bounds];
    for (let k = 0; k < countOf(shape); k++) {
      const column = columnOf(variable, k);
      lows[column] = Math.max(lows[column], entryOf(lower, k));
      highs[column] = Math.min(highs[column], entryOf(upper, k));
    }
    if (structure !== 'semidefinite') return;
    if (shape[0] > 1) this.cones.push({ first, order: shape[0], sign: 1 });
    else if (shape[0] === 1) lows[first] = Math.max(lows[first], 0);
  }

  private splitBySign(atom: Atom): Table {
    const [{ shape }, [left]] = [atom, tablesOf(atom)];
    const counts = multiplicities(shape, left);
    const [columns, values]: number[][] = [[], []];
    for (let k = 0; k < sizeOf(left); k++) {
      if (counts?.[k] === 0 || termsIn(left, k) === 0) continue;
      const name = entryName(`_norm${this.linearNorms.size}`, shape, k);
      const [above, below] = [this.addColumn(`${name}.above`, 0), this.addColumn(`${name}.below`, 0)];
      this.addRow(name, left, k, 0, 0, [
        [above, -1],
        [below, 1],
      ]);
      columns.push(above, below);
      values.push(counts?.[k] ?? 1, counts?.[k] ?? 1);
    }
    return { starts: [0, columns.length], columns, values };
  }

  private addEntrywise(constraint: NamedRelation): void {
    const { name, shape, first, lower, upper } = constraint;
    const table = this.withoutNorms(constraint.table);
    const counts = multiplicities(
      shape,
      table,
      (k, l) => entryOf(lower, k) === entryOf(lower, l) && entryOf(upper, k) === entryOf(upper, l),
    );
    for (let k = 0; k < sizeOf(table); k++) {
      const [low, high] = [entryOf(lower, k), entryOf(upper, k)];
      if (counts?.[k] === 0 || (low === -Infinity && high === Infinity)) continue;
      if (counts?.[k] === 2) this.twins.push(first + k, first + mirrorOf(k, shape[0]));
      // The semidefinite methods do best with equations as rows.
      const isBound = !(this.isConic && low === high) && this.tighten(table, k, low, high, first + k);
      if (!isBound) this.addRow(entryName(name, shape, k), table, k, low, high, undefined, first + k);
    }
  }

  /** Makes an entry of one variable its bounds, unless they would cross: that may be mere rounding, for a row to judge. */
  private tighten(table: Table, k: number, low: number, high: number, entry: number): boolean {
    const constant = termsIn(table, k) === 2 ? constantIn(table, k) : 0;
    if (termsIn(table, k) !== (constant === 0 ? 1 : 2)) return false;
    const p = table.starts[k] + Number(constant !== 0 && table.columns[table.starts[k]] === ONE);
    const [column, coefficient] = [table.columns[p], table.values[p]];
    const [a, b] = [(low - constant) / coefficient, (high - constant) / coefficient];
    const [least, most] = coefficient > 0 ? [a, b] : [b, a];
    const { lower, upper } = this;
    // The solvers would take so large a bound for none.
    const isLost = (side: number, bound: number): boolean =>
      Number.isFinite(side) && Math.abs(bound) >= INFINITE_BOUND;
    if (isLost(low, a) || isLost(high, b)) return false;
    if (column === ONE || Math.max(least, lower.bounds[column]) > Math.min(most, upper.bounds[column]))
      return false;
    const set = (side: Side, bound: number): void => {
      side.bounds[column] = bound + 0;
      side.entries[column] = entry;
      side.coefficients[column] = coefficient;
    };
    if (least >= lower.bounds[column] && least > -Infinity) set(lower, least);
    if (most <= upper.bounds[column] && most < Infinity) set(upper, most);
    return true;
  }

  /** `plain` has the symmetric variables that are not yet cones, by their first column. */
  private addCones(constraint: NamedRelation, plain: Map<number, Declaration>): void {
    const { name, shape, table, lower, upper } = constraint;
    const order = shape[0];
    for (const [side, sign] of [
      [lower, 1],
      [upper, -1],
    ] as const) {
      if (side === -sign * Infinity) continue;
      const variable = sign > 0 && side === 0 ? plain.get(table.columns[0]) : undefined;
      if (variable && isWhole(table, variable) && plain.delete(variable.first)) {
        this.cones.push({ first: variable.first, order, constraint, sign });
        continue;
      }
      this.cones.push({ first: this.columns, order, constraint, sign });
      for (let j = 0; j < order; j++) {
        for (let k = j * order; k <= j * order + j; k++) {
          const label = entryName(name, shape, k);
          this.addRow(label, table, k, entryOf(side, k), entryOf(side, k), [[this.addColumn(label), -sign]]);
        }
      }
    }
  }
}

/** Whether the table is this variable, and nothing else. */
function isWhole(table: Table, variable: Declaration): boolean {
  const { starts, columns, values } = table;
  const isOwn = (column: number, k: number): boolean =>
    starts[k] === k && column === columnOf(variable, k) && values[k] === 1;
  return (
    sizeOf(table) === countOf(variable.shape) && columns.length === sizeOf(table) && columns.every(isOwn)
  );
}
