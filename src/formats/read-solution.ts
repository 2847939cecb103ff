// Loads a result that solution.ts wrote as JSON.
import { describe, invalidInput } from '../../lib/errors.js';
import { summarized } from '../core/display.js';
import type { Outcome, Result } from '../core/result.js';
import { type Fields, isFields, readStored, withFileBytes } from './json-reader.js';
import { FORMAT_VERSION, type Names } from './solution.js';

/** A file without `types` holds an answer in a vector. */
const VECTOR_TYPES = {
  objective: 'number',
  x: 'Float64Array',
  rowDuals: 'Float64Array',
  boundDuals: 'Float64Array',
  residuals: { primal: 'number', dual: 'number', gap: 'number' },
  certificate: { rowDuals: 'Float64Array', direction: 'Float64Array' },
};

export function asOutcome(fields: unknown): Outcome {
  if (!isFields(fields) || typeof fields.status !== 'string' || typeof fields.objective !== 'number')
    throw invalidInput('This is not a saved result: it lacks a status or an objective.');
  return summarized(fields as Fields & Outcome);
}

const resultOf = (bytes: Buffer): Outcome =>
  asOutcome(readStored(bytes, 'result', FORMAT_VERSION, VECTOR_TYPES));

/**
 * The result that `solutionToJson` turned into text, with its typed arrays, matrices and infinities.
 *
 * @example
 * solutionFromJson(solutionToJson(solveLp({ c: [1], lower: 2 }))).x; // Float64Array [2]
 */
export function solutionFromJson<Answer extends Outcome = Result>(text: string): Answer & Names {
  if (typeof text !== 'string') throw invalidInput(`The JSON must be a string, not ${describe(text)}.`);
  return resultOf(Buffer.from(text)) as Answer;
}

/**
 * Loads a result that `writeSolution` or the command line wrote as JSON. It can serve as a warm start.
 *
 * @example
 * const problem = readProblem('examples/portfolio.qps');
 * writeSolution('weights.json', solve(problem));
 * solve(problem, { warmStart: readSolution('weights.json') });
 */
export function readSolution<Answer extends Outcome = Result>(path: string): Answer & Names {
  return withFileBytes(path, 'result', resultOf) as Answer;
}
