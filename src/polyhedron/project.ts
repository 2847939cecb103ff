import { readVector } from '../../lib/check.js';
import { diagonalCsc } from '../../lib/csc.js';
import { type Vector, dot, filled } from '../../lib/vector.js';
import { checkFields, readWarmStart } from '../core/fields.js';
import { Monitor } from '../core/monitor.js';
import { type Options, invalidOption, settingsReader } from '../core/options.js';
import type { Result } from '../core/result.js';
import { projectByDual } from './dual-projection.js';
import { FACE_RULES, type FaceParameters, createFaceSystem } from './face-system.js';
import { Judge } from './judge.js';
import { solveByKnapsack } from './knapsack.js';
import { type Constraints, type Polyhedron, readPolyhedron } from './polyhedron.js';
import { Pproj } from './pproj.js';
import type { Task } from './program.js';

export interface ProjectionProblem extends Constraints {
  readonly point: ArrayLike<number>;
}

type ProjectionMethod = (p: Polyhedron, point: Vector, task: Task<FaceParameters>) => void;

const activeSet =
  (usesSparsa: boolean): ProjectionMethod =>
  (p, point, task) =>
    projectByDual(p, point, task, (dual) => new Pproj(dual, createFaceSystem(task.scope, dual.A, task.parameters), usesSparsa));

export const PROJECTION_METHODS = {
  pproj: activeSet(true),
  dasa: activeSet(false),
  knapsack: (p, point, task) => solveByKnapsack(p, point, undefined, task),
} satisfies Record<string, ProjectionMethod>;

type MethodName = keyof typeof PROJECTION_METHODS;
export type ProjectionOptions = Options<MethodName, FaceParameters>;

const readSettings = settingsReader(Object.keys(PROJECTION_METHODS) as MethodName[], 1e-8, FACE_RULES, {});

function chooseMethod(wanted: MethodName | 'auto', rows: number): MethodName {
  if (wanted === 'knapsack' && rows > 1) throw invalidOption(`Method 'knapsack' takes one row at most, but A has ${rows}.`);
  return wanted !== 'auto' ? wanted : rows <= 1 ? 'knapsack' : 'pproj';
}

/**
 * The nearest point of a polyhedron. The objective is |x - point|^2 / 2.
 *
 * @example
 * project({ point: [2, 1], A: [[1, 1]], rowUpper: 1, lower: 0 }).x; // Float64Array [1, 0]
 */
export function project(problem: ProjectionProblem, options?: ProjectionOptions): Result {
  const settings = readSettings(options);
  const { tolerance, parameters } = settings;
  const monitor = new Monitor(settings);
  const fields = checkFields(problem);
  const point = readVector(fields.point, 'point');
  const polyhedron = readPolyhedron(fields, point.length, 'point');
  const start = readWarmStart(settings.warmStart, polyhedron.A.rows, point.length);
  const method = (monitor.method = chooseMethod(settings.method, polyhedron.A.rows));

  const c = point.map((value) => -value);
  const referee = new Judge({ polyhedron, c, Q: diagonalCsc(filled(c.length, 1)), offset: dot(c, c) / 2 }, tolerance);
  if (!referee.isSettled) {
    monitor.run((scope) => PROJECTION_METHODS[method](polyhedron, point, { scope, monitor, referee, tolerance, start, parameters }));
  }
  const result = referee.result(monitor, 1, true);
  // The expanded square loses the digits of a short distance.
  const difference = result.x.map((value, j) => value - point[j]);
  return { ...result, objective: dot(difference, difference) / 2 };
}
