import { flag, readerOf } from '../core/options.js';
import { checkPath } from './bytes.js';
import type { Problem } from './draft.js';
import { readMps } from './mps-reader.js';

export interface ReadOptions {
  /** Treat integer variables as continuous, instead of refusing the file. */
  relax?: boolean;
}

const readOptions = readerOf({ relax: flag(false) });

/**
 * Reads an MPS or QPS file, which may be gzipped.
 *
 * @example
 * solve(readProblem('examples/portfolio.qps'));
 */
export function readProblem(path: string, options?: ReadOptions): Problem {
  return readMps(checkPath(path), readOptions(options).relax);
}
