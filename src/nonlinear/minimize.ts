import { readVector } from '../../lib/check.js';
import { summarized } from '../core/display.js';
import { checkFields, readWarmStart } from '../core/fields.js';
import { monitored } from '../core/monitor.js';
import { type Options, flag, invalidOption, settingsReader } from '../core/options.js';
import type { Result } from '../core/result.js';
import { type Constraints, type Polyhedron, readPolyhedron } from '../polyhedron/polyhedron.js';
import { PASA_RULES, type PasaParameters, hasBounds } from './feasible-set.js';
import { Minimization } from './minimization.js';
import { isNewtonMethod } from './newton/create.js';
import { type Callbacks, type Evaluations, readCallbacks } from './user-objective.js';

export interface NonlinearProblem extends Constraints, Callbacks {
  /** It need not be feasible. */
  readonly x0: ArrayLike<number>;
}

/** From the most general to the least. */
const METHODS = ['npasa', 'npasa-cg', 'pasa', 'asa', 'cg-descent'] as const;
type MethodName = (typeof METHODS)[number];

export interface NonlinearOptions extends Options<MethodName, PasaParameters> {
  /** Compare the gradient with finite differences at the start, and throw if it is wrong. */
  checkGradient?: boolean;
}

export interface NonlinearResult extends Result {
  evaluations: Evaluations;
}

const readSettings = settingsReader(METHODS, 1e-6, PASA_RULES, { checkGradient: flag(false) });

function chooseMethod(wanted: MethodName | 'auto', p: Polyhedron, callbacks: Callbacks): MethodName {
  const hasHessian = Boolean(callbacks.hessian ?? callbacks.hessianProduct);
  const simplest = p.A.rows > 0 ? 'pasa' : hasBounds(p) ? 'asa' : 'cg-descent';
  if (wanted === 'auto') return hasHessian ? 'npasa' : simplest;
  if (isNewtonMethod(wanted) && !hasHessian)
    throw invalidOption(
      `Method '${wanted}' needs a hessian or a hessianProduct function. Give one, or use '${simplest}'.`,
    );
  if (METHODS.indexOf(wanted) <= METHODS.indexOf(simplest)) return wanted;
  throw invalidOption(
    `Method '${wanted}' cannot handle ${simplest === 'pasa' ? 'rows' : 'bounds'}. Use '${simplest}'.`,
  );
}

/**
 * A local minimum of a smooth function over a polyhedron. The function is never evaluated outside the bounds.
 *
 * @example
 * minimize({ objective: ([x, y]) => (x - 2) ** 2 + Math.exp(y), x0: [0, 0], A: [[1, -1]], rowUpper: 1 });
 */
export function minimize(problem: NonlinearProblem, options?: NonlinearOptions): NonlinearResult {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const fields = checkFields(problem);
    const callbacks = readCallbacks(fields);
    const x0 = readVector(fields.x0, 'x0');
    const polyhedron = readPolyhedron(fields, x0.length, 'x0');
    const { x = x0, rowDuals } = readWarmStart(settings.warmStart, polyhedron.A.rows, x0.length);
    monitor.method = chooseMethod(settings.method, polyhedron, callbacks);

    const minimization = new Minimization(polyhedron, callbacks, settings, monitor);
    monitor.run((scope) => minimization.run(scope, x, rowDuals));
    return summarized(minimization.result(x));
  });
}
