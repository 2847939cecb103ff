import type { Csc } from '../../lib/csc.js';
import { NativeMatrix } from '../../lib/native-matrix.js';
import type { Scope } from '../../lib/scope.js';
import { type Vector, combineDot, dot } from '../../lib/vector.js';
import type { LinearMap } from '../iterative/conjugate-gradient.js';

/** A smooth function. It is only ever evaluated within the bounds, and may answer NaN. */
export interface Objective {
  /** Present if a value costs less than a value with its gradient. */
  readonly value?: (x: Vector) => number;
  /** Room for a point that only `value` will see. It is spared a copy, and may be changed. */
  readonly argument?: Vector;
  /** Writes the gradient, and returns the value, which the caller may know already. */
  evaluate(x: Vector, g: Vector, known?: number): number;
  /** Present for a quadratic, whose steps are then exact. */
  readonly hessian?: LinearMap;
}

/** The Hessian at one point. */
export interface SecondOrder {
  moveTo(x: Vector): void;
  readonly multiply: LinearMap;
  /** Present where it is known as a matrix. */
  readonly matrix?: () => Csc;
}

/** x'Qx / 2 + c'x */
export function quadraticObjective(scope: Scope, c: Vector, Q: Csc | undefined): Objective {
  const native = Q && new NativeMatrix(scope, Q);
  const hessian: LinearMap = native ? (out, v) => native.multiply(out, v) : (out) => void out.fill(0);
  return {
    hessian,
    evaluate(x, g) {
      hessian(g, x);
      return (combineDot(g, 1, g, 1, c, x) + dot(c, x)) / 2;
    },
  };
}
