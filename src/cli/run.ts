// What all commands share: options, checks on the files to write, progress, printing and the exit status.
import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { type Outcome, type ReportOptions, interruptible, writeReport, writeSolution } from '../index.js';
import { COMMANDS, parseCall, skim, usage } from './arguments.js';
import {
  type Call,
  type Command,
  type CommonOptions,
  type Job,
  type Service,
  usageError,
} from './command.js';
import { progressDisplay } from './progress.js';
import { printable, summarize } from './summary.js';

const STANDARD_OUTPUT = 1;

function identity(path?: string): string | undefined {
  try {
    const found = statSync(path!, { bigint: true });
    return `${found.dev}:${found.ino}`;
  } catch {
    return undefined;
  }
}

/** Fails before a long solve, not after it. */
function checkTarget(flag: string, call: Call, { flags = {} }: Command): void {
  const target = call.text(flag);
  if (target === undefined) return;
  try {
    accessSync(identity(target) ? target : dirname(target), constants.W_OK);
  } catch {
    throw usageError(`Cannot write ${target}: its folder is missing or read-only.`);
  }
  if (!identity(target)) return;
  if (statSync(target).isDirectory()) throw usageError(`--${flag} ${target} is a folder.`);
  const inputs = [call.file, ...Object.keys(flags).map((name) => flags[name].value && call.text(name))];
  if (inputs.map(identity).includes(identity(target)))
    throw usageError(`--${flag} would replace the input ${target}.`);
}

function commonOptions(call: Call): CommonOptions {
  return {
    method: call.text('method') as never,
    tolerance: call.number('tolerance'),
    timeLimit: call.number('time-limit'),
    maxIterations: call.number('max-iterations'),
    threads: call.number('threads'),
    seed: call.number('seed'),
  };
}

function warn(warnings: readonly string[] = []): void {
  for (const warning of warnings) console.error(`Warning: ${printable(warning)}`);
}

function solveWithProgress(job: Job, call: Call): Outcome & { warnings?: string[] } {
  const options = commonOptions(call);
  const { onProgress, finish } = progressDisplay(call.has('log'), options.tolerance ?? job.tolerance ?? 1e-6);
  try {
    return interruptible(() => job.solve({ ...options, onProgress }));
  } finally {
    finish?.();
  }
}

function runCommand(command: Command, call: Call): number {
  const [output, report] = [call.text('output'), call.text('report')];
  const job = command.read(call);
  for (const flag of ['output', 'report']) checkTarget(flag, call, command);
  if (output && report && resolve(output) === resolve(report))
    throw usageError('--output and --report name the same file.');
  if (/\.csv(\.gz)?$/i.test(output ?? '') && !(job.writesCsv ?? job.write !== undefined))
    throw usageError('This answer has no CSV form. Give --output a .json file.');
  warn(job.warnings);

  const answer = solveWithProgress(job, call);
  warn(answer.warnings);
  const json = (): Outcome => job.json?.(answer) ?? answer;
  if (call.has('json')) writeSolution(STANDARD_OUTPUT, json());
  else console.log(summarize(job, answer));
  if (output !== undefined && job.write) job.write(output, answer);
  else if (output !== undefined) writeSolution(output, json());
  if (report !== undefined)
    writeReport(report, answer, { title: job.description, ...job.report?.(answer) } as ReportOptions);
  return answer.status === 'optimal' || answer.status === 'feasible' ? 0 : 1;
}

async function load(name: string): Promise<Command | Service> {
  return ((await import(`./commands/${name}.js`)) as { command: Command | Service }).command;
}

/** Returns the exit status. */
export async function run(args: string[]): Promise<number> {
  const { name = '', help, version } = skim(args);
  const command = COMMANDS.has(name) ? await load(name) : undefined;
  if (help) console.log(command ? usage(name, command) : usage());
  else if (version)
    console.log((createRequire(import.meta.url)('polycone/package.json') as { version: string }).version);
  else if (command && 'start' in command) await command.start(parseCall(args, name, command));
  else if (command) return runCommand(command, parseCall(args, name, command));
  else throw usageError(name ? `There is no command "${name}".` : 'Give a command.');
  return 0;
}
