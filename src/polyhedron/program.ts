import type { Csc } from '../../lib/csc.js';
import type { Scope } from '../../lib/scope.js';
import type { Vector } from '../../lib/vector.js';
import type { Start } from '../core/fields.js';
import type { Monitor } from '../core/monitor.js';
import type { Polyhedron } from './polyhedron.js';

/** Minimize x'Qx / 2 + c'x + offset over a polyhedron. */
export interface Program {
  readonly polyhedron: Polyhedron;
  readonly c: Vector;
  /** Missing in a linear program. */
  readonly Q?: Csc;
  readonly offset: number;
}

/** Decides for a method whether it has succeeded. Each call returns true if the method may stop. */
export interface Referee {
  offerPoint(x: Vector, rowDuals: Vector): boolean;
  offerFarkasRay(rowDuals: Vector): boolean;
  offerDirection(direction: Vector): boolean;
}

/** What a method works with, in the units of the problem that it is handed. */
export interface Task<Parameters> {
  readonly scope: Scope;
  readonly monitor: Monitor;
  readonly referee: Referee;
  readonly tolerance: number;
  readonly start: Start;
  readonly parameters: Parameters;
}
