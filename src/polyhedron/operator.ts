// A constraint matrix that is known only by its products.
import { checkDimension } from '../../lib/check.js';
import { invalidInput } from '../../lib/errors.js';
import { type Vector, normInf } from '../../lib/vector.js';
import { takeReturned } from '../core/fields.js';

/** Each function fills `out`, which arrives as zeros, or returns the product. */
export interface LinearOperator {
  readonly rows: number;
  readonly cols: number;
  multiply(x: Float64Array, out: Float64Array): unknown;
  multiplyTransposed(y: Float64Array, out: Float64Array): unknown;
}

/** What the solvers call; a NativeMatrix is one. */
export interface Products {
  readonly rows: number;
  readonly cols: number;
  multiply(out: Vector, x: Vector): void;
  multiplyTransposed(out: Vector, y: Vector): void;
}

export function isOperator(value: unknown): value is LinearOperator {
  return typeof (value as LinearOperator | undefined)?.multiplyTransposed === 'function';
}

export function readOperator(given: LinearOperator): Products {
  const [rows, cols] = [checkDimension(given.rows, 'A.rows'), checkDimension(given.cols, 'A.cols')];
  if (typeof given.multiply !== 'function') throw invalidInput('A.multiply must be a function.');
  const guarded = (name: 'multiply' | 'multiplyTransposed', from: number, to: number) => {
    const [argument, answer] = [new Float64Array(from), new Float64Array(to)];
    return (out: Vector, v: Vector): void => {
      argument.set(v);
      takeReturned(answer, given[name](argument, answer.fill(0)), `A.${name}`);
      if (Number.isNaN(normInf(answer)) && !Number.isNaN(normInf(v)))
        throw invalidInput(`A.${name} gave a value that is not finite.`);
      out.set(answer);
    };
  };
  return {
    rows,
    cols,
    multiply: guarded('multiply', cols, rows),
    multiplyTransposed: guarded('multiplyTransposed', rows, cols),
  };
}
