import { invalidInput } from '../../lib/errors.js';
import type { LinearProblem, QuadraticProblem } from '../quadratic/problem.js';
import { checkPath } from './bytes.js';
import { isLpName, lpLines } from './lp-writer.js';
import { isMpsName, mpsLines } from './mps-writer.js';
import { extensionOf, writeText } from './output.js';
import { toWritable } from './writable.js';

function* terminated(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

/**
 * Writes a linear or quadratic program in the format that the extension names: .mps, .qps or .lp, with .gz to
 * compress it. `readProblem` gives the same problem back.
 *
 * @example
 * writeProblem('portfolio.lp', readProblem('examples/portfolio.qps'));
 */
export function writeProblem(path: string, problem: LinearProblem | QuadraticProblem): void {
  const extension = extensionOf(checkPath(path));
  if (!['lp', 'mps', 'qps'].includes(extension))
    throw invalidInput(`The path must end in .mps, .qps or .lp, but is ${path}.`);
  writeText(
    path,
    terminated(
      extension === 'lp' ? lpLines(toWritable(problem, isLpName)) : mpsLines(toWritable(problem, isMpsName)),
    ),
  );
}
