// The projection methods by name.
import type { Vector } from '../../lib/vector.js';
import { type Rules, invalidOption, oneOf } from '../core/options.js';
import { DualCg, hybrid } from './dual-cg.js';
import { type DualMethod, projectByDual } from './dual-projection.js';
import { FACE_RULES, type FaceParameters, type FaceSystem, createFaceSystem } from './face-system.js';
import { projectByHlwb } from './hlwb.js';
import { solveByKnapsack } from './knapsack.js';
import { NewtonProjection } from './newton.js';
import type { Polyhedron } from './polyhedron.js';
import { Pproj } from './pproj.js';
import type { Task } from './program.js';
import type { ProjectionDual } from './projection-dual.js';

export interface ProjectionParameters extends FaceParameters {
  /** The form of `dual-cg`. The hybrid finishes with DASA. */
  dualCg: 'preconditioned' | 'plain' | 'hybrid';
  /** Whether `newton` solves its systems by a factor or by conjugate gradients. */
  newton: 'exact' | 'inexact';
}

export const PROJECTION_RULES: Rules<ProjectionParameters> = {
  ...FACE_RULES,
  dualCg: oneOf('preconditioned', 'plain', 'hybrid'),
  newton: oneOf('exact', 'inexact'),
};

type ProjectionMethod = (p: Polyhedron, point: Vector, task: Task<ProjectionParameters>) => void;
type Create = (
  dual: ProjectionDual,
  system: (isIterative?: boolean) => FaceSystem,
  parameters: ProjectionParameters,
) => DualMethod;

function onDual(create: Create): ProjectionMethod {
  return (p, point, task) =>
    projectByDual(p, point, task, (dual) => {
      const { scope, parameters } = task;
      return create(
        dual,
        (isIterative) => createFaceSystem(scope, dual.A, isIterative ? { maxFactorSize: 0 } : parameters),
        parameters,
      );
    });
}

export const PROJECTION_METHODS = {
  pproj: onDual((dual, system) => new Pproj(dual, system())),
  dasa: onDual((dual, system) => new Pproj(dual, system(), false)),
  knapsack: (p, point, task) => solveByKnapsack(p, point, undefined, task),
  'dual-cg': onDual((dual, system, { dualCg }) =>
    dualCg === 'hybrid'
      ? hybrid(dual, new Pproj(dual, system(), false))
      : new DualCg(dual, dualCg === 'preconditioned'),
  ),
  newton: onDual((dual, system, { newton }) => new NewtonProjection(dual, system(newton === 'inexact'))),
  hlwb: projectByHlwb,
} satisfies Record<string, ProjectionMethod>;

export type ProjectionMethodName = keyof typeof PROJECTION_METHODS;
export const PROJECTION_METHOD_NAMES = Object.keys(PROJECTION_METHODS) as ProjectionMethodName[];

export function checkKnapsackRows(rows: number): void {
  if (rows > 1) throw invalidOption(`Method 'knapsack' takes one row at most, but A has ${rows}.`);
}
