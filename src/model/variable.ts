import { INSPECT } from '../../lib/display.js';
import { invalidInput } from '../../lib/errors.js';
import { type Rule, readerOf } from '../core/options.js';
import { Expression, type Limit } from './expression.js';
import { type Entries, type Shape, type Value, countOf, readDense, sameShape, shapeText } from './shape.js';
import { type Declaration, type Statement, columnOf } from './statement.js';
import type { Table } from './table.js';

/** Bounds on the entries of a variable: one number for all, or one for each. */
export interface VariableBounds {
  lower?: Limit;
  upper?: Limit;
}

const ANYTHING: Rule<unknown> = { fallback: undefined, wanted: '', accepts: () => true };
const readSides = readerOf({ lower: ANYTHING, upper: ANYTHING });

export function readBounds(
  name: string,
  shape: Shape,
  bounds: unknown,
): Pick<Declaration, 'lower' | 'upper'> {
  const sides = readSides(bounds);
  const read = (side: 'lower' | 'upper', none: number): Entries => {
    const given = readDense(sides[side] ?? none, `The ${side} bound of ${name}`, none);
    if (given.shape.length === 0 || sameShape(shape, given.shape)) return given.entries;
    throw invalidInput(`${name} is ${shapeText(shape)}, but its ${side} bound is ${shapeText(given.shape)}.`);
  };
  return { lower: read('lower', -Infinity), upper: read('upper', Infinity) };
}

function ownTable(declaration: Declaration): Table {
  const size = countOf(declaration.shape);
  const [starts, columns] = [new Array<number>(size + 1).fill(size), new Array<number>(size).fill(0)];
  for (let k = 0; k < size; k++) {
    starts[k] = k;
    columns[k] = columnOf(declaration, k);
  }
  return { starts, columns, values: new Array<number>(size).fill(1) };
}

export function declarationText({ name, shape, structure }: Declaration): string {
  return `${name}: ${shapeText(shape)}${structure === 'general' ? '' : `, ${structure}`}`;
}

/**
 * A named unknown of a model, and the simplest expression.
 *
 * @example
 * new Model().semidefinite('X', 3).shape; // [3, 3]
 */
export class Variable<V extends Value = Value> extends Expression<V> {
  readonly name: string;
  /** @internal */
  readonly declaration: Declaration;

  /** @internal */
  constructor(statement: Statement, declaration: Declaration) {
    super(statement, declaration.shape, ownTable(declaration));
    this.name = declaration.name;
    this.declaration = declaration;
  }

  /** @internal */
  override [INSPECT](): string {
    return `Variable ${declarationText(this.declaration)}`;
  }
}
