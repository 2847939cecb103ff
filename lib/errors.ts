/** What kind of fault a {@link PolyconeError} reports. */
export type ErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_OPTION'
  | 'INVALID_FILE'
  | 'FILE_ACCESS'
  | 'NOT_POSITIVE_DEFINITE'
  | 'DISPOSED'
  | 'TOO_LARGE'
  | 'OUT_OF_MEMORY'
  | 'INTERRUPTED'
  | 'NO_ADDON'
  | 'QUEUE_FULL'
  | 'WORKER_DIED'
  | 'NO_CONNECTION'
  | 'JOB_FAILED';

/**
 * The one error that polycone throws. The outcome of a solve is a status, never an error.
 *
 * @example
 * try { solveLp({ c: [NaN] }); } catch (error) { error.code; } // 'INVALID_INPUT'
 */
export class PolyconeError extends Error {
  override readonly name = 'PolyconeError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function invalidInput(message: string): PolyconeError {
  return new PolyconeError('INVALID_INPUT', message);
}

/** A short rendering of any value, for messages. */
export function describe(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : value instanceof Promise ? 'a promise' : 'an object';
}

/** The result of `work`, or undefined if it meets a matrix that is too large to index or to hold. */
export function unlessTooLarge<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof PolyconeError && error.code === 'TOO_LARGE') return undefined;
    throw error;
  }
}
