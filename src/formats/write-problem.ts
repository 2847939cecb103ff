import { invalidInput } from '../../lib/errors.js';
import type { LinearProblem, QuadraticProblem } from '../quadratic/problem.js';
import type { SdpProblem } from '../semidefinite/problem.js';
import { checkPath } from './input.js';
import { isLpName, lpLines } from './lp-writer.js';
import { isMpsName, mpsLines } from './mps-writer.js';
import { extensionOf, writeText } from './output.js';
import { sdpaText } from './sdpa-writer.js';
import { toWritable } from './writable.js';

function* terminated(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

/**
 * Writes a problem in the format that the extension names, with .gz to compress it: .mps, .qps or .lp for a linear
 * or quadratic program, and .dat-s for a semidefinite one. `readProblem` gives the same problem back, or an
 * equivalent one if SDPA needs extra variables.
 *
 * @example
 * writeProblem('portfolio.lp', readProblem('examples/portfolio.qps'));
 */
export function writeProblem(path: string, problem: LinearProblem | QuadraticProblem | SdpProblem): void {
  const extension = extensionOf(checkPath(path));
  const fields = (problem ?? {}) as SdpProblem & { c?: unknown };
  const isSemidefinite = fields.c === undefined && (fields.blocks ?? fields.C) !== undefined;
  if (extension === 'dat-s' && fields.c === undefined) return writeText(path, 'problem', sdpaText(problem));
  if (isSemidefinite)
    throw invalidInput(`For a semidefinite program the path must end in .dat-s, but is ${path}.`);
  if (!['lp', 'mps', 'qps'].includes(extension))
    throw invalidInput(`The path must end in .mps, .qps or .lp, but is ${path}.`);
  writeText(
    path,
    'problem',
    terminated(
      extension === 'lp' ? lpLines(toWritable(problem, isLpName)) : mpsLines(toWritable(problem, isMpsName)),
    ),
  );
}
