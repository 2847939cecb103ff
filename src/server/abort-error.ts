import type { Outcome } from '../index.js';

/**
 * The rejection of an aborted solve, shaped as Node's own. `cause` is the signal's reason, and `result` the best
 * point so far, if the solve had begun and could still answer.
 *
 * @example
 * await pool.solve(problem, { signal }).catch((error) => (error instanceof AbortError ? error.result : undefined));
 */
export class AbortError extends Error {
  override readonly name = 'AbortError';
  readonly code = 'ABORT_ERR';

  constructor(
    cause: unknown,
    readonly result?: Outcome,
  ) {
    super('The solve was aborted.', { cause });
  }
}
