import { flag, readerOf } from '../core/options.js';
import type { Problem } from './draft.js';
import { reading } from './input.js';
import { Lines } from './lines.js';
import { readLp } from './lp-reader.js';
import { isMatFile } from './mat-file.js';
import { readMps } from './mps-reader.js';
import { extensionOf } from './output.js';
import type { SdpFileProblem } from './sdp-draft.js';
import { readSdpa } from './sdpa-reader.js';
import { readSedumi } from './sedumi.js';

export interface ReadOptions {
  /** Treat integer variables as continuous, instead of refusing the file. */
  relax?: boolean;
}

const readOptions = readerOf({ relax: flag(false) });

const READERS = { lp: readLp, mps: readMps, qps: readMps, 'dat-s': readSdpa, sedumi: readSedumi };
type Format = keyof typeof READERS;

/** The usual extensions are trusted. Otherwise the first line with content decides. */
function formatOf(path: string): Format {
  const extension = extensionOf(path);
  if (['lp', 'mps', 'qps', 'dat-s'].includes(extension)) return extension as Format;
  if (isMatFile(path)) return 'sedumi';
  return Lines.read(path, (lines) => {
    while (lines.next()) {
      const text = lines.text().trim();
      // MPS and SDPA both start comments with a star.
      if (text === '' || text[0] === '*') continue;
      return /^(\\|min|max)/i.test(text) ? 'lp' : /^["\d+({]/.test(text) ? 'dat-s' : 'mps';
    }
    return 'mps';
  });
}

/**
 * Reads an MPS, QPS, LP or SDPA file, or SeDuMi data in a MAT-file, which may be gzipped. `kind` tells what it holds. Where the path does not
 * show that to TypeScript, name the type: `readProblem<Problem | SdpFileProblem>(path)`.
 *
 * @example
 * solve(readProblem('examples/portfolio.qps'));
 */
export function readProblem(
  path: `${string}.${'dat-s' | 'mat'}${'' | '.gz'}`,
  options?: ReadOptions,
): SdpFileProblem;
export function readProblem<P extends Problem | SdpFileProblem = Problem>(
  path: string,
  options?: ReadOptions,
): NoInfer<P>;
// The last overload is the one that `ReturnType` sees.
export function readProblem(path: string, options?: ReadOptions): Problem;
export function readProblem(path: string, options?: ReadOptions): Problem | SdpFileProblem {
  const { relax } = readOptions(options);
  return reading(path, 'problem', () => READERS[formatOf(path)](path, relax));
}
