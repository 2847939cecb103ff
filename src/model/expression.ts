import { isList } from '../../lib/check.js';
import type { DenseMatrix } from '../../lib/dense-matrix.js';
import { INSPECT, rounded } from '../../lib/display.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import { Constraint } from './constraint.js';
import { type Form, Term, addedForms, scaledForm, tableOf } from './form.js';
import * as maps from './linear-maps.js';
import {
  type Constant,
  type Entries,
  SCALAR,
  type Shape,
  type Value,
  commonShape,
  countOf,
  entryOf,
  readDense,
  sameShape,
  shapeError,
  shapeText,
} from './shape.js';
import type { Atom, Relation, Statement } from './statement.js';
import { ONE, type Table, tabulate, termsIn } from './table.js';

export type Operand = Expression | Constant;
/** A constant in which an infinity or null is no bound. */
export type Limit = Constant | ArrayLike<number | null> | readonly ArrayLike<number | null>[];
export type Scalar = Expression<number>;
export type Vector = Expression<Float64Array>;
export type Matrix = Expression<DenseMatrix>;

type ValueOf<T> =
  T extends Expression<infer V>
    ? V
    : T extends number
      ? number
      : T extends ArrayLike<number | null>
        ? Float64Array
        : DenseMatrix;
/** A scalar takes the shape of what it is combined with. */
type Wider<V extends Value, T> = V extends number ? ValueOf<T> : V;

const MAX_PRINTED_TERMS = 6;

/**
 * A scalar, vector or matrix made from the variables of a model. No method changes it, and indices start at 0.
 *
 * @example
 * const x = new Model().variable('x', 3);
 * x.at(0).times(2).plus(x.inner([1, 0, 5])).minus(4); // Expression 3 x[0] + 5 x[2] - 4
 */
export class Expression<V extends Value = Value> {
  /** Only a type: that of its value. */
  declare readonly valueType?: V;
  /** [] for a scalar, [n] for a vector and [rows, cols] for a matrix. */
  readonly shape: Shape;
  /** @internal */
  readonly statement: Statement;
  private form: Form;

  /** @internal */
  constructor(statement: Statement, shape: Shape, form: Form) {
    this.statement = statement;
    this.shape = shape;
    this.form = form;
  }

  /** @internal */
  static of(statement: Statement, value: unknown, operation: string): Expression {
    if (value instanceof Expression) {
      if (value.statement === statement) return value as Expression;
      throw invalidInput(`${operation} was given an expression of another model.`);
    }
    const { shape, entries } = readDense(value, `The constant of ${operation}`);
    if (typeof entries === 'number') return new Expression(statement, shape, new Term(ONE, entries));
    return new Expression(
      statement,
      shape,
      tabulate(entries.length, (entry, k) => entry.add(ONE, entries[k])),
    );
  }

  /** @internal */
  get table(): Table {
    return (this.form = tableOf(this.form, countOf(this.shape)));
  }

  plus<T extends Operand>(other: T): Expression<Wider<V, T>> {
    return this.added(other, 1, 'plus');
  }

  minus<T extends Operand>(other: T): Expression<Wider<V, T>> {
    return this.added(other, -1, 'minus');
  }

  /** The entrywise product with a constant. The product of two scalar expressions is quadratic. */
  times<T extends Operand>(other: T): Expression<Wider<V, T>> {
    if (Number.isFinite(other))
      return new Expression(this.statement, this.shape, scaledForm(this.form, other as number));
    if (other instanceof Expression) {
      if (this.shape.length + other.shape.length === 0) return this.inner(other) as Expression<never>;
      throw shapeError(
        'times',
        this.shape,
        other.shape,
        'two expressions must be scalars; inner sums their products',
      );
    }
    const { shape: given, entries } = readDense(other, 'The constant of times');
    const shape = commonShape('times', this.shape, given);
    const [table, step] = [this.table, Math.sign(this.shape.length)];
    return this.made({
      shape,
      table: tabulate(countOf(shape), (entry, k) => entry.addEntry(table, k * step, entryOf(entries, k))),
    });
  }

  /** The matrix product, this times a constant. */
  multiply<T extends Constant>(
    right: T,
  ): Expression<T extends ArrayLike<number> ? (V extends DenseMatrix ? Float64Array : number) : V> {
    return this.made(maps.postmultiplied(this, right));
  }

  /** The matrix product, a constant times this. */
  premultiply(left: MatrixLike): Expression<V> {
    return this.made(maps.premultiplied(this, left));
  }

  /** One entry; or, for lists, the vector of the entries (i[k], j[k]). */
  at(i: number, j?: number): Scalar;
  at(i: maps.Indices, j?: maps.Indices): Vector;
  at(i: maps.Indices, j?: maps.Indices): Expression {
    const { shape, table } = this;
    maps.checkIndexCount(shape, j !== undefined);
    if (isList(i) || isList(j)) return this.made(maps.picked(this, i, j));
    const k = maps.checkIndex(i, shape, 0) + (j === undefined ? 0 : maps.checkIndex(j, shape, 1) * shape[0]);
    if (termsIn(table, k) !== 1) return this.made(maps.gathered(this, SCALAR, () => k));
    return new Expression(
      this.statement,
      SCALAR,
      new Term(table.columns[table.starts[k]], table.values[table.starts[k]]),
    );
  }

  row(i: number): Vector {
    return this.made(maps.line(this, 0, i));
  }

  column(j: number): Vector {
    return this.made(maps.line(this, 1, j));
  }

  submatrix(rows: ArrayLike<number>, cols: ArrayLike<number>): Matrix {
    return this.made(maps.submatrix(this, rows, cols));
  }

  /** A vector becomes a matrix of one row. */
  transpose(): Expression<V extends number ? number : DenseMatrix> {
    return this.made(maps.transposed(this));
  }

  diagonal(): Vector {
    const n = maps.orderOf('diagonal', this.shape);
    return this.made(maps.gathered(this, [n], (k) => k * (n + 1)));
  }

  /** All entries, by columns. */
  vec(): Vector {
    return new Expression(this.statement, [countOf(this.shape)], this.form);
  }

  /** The upper triangle by columns, times the root of 2 off the diagonal. */
  svec(): Vector {
    return this.made(maps.symmetricVector(this));
  }

  sum(): Scalar {
    return this.made(maps.total(this));
  }

  trace(): Scalar {
    maps.orderOf('trace', this.shape);
    return this.diagonal().sum();
  }

  /** The sum of the entrywise products. With an expression it is quadratic. */
  inner(other: Operand): Scalar {
    if (!(other instanceof Expression))
      return this.made({ shape: SCALAR, table: maps.innerProducts(this, [other], 'inner') });
    if (!sameShape(this.shape, other.shape))
      throw shapeError('inner', this.shape, other.shape, 'they must have one shape');
    return other === this
      ? this.sumOfSquares()
      : this.atom('inner', 'product', Expression.of(this.statement, other, 'inner').form);
  }

  /** The vector of the inner products with each of a list of constants. */
  innerEach(constants: readonly Constant[]): Vector {
    if (!Array.isArray(constants))
      throw invalidInput(`innerEach takes an array, not ${describe(constants)}.`);
    return this.made({ shape: [constants.length], table: maps.innerProducts(this, constants, 'innerEach') });
  }

  /** The sum of the entries' magnitudes. */
  l1Norm(): Scalar {
    return this.atom('l1Norm', 'l1');
  }

  sumOfSquares(): Scalar {
    return this.atom('sumOfSquares', 'squares');
  }

  /** x'Qx, without a half. For a matrix it is <X, Q X>. */
  quadraticForm(Q: MatrixLike): Scalar {
    const { shape, table } = maps.premultiplied(this, Q, 'quadraticForm');
    if (!sameShape(shape, this.shape))
      throw shapeError('quadraticForm', this.shape, [shape[0], this.shape[0]], 'Q must be square');
    return this.atom('quadraticForm', 'product', table);
  }

  equals<T extends Operand>(other: T): Constraint<Wider<V, T>> {
    if (!(other instanceof Expression)) readDense(other, 'The constant of equals');
    return this.compared('equals', 'entrywise', other, other);
  }

  atLeast<T extends Expression | Limit>(lower: T): Constraint<Wider<V, T>> {
    return this.compared('atLeast', 'entrywise', lower, Infinity);
  }

  atMost<T extends Expression | Limit>(upper: T): Constraint<Wider<V, T>> {
    return this.compared('atMost', 'entrywise', -Infinity, upper);
  }

  between(lower: Limit, upper: Limit): Constraint<V> {
    return this.compared('between', 'entrywise', lower, upper);
  }

  /** This minus `lower` is semidefinite. A scalar stands for that multiple of the identity. */
  psdAtLeast(lower: Operand = 0): Constraint<DenseMatrix> {
    return this.compared('psdAtLeast', 'semidefinite', this.asSquare(lower, 'psdAtLeast'), Infinity);
  }

  /** `upper` minus this is semidefinite. */
  psdAtMost(upper: Operand = 0): Constraint<DenseMatrix> {
    return this.compared('psdAtMost', 'semidefinite', -Infinity, this.asSquare(upper, 'psdAtMost'));
  }

  psdBetween(lower: Constant, upper: Constant): Constraint<DenseMatrix> {
    return this.compared(
      'psdBetween',
      'semidefinite',
      this.asSquare(lower, 'psdBetween'),
      this.asSquare(upper, 'psdBetween'),
    );
  }

  /** JavaScript's operators would turn an expression into NaN or false, and so lose it silently. @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this[INSPECT]();
    throw invalidInput(
      'Operators do not work on expressions. Use plus, times, atMost and so on, or model.value.',
    );
  }

  /** @internal */
  [INSPECT](): string {
    if (this.shape.length > 0) return `Expression, ${shapeText(this.shape)}`;
    const { columns, values } = this.table;
    const terms = columns.slice(0, MAX_PRINTED_TERMS).map((column, p) => {
      const [sign, size] = [values[p] < 0 ? '-' : '+', rounded(Math.abs(values[p]))];
      return column === ONE
        ? `${sign} ${size}`
        : `${sign} ${size === '1' ? '' : `${size} `}${this.statement.columnName(column)}`;
    });
    const rest = columns.length > terms.length ? ` ... ${columns.length} terms in all` : '';
    return `Expression ${terms.join(' ').replace(/^\+ /, '') || '0'}${rest}`;
  }

  private made<W extends Value>({ shape, table }: maps.Shaped): Expression<W> {
    return new Expression(this.statement, shape, table);
  }

  private formIn(shape: Shape): Form {
    return this.shape.length === shape.length ? this.form : maps.gathered(this, shape, () => 0).table;
  }

  private added<W extends Value>(given: unknown, sign: number, operation: string): Expression<W> {
    const other = Expression.of(this.statement, given, operation);
    const shape = commonShape(operation, this.shape, other.shape);
    const right = other.formIn(shape);
    return new Expression(
      this.statement,
      shape,
      addedForms(this.formIn(shape), sign > 0 ? right : scaledForm(right, sign)),
    );
  }

  private atom(operation: string, kind: Atom['kind'], other?: Form): Scalar {
    const { shape, statement } = this;
    const own = this.form instanceof Term ? this.form : this.table;
    const sideOf = (form: Form): Table | number =>
      form instanceof Term ? form.column : tableOf(form, countOf(shape));
    const factorOf = (form: Form): number => (form instanceof Term ? form.value : 1);
    const column = statement.addAtom(operation, {
      kind,
      shape,
      left: sideOf(own),
      right: other && sideOf(other),
    });
    const weight = kind === 'l1' ? Math.abs(factorOf(own)) : factorOf(own) * factorOf(other ?? own);
    return new Expression(statement, SCALAR, new Term(column, weight));
  }

  /** A side of a semidefinite constraint, with a scalar put on the diagonal. */
  private asSquare(side: Operand, operation: string): Operand {
    const n = maps.orderOf(operation, this.shape);
    if (Expression.of(this.statement, side, operation).shape.length > 0 || side === 0) return side;
    const diagonal = (value: number): number[][] =>
      Array.from({ length: n }, (_, i) => new Array<number>(n).fill(0).fill(value, i, i + 1));
    return side instanceof Expression ? side.times(diagonal(1)) : diagonal(side as number);
  }

  private compared<W extends Value>(
    operation: string,
    order: Relation['order'],
    lower: unknown,
    upper: unknown,
  ): Constraint<W> {
    const moved = [lower, upper].find((side) => side instanceof Expression);
    if (moved && /between/i.test(operation))
      throw invalidInput(`${operation} takes constants. Compare with an expression on one side at a time.`);
    const body: Expression = moved ? this.added(moved, -1, operation) : this;
    let { shape } = body;
    const read = (side: unknown, none: number): Entries => {
      if (moved && side === moved) return 0;
      const limit = readDense(side, `The constant of ${operation}`, none);
      shape = commonShape(operation, shape, limit.shape);
      return limit.entries;
    };
    const sides = { lower: read(lower, -Infinity), upper: read(upper, Infinity) };
    const { table } = body.shape.length === shape.length ? body : maps.gathered(body, shape, () => 0);
    return new Constraint(this.statement, { order, shape, table, ...sides });
  }
}
