import type { Scope } from '../../../lib/scope.js';
import type { Preconditioner } from '../cg-descent.js';
import type { Line } from '../line.js';
import type { SecondOrder } from '../objective.js';
import { FaceFactor } from './face-factor.js';
import { Newton } from './newton.js';
import { ReducedHessian } from './reduced-hessian.js';

export type NewtonMethod = 'npasa' | 'npasa-cg';

export function isNewtonMethod(name: string): name is NewtonMethod {
  return name === 'npasa' || name === 'npasa-cg';
}

/** A user's preconditioner takes the place of a factor, and NPASA-CG never has one. */
export function createNewton(
  scope: Scope,
  method: NewtonMethod,
  line: Line,
  source: SecondOrder,
  maxFactorSize: number,
  preconditioner?: Preconditioner,
): Newton {
  const isFactored = method === 'npasa' && source.matrix && !preconditioner && maxFactorSize > 0;
  const factor = isFactored ? new FaceFactor(scope, line.region, maxFactorSize) : undefined;
  return new Newton(line, new ReducedHessian(line, source, factor, preconditioner), method === 'npasa-cg');
}
