import { type Rules, flag, integer, nonnegative, oneOf } from '../core/options.js';
import type { NormalSolver } from './normal-equations.js';

export interface SdpParameters {
  /** How many earlier iterates a slow phase extrapolates from. 0 runs the papers' plain iterations. */
  acceleration: number;
  /** How the ADMM phases solve their systems in A A'. */
  normalEquations: NormalSolver;
  /** The first penalty, for the scaled problem. */
  penalty: number;
  /** Adds a proximal term in y to the Newton phase. */
  proximal: boolean;
  /** The first phase ends at this error at the latest, or after this many iterations. */
  phaseOneTolerance: number;
  phaseOneIterations: number;
}

/** By then the penalty has settled, and Newton steps gain more than ADMM steps do. */
const PHASE_ONE_ITERATIONS = 50;

/** Half as many lose a fifth of the gain, and twice as many add little. */
const ACCELERATION_DEPTH = 10;
const MAX_ACCELERATION_DEPTH = 100;

export const SDP_RULES: Rules<SdpParameters> = {
  acceleration: integer(ACCELERATION_DEPTH, 0, MAX_ACCELERATION_DEPTH),
  normalEquations: oneOf('auto', 'direct', 'iterative'),
  penalty: {
    fallback: 1,
    wanted: 'a positive number',
    accepts: (value) => typeof value === 'number' && value > 0 && value < Infinity,
  },
  proximal: flag(false),
  phaseOneTolerance: nonnegative(1e-4),
  phaseOneIterations: integer(PHASE_ONE_ITERATIONS, 0),
};
