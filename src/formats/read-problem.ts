import { flag, readerOf } from '../core/options.js';
import { checkPath } from './bytes.js';
import type { Problem } from './draft.js';
import { Lines } from './lines.js';
import { readLp } from './lp-reader.js';
import { readMps } from './mps-reader.js';
import { extensionOf } from './output.js';

export interface ReadOptions {
  /** Treat integer variables as continuous, instead of refusing the file. */
  relax?: boolean;
}

const readOptions = readerOf({ relax: flag(false) });

/** The usual extensions are trusted. Otherwise the first line with content decides. */
function isLpFile(path: string): boolean {
  const extension = extensionOf(path);
  if (['lp', 'mps', 'qps'].includes(extension)) return extension === 'lp';
  return Lines.read(path, (lines) => {
    while (lines.next()) if (lines.text().trim() !== '') return /^\s*(\\|min|max)/i.test(lines.text());
    return false;
  });
}

/**
 * Reads an MPS, QPS or LP file, which may be gzipped.
 *
 * @example
 * solve(readProblem('examples/portfolio.qps'));
 */
export function readProblem(path: string, options?: ReadOptions): Problem {
  const { relax } = readOptions(options);
  return isLpFile(checkPath(path)) ? readLp(path, relax) : readMps(path, relax);
}
