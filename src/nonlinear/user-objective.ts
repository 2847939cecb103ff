// A user's callbacks as an Objective. They get a copy of x, so they cannot disturb the solver's own.
import type { Box } from '../../lib/box.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import { checkDeadline } from '../../lib/runtime.js';
import { type Vector, normInf } from '../../lib/vector.js';
import { CALLBACKS, checkAttached, takeReturned } from '../core/fields.js';
import { FiniteDifferences } from './finite-differences.js';
import type { Objective } from './objective.js';

/** x is reused between calls, so copy it to keep it. `out` arrives filled with zeros. */
export interface Callbacks {
  readonly objective?: (x: Float64Array) => number;
  /** Fills `out`, or returns the gradient. Without it, finite differences are used. */
  readonly gradient?: (x: Float64Array, out: Float64Array) => unknown;
  /** Fills `out` and returns the value, where the two share work. */
  readonly objectiveAndGradient?: (x: Float64Array, out: Float64Array) => number;
  /** Fills `out` with the Hessian at x times v. */
  readonly hessianProduct?: (x: Float64Array, v: Float64Array, out: Float64Array) => unknown;
  /** Returns the full symmetric Hessian at x. With it, `hessianProduct` is not called. */
  readonly hessian?: (x: Float64Array) => MatrixLike;
  /** Fills `out` with a positive definite approximation of the Hessian's inverse times r. */
  readonly preconditioner?: (r: Float64Array, out: Float64Array) => unknown;
}

/** Calls of the callbacks. Finite differences count as values. */
export interface Evaluations {
  objective: number;
  gradient: number;
  /** Of `hessian` or `hessianProduct`, where one was called. */
  hessian?: number;
}

export function readCallbacks(fields: Record<string, unknown>): Callbacks {
  for (const name of CALLBACKS) {
    const value = fields[name];
    if (value !== undefined && typeof value !== 'function')
      throw invalidInput(`${name} must be a function, not ${describe(value)}.`);
  }
  if (!fields.objective && !fields.objectiveAndGradient)
    throw invalidInput('The problem needs an objective or an objectiveAndGradient function.');
  return fields;
}

function checkValue(value: unknown, field: string): number {
  if (typeof value !== 'number') throw invalidInput(`${field} must return a number, not ${describe(value)}.`);
  return value;
}

export class UserObjective implements Objective {
  readonly evaluations: Evaluations = { objective: 0, gradient: 0 };
  readonly differences: FiniteDifferences;
  readonly isDifferenced: boolean;
  readonly value?: (x: Vector) => number;
  readonly argument: Vector;
  private spare: Vector | undefined;

  constructor(
    private readonly callbacks: Callbacks,
    box: Box,
  ) {
    this.argument = new Float64Array(box.lower.length);
    this.isDifferenced = !callbacks.gradient && !callbacks.objectiveAndGradient;
    if (callbacks.objective) this.value = (x) => this.plainValue(x);
    this.differences = new FiniteDifferences(box, (x) => this.plainValue(x));
  }

  evaluate(x: Vector, g: Vector, known?: number): number {
    const { gradient, objectiveAndGradient } = this.callbacks;
    const isJoint = objectiveAndGradient && !(gradient && known !== undefined);
    const value = isJoint ? this.jointValue(x, g) : (known ?? this.plainValue(x));
    if (!Number.isFinite(value)) return NaN;
    if (this.isDifferenced) this.differences.gradient(g, x, value);
    else if (!isJoint) {
      this.evaluations.gradient++;
      const out = this.outFor(g);
      takeReturned(out, gradient?.call(this.callbacks, this.copy(x), out), 'gradient');
      if (out !== g) g.set(out);
    }
    return Number.isNaN(normInf(g)) ? NaN : value;
  }

  plainValue(x: Vector): number {
    if (!this.callbacks.objective) return this.jointValue(x, new Float64Array(x.length));
    this.evaluations.objective++;
    return checkValue(this.callbacks.objective(this.copy(x)), 'objective');
  }

  private jointValue(x: Vector, g: Vector): number {
    this.evaluations.objective++;
    this.evaluations.gradient++;
    const out = this.outFor(g);
    const value = this.callbacks.objectiveAndGradient?.(this.copy(x), out);
    checkAttached(out, 'objectiveAndGradient');
    if (out !== g) g.set(out);
    return checkValue(value, 'objectiveAndGradient');
  }

  /** Zeros for the gradient. A short g shares its buffer with other solves' data, so no callback may see it. */
  private outFor(g: Vector): Vector {
    return (g.byteLength === g.buffer.byteLength ? g : (this.spare ??= new Float64Array(g.length))).fill(0);
  }

  private copy(x: Vector): Vector {
    // The first evaluation always runs, so that even a solve with no time has a point to return.
    if (this.evaluations.objective > 1) checkDeadline();
    if (x !== this.argument) this.argument.set(x);
    return this.argument;
  }
}
