import { copyOf } from '../../lib/allocate.js';
import { readVector } from '../../lib/check.js';
import { diagonalCsc } from '../../lib/csc.js';
import { combine, dot, filled } from '../../lib/vector.js';
import { summarized } from '../core/display.js';
import { checkFields, readWarmStart } from '../core/fields.js';
import { monitored } from '../core/monitor.js';
import { type Options, settingsReader } from '../core/options.js';
import type { Result } from '../core/result.js';
import { type Jacobian, projectionJacobian } from './jacobian.js';
import { Judge } from './judge.js';
import {
  PROJECTION_METHODS,
  PROJECTION_METHOD_NAMES,
  PROJECTION_RULES,
  type ProjectionMethodName,
  type ProjectionParameters,
  checkKnapsackRows,
} from './methods.js';
import { type Constraints, readPolyhedron } from './polyhedron.js';
import { keepFor } from './program.js';

export interface ProjectionProblem extends Constraints {
  readonly point: ArrayLike<number>;
}

export interface ProjectionResult extends Result {
  /** The change in x for a change in the point. The map is symmetric, so it also carries a gradient back. */
  readonly jacobian: Jacobian;
}

export type ProjectionOptions = Options<ProjectionMethodName, ProjectionParameters>;

const readSettings = settingsReader(PROJECTION_METHOD_NAMES, 1e-8, PROJECTION_RULES, {});

function chooseMethod(wanted: ProjectionMethodName | 'auto', rows: number): ProjectionMethodName {
  if (wanted === 'knapsack') checkKnapsackRows(rows);
  return wanted !== 'auto' ? wanted : rows <= 1 ? 'knapsack' : 'pproj';
}

/**
 * The nearest point of a polyhedron. The objective is |x - point|^2 / 2.
 *
 * @example
 * project({ point: [2, 1], A: [[1, 1]], rowUpper: 1, lower: 0 }).x; // Float64Array [1, 0]
 */
export function project(problem: ProjectionProblem, options?: ProjectionOptions): ProjectionResult {
  const settings = readSettings(options);
  const { tolerance, parameters } = settings;
  return monitored(settings, (monitor) => {
    const fields = checkFields(problem);
    const point = readVector(fields.point, 'point');
    const polyhedron = readPolyhedron(fields, point.length, 'point');
    const start = readWarmStart(settings.warmStart, polyhedron.A.rows, point.length);
    const method = (monitor.method = chooseMethod(settings.method, polyhedron.A.rows));

    const c = point.map((value) => -value);
    const referee = new Judge(
      { polyhedron, c, Q: diagonalCsc(filled(c.length, 1)), offset: dot(c, c) / 2 },
      tolerance,
    );
    if (!referee.isSettled) {
      monitor.run((scope) =>
        PROJECTION_METHODS[method](polyhedron, point, {
          scope,
          keep: keepFor(scope),
          monitor,
          referee,
          tolerance,
          start,
          parameters,
        }),
      );
    }
    const result = referee.result(monitor, 1, true);
    // The expanded square loses the digits of a short distance.
    combine(c, 1, result.x, -1, point);
    result.objective = dot(c, c) / 2;
    const value = projectionJacobian(polyhedron, copyOf(result.x), result.status, settings);
    return Object.defineProperty(summarized(result), 'jacobian', { value }) as ProjectionResult;
  });
}
