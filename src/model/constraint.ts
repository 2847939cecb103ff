import { INSPECT } from '../../lib/display.js';
import { type Shape, type Value, shapeText } from './shape.js';
import type { NamedRelation, Relation, Statement } from './statement.js';

/**
 * What a comparison of an expression gives. It takes effect through `model.constrain`, and is then the handle of
 * its multipliers.
 *
 * @example
 * const budget = model.constrain(x.sum().atMost(10), 'budget');
 */
export class Constraint<V extends Value = Value> {
  /** Only a type: that of its multipliers. */
  declare readonly valueType?: V;
  /** @internal */
  added?: NamedRelation;
  /** @internal */
  readonly statement: Statement;
  /** @internal */
  readonly relation: Relation;

  /** @internal */
  constructor(statement: Statement, relation: Relation) {
    this.statement = statement;
    this.relation = relation;
  }

  get shape(): Shape {
    return this.relation.shape;
  }

  /** Undefined until it is added to its model. */
  get name(): string | undefined {
    return this.added?.name;
  }

  /** @internal */
  [INSPECT](): string {
    return `Constraint ${this.name ?? '(not added)'}: ${this.relation.order}, on ${shapeText(this.shape)}`;
  }
}
