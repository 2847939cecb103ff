// Checks on the fields of a problem object.
import { checkList, isList, notFinite, readVector } from '../../lib/check.js';
import { describe, invalidInput } from '../../lib/errors.js';
import type { Vector } from '../../lib/vector.js';
import type { WarmStart } from './options.js';
import { likelyMeaning } from './spelling.js';

/** The fields of `minimize` that hold functions. */
export const CALLBACKS = [
  'objective',
  'gradient',
  'objectiveAndGradient',
  'hessianProduct',
  'hessian',
  'preconditioner',
];

// prettier-ignore
const KNOWN = [
  'A', 'rowLower', 'rowUpper', 'lower', 'upper', 'rowNames', 'columnNames', 'point', 'c', 'Q', 'offset', 'sense',
  'objective', 'gradient', 'objectiveAndGradient', 'hessianProduct', 'hessian', 'preconditioner', 'x0',
  'kind', 'name', 'warnings',
];

/** What other solvers call our fields. Ignoring one of these would silently solve another problem. */
const FOREIGN: readonly [RegExp, string][] = [
  [/^(lb|ub|xl|xu|bounds|(lower|upper)_?bounds?)$/i, 'lower and upper'],
  [/^(b|rhs|bl|bu|[ab]_?(eq|ub|ineq)|constraints)$/i, 'A, rowLower and rowUpper'],
  [/^(grad|jac|jacobian)$/i, 'gradient'],
  [/^(maximi[sz]e|direction)$/i, 'sense'],
];

/** Returns the problem's fields. Other fields are allowed, unless they look like a slip for one of ours. */
export function checkFields(problem: unknown, known: string[] = KNOWN): Record<string, unknown> {
  if (typeof problem !== 'object' || problem === null || Array.isArray(problem)) {
    throw invalidInput(`The problem must be an object, not ${describe(problem)}.`);
  }
  const fields = problem as Record<string, unknown>;
  for (const name of Object.keys(problem)) {
    if (known.includes(name)) continue;
    const meant = likelyMeaning(name, known);
    const ours = FOREIGN.find(
      ([pattern, use]) => pattern.test(name) && known.includes(use.split(' ').at(-1)!),
    );
    const advice = meant && !(meant in fields) ? meant : ours?.[1];
    if (advice) throw invalidInput(`A problem has no field ${name}. Use ${advice}.`);
  }
  return fields;
}

export function readNumber(value: unknown, field: string, fallback: number): number {
  if (value === undefined) return fallback;
  if (typeof value !== 'number' || !Number.isFinite(value)) throw notFinite(field, value);
  return value;
}

export interface Start {
  readonly x?: Vector;
  readonly rowDuals?: Vector;
}

export function readWarmStart(warmStart: WarmStart | undefined, rows: number, cols: number): Start {
  if (!warmStart) return {};
  const { x, rowDuals } = warmStart;
  if (x === undefined && rowDuals === undefined)
    throw invalidInput('warmStart must hold x or rowDuals, as a result does.');
  return {
    x: x === undefined ? x : readVector(x, 'warmStart.x', cols),
    rowDuals: rowDuals === undefined ? rowDuals : readVector(rowDuals, 'warmStart.rowDuals', rows),
  };
}

/** A detached array is empty, which would pass for an answer. */
export function checkAttached(out: Vector, field: string): void {
  try {
    if (out.length === 0) out.fill(0);
  } catch {
    throw invalidInput(`${field} detached the buffer of its argument. Transfer a copy instead.`);
  }
}

/** Takes a vector that a callback returned instead of writing it. */
export function takeReturned(out: Vector, returned: unknown, field: string): void {
  if (returned instanceof Promise) throw invalidInput(`${field} must not be asynchronous.`);
  checkAttached(out, field);
  if (returned !== out && isList(returned))
    out.set(checkList(returned, `The result of ${field}`, out.length) as ArrayLike<number>);
}

/** 1 to minimize, which is the default, and -1 to maximize. */
export function readSense(sense: unknown = 'minimize'): 1 | -1 {
  if (sense !== 'minimize' && sense !== 'maximize')
    throw invalidInput(`sense must be 'minimize' or 'maximize', not ${describe(sense)}.`);
  return sense === 'minimize' ? 1 : -1;
}

export function readSwitch(value: unknown, field: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? false;
  throw invalidInput(`${field} must be true or false, not ${describe(value)}.`);
}
