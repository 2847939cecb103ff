/** How a solve ended. See docs/reference.md. */
export type Status =
  | 'optimal'
  | 'near-optimal'
  | 'feasible'
  | 'infeasible'
  | 'unbounded'
  | 'time-limit'
  | 'iteration-limit'
  | 'stopped'
  | 'stalled';

/** Relative errors, measured on the data as it was given. */
export interface Residuals {
  primal: number;
  dual: number;
  gap: number;
}

/** Rows and bounds that cannot all hold. */
export interface ConflictMember {
  kind: 'row' | 'bound';
  index: number;
  name: string;
  side: 'lower' | 'upper';
}

/** The proof of an `infeasible` or `unbounded` status. */
export interface Certificate {
  /** A Farkas ray: this combination of the rows contradicts the bounds. */
  rowDuals?: Float64Array;
  /** A feasible direction along which the objective improves without end. */
  direction?: Float64Array;
  /** A conflict from which nothing can be left out; given on request, and for crossed bounds. */
  conflict?: ConflictMember[];
}

/** What every solver reports beside its answer. */
export interface Outcome {
  status: Status;
  message: string;
  objective: number;
  residuals: Residuals;
  /** True only where the optimum is proved to be global. */
  global: boolean;
  /** The method that ran. */
  method: string;
  iterations: number;
  /** The iterations, by the name of their phase. */
  phases: Record<string, number>;
  seconds: number;
}

/** The answer to a problem in a vector. The signs are such that gradient = A' rowDuals + boundDuals. */
export interface Result extends Outcome {
  x: Float64Array;
  rowDuals: Float64Array;
  boundDuals: Float64Array;
  certificate?: Certificate;
}

/** Why a run ended before its method did. */
export type Limit = 'time-limit' | 'iteration-limit' | 'stopped';

/** `near-optimal` is an error within this many times the tolerance. */
export const NEAR_OPTIMAL_FACTOR = 100;

/** The status and message for a point whose error has been measured on the user's data. */
export function verdict(error: number, tolerance: number, limit?: Limit): Pick<Result, 'status' | 'message'> {
  if (error <= tolerance) return { status: 'optimal', message: `Solved to the tolerance of ${tolerance}.` };
  const reached = `an error of ${error.toExponential(1)}, against a tolerance of ${tolerance}`;
  if (limit === 'stopped') return { status: limit, message: `Stopped on request at ${reached}.` };
  if (limit) {
    const option = limit === 'time-limit' ? 'timeLimit' : 'maxIterations';
    return { status: limit, message: `Reached ${option} at ${reached}. Raise it, or go on with warmStart.` };
  }
  const status = error <= NEAR_OPTIMAL_FACTOR * tolerance ? 'near-optimal' : 'stalled';
  return {
    status,
    message: `Progress ended at ${reached}. Rescale the model, or ask for a looser tolerance.`,
  };
}
