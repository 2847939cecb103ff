import type { Csc } from '../../lib/csc.js';
import type { Scope } from '../../lib/scope.js';
import type { Vector } from '../../lib/vector.js';
import type { Start } from '../core/fields.js';
import type { Monitor } from '../core/monitor.js';
import type { Products } from './operator.js';
import type { Polyhedron } from './polyhedron.js';

/** Minimize x'Qx / 2 + c'x + offset over a polyhedron. */
export interface Program {
  readonly polyhedron: Polyhedron;
  readonly c: Vector;
  /** Missing in a linear program. */
  readonly Q?: Csc;
  readonly offset: number;
  /** If set, it stands for the polyhedron's A, which then has its shape and no entries. */
  readonly operator?: Products;
}

/** Decides for a method whether it has succeeded. Each call returns true if the method may stop. */
export interface Referee {
  offerPoint(x: Vector, rowDuals: Vector): boolean;
  offerFarkasRay(rowDuals: Vector): boolean;
  offerDirection(direction: Vector): boolean;
}

/** Builds something that depends on the matrices alone, or returns what an earlier solve built under this key. */
export type Keep = <T>(key: string, build: (scope: Scope) => T) => T;

export function keepFor(scope: Scope): Keep {
  let kept: Map<string, unknown> | undefined;
  return <T>(key: string, build: (scope: Scope) => T): T => {
    if (!(kept ??= new Map()).has(key)) kept.set(key, build(scope));
    return kept.get(key) as T;
  };
}

/** What a method works with, in the units of the problem that it is handed. */
export interface Task<Parameters> {
  readonly scope: Scope;
  readonly keep: Keep;
  readonly monitor: Monitor;
  readonly referee: Referee;
  readonly tolerance: number;
  readonly start: Start;
  readonly parameters: Parameters;
}
