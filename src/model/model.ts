import type { DenseMatrix } from '../../lib/dense-matrix.js';
import { INSPECT, rounded } from '../../lib/display.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { Options } from '../core/options.js';
import type { Outcome } from '../core/result.js';
import type { Problem } from '../formats/draft.js';
import type { ProgramOptions } from '../quadratic/solve.js';
import { solve } from '../solve.js';
import { type ModelSdp, conicTarget } from './conic-target.js';
import { Constraint } from './constraint.js';
import { Expression, type Matrix, type Operand, type Vector } from './expression.js';
import { flattenObjective } from './flat-objective.js';
import { FlatProgram } from './flat-program.js';
import { assembled } from './linear-maps.js';
import { type Shape, type Value, countOf, readShape, shapeText, valueOf } from './shape.js';
import { type Solution, type Target, evaluate, mismatch, notSolved, solutionOf } from './solution.js';
import {
  type Declaration,
  type NamedRelation,
  type Objective,
  Statement,
  columnCount,
  columnOf,
} from './statement.js';
import { readModel, writeModel } from './storage.js';
import { Variable, type VariableBounds, declarationText, readBounds } from './variable.js';
import { vectorTarget } from './vector-target.js';

/** The options of the solver that the model compiles to. */
export type ModelOptions = Options<string, Record<string, unknown>, object> & { findConflict?: boolean };

/** A length, [rows, cols], or [] for a scalar. */
type Size = number | readonly [] | readonly [number] | readonly [number, number];
type ValueFor<S> = S extends readonly []
  ? number
  : S extends readonly [number, number]
    ? DenseMatrix
    : Float64Array;

const MAX_LISTED = 8;

function checkArray<T>(value: readonly T[], operation: string): readonly T[] {
  if (Array.isArray(value)) return [...(value as T[])];
  throw invalidInput(`${operation} takes an array, not ${describe(value)}.`);
}

/**
 * A problem written in named variables and expressions. It compiles to the narrowest of a linear, a quadratic and a
 * semidefinite program. See docs/modelling.md.
 *
 * @example
 * const model = new Model();
 * const x = model.nonnegative('x', 2);
 * const hours = model.constrain(x.inner([3, 2]).atMost(18), 'hours');
 * model.maximize(x.inner([3, 5])).solve();
 * [model.value(x), model.dual(hours)]; // [Float64Array [0, 9], 2.5]
 */
export class Model {
  readonly name: string;
  #statement = new Statement();
  #solution?: Solution;
  readonly #variables = new Map<string, Variable>();
  /** Only those that were given a name. */
  readonly #constraints = new Map<string, NamedRelation>();

  constructor(name = '') {
    if (typeof name !== 'string')
      throw invalidInput(`A model's name must be a string, not ${describe(name)}.`);
    this.name = name;
  }

  /** Loads what `save` wrote. `getVariable` and `getConstraint` give the handles back. */
  static load(path: string): Model {
    return readModel(path, ({ name, statement, solution }) => {
      const model = new Model(name);
      [model.#statement, model.#solution] = [statement, solution];
      for (const variable of statement.variables)
        model.#variables.set(variable.name, new Variable(statement, variable));
      for (const constraint of statement.constraints) model.#constraints.set(constraint.name, constraint);
      return model;
    });
  }

  /** The result of the last solve. */
  get result(): Outcome | undefined {
    return this.#solution?.result;
  }

  /** A variable that is free but for its `bounds`. Without a size it is a scalar. */
  variable(name: string, bounds?: VariableBounds): Variable<number>;
  variable<const S extends Size>(name: string, size: S, bounds?: VariableBounds): Variable<ValueFor<S>>;
  variable(name: string, size?: unknown, bounds?: VariableBounds): Variable {
    const isSizeless = size === undefined || (size?.constructor === Object && bounds === undefined);
    return this.#declare(
      name,
      readShape(isSizeless ? [] : size, `The size of ${name}`),
      'general',
      isSizeless ? (size ?? bounds) : bounds,
    );
  }

  nonnegative<const S extends Size = []>(name: string, size?: S): Variable<ValueFor<S>> {
    return this.#declare(name, readShape(size ?? [], `The size of ${name}`), 'general', { lower: 0 });
  }

  /** The bounds are on the entries. */
  symmetric(name: string, order: number, bounds?: VariableBounds): Variable<DenseMatrix> {
    return this.#declare(name, readShape([order, order], `The shape of ${name}`), 'symmetric', bounds);
  }

  /** The bounds are on the entries. */
  semidefinite(name: string, order: number, bounds?: VariableBounds): Variable<DenseMatrix> {
    return this.#declare(name, readShape([order, order], `The shape of ${name}`), 'semidefinite', bounds);
  }

  /** The sum of a list, which is 0 if it is empty. */
  sum<V extends Value = number>(terms: readonly (Expression<V> | number)[]): Expression<V> {
    return checkArray(terms, 'sum').reduce<Expression>(
      (sum, term) => sum.plus(term),
      this.#read(0, 'sum'),
    ) as Expression<V>;
  }

  /** Scalars and vectors, end to end. */
  stack(parts: readonly Operand[]): Vector {
    const blocks = checkArray(parts, 'stack').map((part) => [this.#read(part, 'stack').vec()]);
    const { shape, table } = assembled(blocks, 'stack');
    return new Expression(this.#statement, [shape[0]], table);
  }

  /** A matrix from rows of blocks. A vector counts as a column. */
  matrix(rows: readonly (readonly Operand[])[]): Matrix {
    const blocks = checkArray(rows, 'matrix').map((row) =>
      checkArray(row, 'A row of matrix').map((block) => this.#read(block, 'matrix')),
    );
    const { shape, table } = assembled(blocks, 'matrix');
    return new Expression(this.#statement, shape, table);
  }

  /** Adds a constraint, and returns it as the handle for `dual`. */
  constrain<V extends Value>(constraint: Constraint<V>, name?: string): Constraint<V> {
    if (!(constraint instanceof Constraint))
      throw invalidInput(`constrain takes a comparison such as x.atMost(1), not ${describe(constraint)}.`);
    if (constraint.statement !== this.#statement)
      throw invalidInput('The constraint belongs to another model.');
    if (constraint.added) throw invalidInput(`The constraint ${constraint.name} has been added already.`);
    if (name !== undefined) this.#checkName(name, this.#constraints, 'constraint');
    constraint.added = this.#statement.constrain(
      constraint.relation,
      name ?? `_c${this.#statement.constraints.length}`,
    );
    if (name !== undefined) this.#constraints.set(name, constraint.added);
    return constraint;
  }

  /** Replaces any earlier objective. */
  minimize(objective: Expression<number> | number): this {
    return this.#setObjective('minimize', objective);
  }

  maximize(objective: Expression<number> | number): this {
    return this.#setObjective('maximize', objective);
  }

  /** The problem as plain data, for `solve`, a pool, a queue or `writeProblem`. */
  compile(): Problem | ModelSdp {
    return this.#compiled().target.problem;
  }

  /** Returns the solver's result, and keeps it for `value` and `dual`. */
  solve(options?: ModelOptions): Outcome {
    const { flat, target } = this.#compiled();
    const result: Outcome = solve(target.problem as Problem, options as ProgramOptions);
    this.#solution = solutionOf(flat, result, target.read(result));
    return result;
  }

  /** Takes the result of solving `compile()` elsewhere, as if `solve` had found it. */
  accept(result: Outcome): this {
    if (typeof result?.status !== 'string') throw mismatch();
    const { flat, target } = this.#compiled();
    this.#solution = solutionOf(flat, result, target.read(result));
    return this;
  }

  /** The value of a variable or an expression in the last result, whatever its status. */
  value<V extends Value>(expression: Expression<V>): V {
    const { shape, table } = this.#read(expression, 'value');
    if (!this.#solution) throw notSolved('The expression');
    return valueOf(shape, evaluate(table, this.#statement, this.#solution)) as V;
  }

  /**
   * The objective's change per unit of a constraint's right side. For a variable: the multiplier of the bounds and
   * the cone that it was declared with.
   */
  dual<V extends Value>(handle: Constraint<V> | Variable<V>): V {
    if (!(handle instanceof Constraint || handle instanceof Variable) || handle.statement !== this.#statement)
      throw invalidInput('dual takes a constraint or a variable of this model.');
    if (handle instanceof Variable)
      return valueOf(handle.shape, this.#variableDuals(handle.declaration)) as V;
    if (!handle.added) throw invalidInput('The constraint was never given to model.constrain.');
    const { name, shape, first } = handle.added;
    const duals = this.#solution?.duals.subarray(first, first + countOf(shape));
    if (duals?.length !== countOf(shape)) throw notSolved(`The multiplier of ${name}`);
    return valueOf(shape, duals) as V;
  }

  getVariable<V extends Value = Value>(name: string): Variable<V> {
    if (!this.#variables.has(name)) throw invalidInput(`The model has no variable ${describe(name)}.`);
    return this.#variables.get(name) as Variable<V>;
  }

  getConstraint<V extends Value = Value>(name: string): Constraint<V> {
    const added = this.#constraints.get(name);
    if (!added) throw invalidInput(`The model has no constraint ${describe(name)}.`);
    return Object.assign(new Constraint<V>(this.#statement, added), { added });
  }

  /** Writes the model, and its last result, as JSON. A path that ends in .gz compresses it. */
  save(path: string): void {
    writeModel(path, { name: this.name, statement: this.#statement, solution: this.#solution });
  }

  /** @internal */
  [INSPECT](): string {
    const { variables, constraints, objective, entries } = this.#statement;
    const more = variables.length - MAX_LISTED;
    return [
      `Model ${this.name}`.trim(),
      ...variables.slice(0, MAX_LISTED).map((variable) => `  ${declarationText(variable)}`),
      ...(more > 0 ? [`  and ${more} more variables`] : []),
      `  ${objective.sense} ${new Expression(this.#statement, [], objective.table)[INSPECT]().replace('Expression ', '')}`,
      `  constraints: ${constraints.length}, on ${entries} ${entries === 1 ? 'entry' : 'entries'}`,
      `  ${this.result ? `${this.result.status}, objective ${rounded(this.result.objective, 10)}` : 'not solved'}`,
    ].join('\n');
  }

  #read(value: unknown, operation: string): Expression {
    return Expression.of(this.#statement, value, operation);
  }

  #checkName(name: unknown, taken: Map<string, unknown>, noun: string): void {
    if (typeof name !== 'string' || name === '')
      throw invalidInput(`A ${noun}'s name must be a string that is not empty, not ${describe(name)}.`);
    if (taken.has(name)) throw invalidInput(`The model has a ${noun} ${describe(name)} already.`);
  }

  #declare<V extends Value>(
    name: string,
    shape: Shape,
    structure: Declaration['structure'],
    bounds: unknown,
  ): Variable<V> {
    this.#checkName(name, this.#variables, 'variable');
    const declaration = this.#statement.declare({
      name,
      shape,
      structure,
      ...readBounds(name, shape, bounds),
    });
    const variable = new Variable<V>(this.#statement, declaration);
    this.#variables.set(name, variable);
    return variable;
  }

  #setObjective(sense: Objective['sense'], objective: unknown): this {
    const { shape, table } = this.#read(objective, sense);
    if (countOf(shape) !== 1) throw invalidInput(`${sense} needs a scalar, not ${shapeText(shape)}.`);
    this.#statement.setObjective({ sense, table });
    return this;
  }

  #compiled(): { flat: FlatProgram; target: Target<Problem | ModelSdp> } {
    const flat = new FlatProgram(this.#statement);
    const objective = flattenObjective(flat);
    return { flat, target: (flat.isConic ? conicTarget : vectorTarget)(flat, objective, this.name) };
  }

  #variableDuals(variable: Declaration): Float64Array {
    const { name, shape, structure, first } = variable;
    const duals = this.#solution?.variableDuals;
    if (!duals || first + columnCount(variable) > duals.length) throw notSolved(`The multiplier of ${name}`);
    const isPaired = (k: number): boolean => structure !== 'general' && k % (shape[0] + 1) !== 0;
    return new Float64Array(countOf(shape)).map(
      (_, k) => duals[columnOf(variable, k)] / (isPaired(k) ? 2 : 1),
    );
  }
}
