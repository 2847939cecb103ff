// The loops of an interior method over the slacks s and multipliers z of some bounds. See native/dense/slacks.h.
import { addon } from './addon.js';
import { integers, zeros } from './allocate.js';
import type { Box } from './box.js';
import type { Scope } from './scope.js';
import type { Vector } from './vector.js';

type Pair = [s: Vector, z: Vector];
type Head = [slacks: number, ...at: Pair];

declare module './addon.js' {
  interface Addon {
    slacksCreate: (lower: Vector, upper: Vector) => number;
    slacksCount: (slacks: number) => number;
    slacksList: (slacks: number, owner: Int32Array, sign: Vector) => void;
    slacksResiduals: (...a: [...Head, v: Vector, gradient: Vector, residual: Vector]) => void;
    slacksWeights: (...a: [...Head, theta: Vector]) => void;
    slacksForce: (...a: [...Head, wanted: Vector, residual: Vector, force: Vector]) => void;
    slacksFollow: (
      ...a: [...Head, wanted: Vector, residual: Vector, dv: Vector, ...change: Pair, falls: Vector]
    ) => void;
    slacksCenter: (
      ...a: [...Head, ...Pair, primal: number, dual: number, least: number, most: number, wanted: Vector]
    ) => void;
    slacksCorrect: (...a: [...Head, target: number, weight: number, wanted: Vector]) => void;
  }
}

export interface Changes {
  readonly s: Vector;
  readonly z: Vector;
}

/** Bound k of a vector v has the slack s = sign (v[owner] - bound). */
export class Slacks {
  readonly owner: Int32Array;
  readonly sign: Vector;
  readonly s: Vector;
  readonly z: Vector;
  /** Of the slacks' definitions. */
  readonly residual: Vector;
  /** The change that a direction is asked to make in each product s z. */
  readonly wanted: Vector;
  private readonly falls = zeros(2);
  private readonly handle: number;

  constructor(scope: Scope, { lower, upper }: Box) {
    this.handle = scope.own(addon.slacksCreate(lower, upper));
    const count = addon.slacksCount(this.handle);
    [this.sign, this.s, this.z, this.residual, this.wanted] = Array.from({ length: 5 }, () => zeros(count));
    addon.slacksList(this.handle, (this.owner = integers(count)), this.sign);
  }

  /** Sets `residual`, and takes the multipliers from the gradient, which is 0 where v is fixed. */
  measure(v: Vector, gradient: Vector): void {
    addon.slacksResiduals(this.handle, this.s, this.z, v, gradient, this.residual);
  }

  /** theta = the sum of z / s for each entry of v; infinite for a fixed one. */
  weigh(theta: Vector): void {
    addon.slacksWeights(this.handle, this.s, this.z, theta);
  }

  /** Adds what eliminating the changes in s and z leaves in the equations for v. */
  addForce(force: Vector): void {
    addon.slacksForce(this.handle, this.s, this.z, this.wanted, this.residual, force);
  }

  /** Finds the changes that go with dv. Returns the inverses of the longest steps that keep s and z positive. */
  follow(out: Changes, dv: Vector): Vector {
    addon.slacksFollow(this.handle, this.s, this.z, this.wanted, this.residual, dv, out.s, out.z, this.falls);
    return this.falls;
  }

  /** Also asks for what would bring the products after these steps between `least` and `most`. */
  center(d: Changes, primal: number, dual: number, least: number, most: number): void {
    addon.slacksCenter(this.handle, this.s, this.z, d.s, d.z, primal, dual, least, most, this.wanted);
  }

  /** Also asks for `target`, less `weight` times the second-order term of these changes. */
  correct(d: Changes, target: number, weight: number): void {
    addon.slacksCorrect(this.handle, d.s, d.z, target, weight, this.wanted);
  }
}
