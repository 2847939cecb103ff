import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import {
  type Options,
  type Problem,
  type ProgramOptions,
  type ProjectionOptions,
  type Result,
  project,
  readPoint,
  readProblem,
  solutionToJson,
  solve,
  writeSolution,
} from '../index.js';
import { type Arguments, USAGE, numberOption, parseArguments, usageError } from './arguments.js';
import { progressDisplay } from './progress.js';
import { printable, summarize } from './summary.js';

type Command = (problem: Problem, options: Options, flags: Arguments['values']) => Result;

const COMMANDS = new Map<string, Command>([
  [
    'solve',
    (problem, options, flags) => {
      if (flags.point !== undefined) throw usageError('--point belongs to the project command.');
      return solve(problem, { ...options, findConflict: flags.conflict } as ProgramOptions);
    },
  ],
  [
    'project',
    (problem, options, flags) => {
      if (flags.point === undefined) throw usageError('project needs --point FILE.');
      if (flags.conflict) throw usageError('--conflict belongs to the solve command.');
      return project(
        { ...problem, point: readPoint(flags.point, problem.A.cols) },
        options as ProjectionOptions,
      );
    },
  ],
]);

/** Fails before a long solve, not after it. */
function checkOutput(output: string, inputs: (string | undefined)[]): void {
  const identity = (path?: string): string | undefined => {
    const found = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false, bigint: true });
    return found && `${found.dev}:${found.ino}`;
  };
  try {
    accessSync(identity(output) ? output : dirname(output), constants.W_OK);
  } catch {
    throw usageError(`Cannot write ${output}: its folder is missing or read-only.`);
  }
  if (statSync(output, { throwIfNoEntry: false })?.isDirectory())
    throw usageError(`--output ${output} is a folder.`);
  if (identity(output) && inputs.map(identity).includes(identity(output)))
    throw usageError(`--output would replace the input ${output}.`);
}

function runCommand(parsed: Arguments): number {
  const { values: flags, positionals } = parsed;
  const [name, file] = positionals;
  const command = COMMANDS.get(name);
  if (!command) throw usageError(name === undefined ? 'Give a command.' : `There is no command "${name}".`);
  if (positionals.length !== 2) throw usageError(`${name} takes one problem file.`);
  const options = {
    method: flags.method,
    tolerance: numberOption(parsed, 'tolerance'),
    timeLimit: numberOption(parsed, 'time-limit'),
    maxIterations: numberOption(parsed, 'max-iterations'),
    threads: numberOption(parsed, 'threads'),
  };
  const problem = readProblem(file, { relax: flags.relax });
  if (flags.output !== undefined) checkOutput(flags.output, [file, flags.point]);
  for (const warning of problem.warnings) console.error(`Warning: ${printable(warning)}`);

  const { onProgress, finish } = progressDisplay(flags.log ?? false, options.tolerance ?? 1e-8);
  const result = command(problem, { ...options, onProgress }, flags);
  finish?.();
  console.log(flags.json ? solutionToJson(result, problem) : summarize(problem, result));
  if (flags.output !== undefined) writeSolution(flags.output, result, problem);
  return result.status === 'optimal' ? 0 : 1;
}

/** Returns the exit status. */
export function run(args: string[]): number {
  const parsed = parseArguments(args);
  if (!parsed.values.help && !parsed.values.version) return runCommand(parsed);
  const { version } = createRequire(import.meta.url)('polycone/package.json') as { version: string };
  console.log(parsed.values.help ? USAGE : version);
  return 0;
}
