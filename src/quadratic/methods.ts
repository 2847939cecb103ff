// The methods for linear and quadratic programs, by name.
import { zeros } from '../../lib/allocate.js';
import { diagonalOf, isDiagonal } from '../../lib/csc.js';
import { type Vector, filled } from '../../lib/vector.js';
import { type Rules, flag, invalidOption } from '../core/options.js';
import { solveByKnapsack } from '../polyhedron/knapsack.js';
import {
  PROJECTION_METHODS,
  PROJECTION_RULES,
  type ProjectionMethodName,
  type ProjectionParameters,
  checkKnapsackRows,
} from '../polyhedron/methods.js';
import type { Program, Task } from '../polyhedron/program.js';
import { inverseRoot, solveByDenseActiveSet } from './dense-active-set.js';
import { solveByInteriorPoint } from './interior-point.js';
import { LP_DASA_RULES, type LpDasaParameters, solveByLpDasa } from './lp-dasa.js';
import { QUADRATIC_PASA_RULES, type QuadraticPasaParameters, solveByPasa } from './pasa.js';
import { equilibrate, withScaling } from './scaling.js';
import { SNIPAL_RULES, type SnipalParameters, solveBySnipal } from './snipal/snipal.js';
import { solveBySteppingStones } from './stepping-stone.js';

export interface ProgramParameters
  extends QuadraticPasaParameters, LpDasaParameters, SnipalParameters, ProjectionParameters {
  presolve: boolean;
}

export const PROGRAM_RULES: Rules<ProgramParameters> = {
  ...QUADRATIC_PASA_RULES,
  ...LP_DASA_RULES,
  ...SNIPAL_RULES,
  ...PROJECTION_RULES,
  presolve: flag(true),
};

export type Method = (program: Program, task: Task<ProgramParameters>) => void;

export function equilibrated(method: Method): Method {
  return (program, task) => {
    if (program.operator) return method(program, task);
    withScaling(
      program,
      task,
      task.keep('scaling', () => equilibrate(program)),
      method,
    );
  };
}

export function positiveDiagonal({ Q }: Program): Vector | undefined {
  const diagonal = Q && isDiagonal(Q) ? diagonalOf(Q) : undefined;
  return diagonal?.every((value) => value > 0) ? diagonal : undefined;
}

/** In the variables sqrt(q) x, a program with a positive diagonal Q is a projection. */
function asProjection(name: ProjectionMethodName): Method {
  return (program, task) => {
    const columns = diagonalOf(program.Q!).map((value) => 1 / Math.sqrt(value));
    const scaling = { rows: filled(program.polyhedron.A.rows, 1), columns, objective: 1 };
    withScaling(program, task, scaling, ({ polyhedron, c }, scaledTask) =>
      PROJECTION_METHODS[name](
        polyhedron,
        c.map((value) => -value),
        scaledTask,
      ),
    );
  };
}

/** The ones that a user can name. */
export const METHODS = {
  'interior-point': equilibrated(solveByInteriorPoint),
  'lp-dasa': equilibrated(solveByLpDasa),
  snipal: equilibrated(solveBySnipal),
  'stepping-stone': equilibrated(solveBySteppingStones),
  pasa: solveByPasa,
  npasa: (program, task) => solveByPasa(program, task, 'npasa'),
  knapsack: ({ polyhedron, c, Q }, task) =>
    solveByKnapsack(
      polyhedron,
      c.map((value) => -value),
      Q ? diagonalOf(Q) : zeros(c.length),
      task,
    ),
  pproj: asProjection('pproj'),
  dasa: asProjection('dasa'),
  'dual-cg': asProjection('dual-cg'),
  newton: asProjection('newton'),
  hlwb: asProjection('hlwb'),
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;

/** Only `auto` runs this one, since it gives up on what does not suit it. */
export function denseActiveSet({ Q }: Program): Method | undefined {
  const root = Q && inverseRoot(Q);
  return root && ((program, task) => solveByDenseActiveSet(program, root, task));
}

/** Throws if a named method cannot solve a program of this kind. */
export function checkMethod(name: MethodName, program: Program, isConvex: boolean): void {
  const { Q, operator, polyhedron } = program;
  const refuse = (need: string, instead: string): never => {
    throw invalidOption(`Method '${name}' needs ${need}. Use '${instead}'.`);
  };
  if (operator && name !== 'snipal') refuse('A as a matrix, not as an operator', 'snipal');
  if (name === 'knapsack') {
    checkKnapsackRows(polyhedron.A.rows);
    if (Q && !(isDiagonal(Q) && isConvex)) refuse('a diagonal Q that is convex', 'auto');
  } else if (name in PROJECTION_METHODS) {
    if (!positiveDiagonal(program)) refuse('a diagonal Q whose entries are all positive', 'auto');
  } else if (Q && (name === 'lp-dasa' || name === 'stepping-stone')) refuse('a linear objective', 'auto');
}
