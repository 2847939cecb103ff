import { parseArgs } from 'node:util';
import { type Call, type Command, type Flag, type Service, usageError } from './command.js';

/** The operands and the purpose of each command. Its code is commands/NAME.ts. */
export const COMMANDS = new Map([
  ['solve', ['FILE', 'solve a linear, quadratic or semidefinite program (MPS, QPS, LP, SDPA, MAT)']],
  ['project', ['FILE --point FILE', "find the nearest point that satisfies the file's constraints"]],
  ['nearest', ['correlation|stochastic|dnn FILE', 'find the nearest matrix of a kind (CSV, Matrix Market)']],
  ['bound', ['theta|theta-plus|binary-qp|assignment FILE', 'bound a hard problem by its relaxation']],
  ['assign', ['FILE', 'solve a quadratic assignment problem (QAPLIB)']],
  ['bandwidth', ['FILE', 'order a graph or matrix for a narrow band']],
  ['separate', ['FILE', 'split a graph by a small vertex separator']],
  ['repl', ['', "open Node's REPL with the library loaded"]],
  ['worker', ['--redis URL', 'solve the jobs of a BullMQ queue']],
]);

const GENERAL: Record<string, Flag> = {
  help: { help: "print this; after a command, with that command's own options" },
  version: { help: 'print the version' },
};

const COMMON: Record<string, Flag> = {
  method: { value: 'NAME', help: 'the method to run (default: auto)' },
  tolerance: { value: 'NUMBER', help: 'the largest relative residual' },
  'time-limit': { value: 'SECONDS', help: 'return the best point so far after this long' },
  'max-iterations': { value: 'N', help: 'or after this many iterations' },
  threads: { value: 'N', help: 'threads for the native kernels' },
  seed: { value: 'N', help: 'the seed of any random choices (default: 0)' },
  output: { value: 'FILE', help: 'write the whole answer' },
  report: { value: 'FILE', help: 'write an HTML page about the solve' },
  json: { help: 'print the result as JSON, and nothing else' },
  log: { help: 'print each iteration on standard error' },
  ...GENERAL,
};

const NUMERIC = ['NUMBER', 'N', 'SECONDS'];

function flagLines(flags: Record<string, Flag>): string[] {
  return Object.entries(flags).map(
    ([name, { value, help }]) => `  ${`--${name} ${value ?? ''}`.padEnd(23)} ${help}`,
  );
}

function flagsOf(command?: Command | Service): Record<string, Flag> {
  return { ...command?.flags, ...(command && 'start' in command ? GENERAL : COMMON) };
}

export function usage(name?: string, command?: Command | Service): string {
  const listed = [...COMMANDS].filter(([other]) => name === undefined || other === name);
  return [
    'Usage:',
    ...listed.map(
      ([other, [operands, purpose]]) => `  ${`polycone ${other} ${operands}`.trim()}\n      ${purpose}`,
    ),
    '',
    'Options:',
    ...flagLines(flagsOf(command)),
    '',
    'Files may be gzipped. Exit status: 0 if solved, 1 for any other outcome, 2 for bad input.',
  ].join('\n');
}

function parse(args: string[], flags: Record<string, Flag>, strict: boolean): ReturnType<typeof parseArgs> {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, { value }]) => [
      name,
      {
        type: value ? ('string' as const) : ('boolean' as const),
        multiple: true,
        ...(name === 'help' && { short: 'h' }),
      },
    ]),
  );
  try {
    return parseArgs({ args, options, strict, allowPositionals: true });
  } catch (error) {
    throw usageError(`${(error as Error).message.split(/\.\s/)[0].replace(/\.$/, '')}.`);
  }
}

/** A first look, before the command's own flags are known. They may stand before its name. */
export function skim(args: string[]): { name?: string; help: boolean; version: boolean } {
  const { values, positionals } = parse(args, COMMON, false);
  const name = positionals.find((word) => COMMANDS.has(word)) ?? positionals[0];
  return { name, help: 'help' in values, version: 'version' in values };
}

function checkOperands(name: string, operands: string[], command: Command | Service): void {
  if ('start' in command && operands.length > 0) throw usageError(`${name} takes no file.`);
  if ('start' in command) return;
  const { kinds } = command;
  if (kinds && !kinds.includes(operands[0]))
    throw usageError(`${name} needs one of ${kinds.join(', ')} before the file.`);
  if (operands.length !== (kinds ? 2 : 1)) throw usageError(`${name} takes one problem file.`);
}

export function parseCall(args: string[], name: string, command: Command | Service): Call {
  const flags = flagsOf(command);
  const { values, positionals } = parse(args, flags, true);
  if (positionals[0] !== name) throw usageError(`There is no command "${positionals[0]}".`);
  const operands = positionals.slice(1);
  checkOperands(name, operands, command);
  const texts = (flag: string): string[] => (values[flag] ?? []) as string[];
  const text = (flag: string): string | undefined => texts(flag).at(-1);
  for (const flag of Object.keys(values).filter((given) => NUMERIC.includes(flags[given].value ?? ''))) {
    if (text(flag)!.trim() === '' || Number.isNaN(Number(text(flag))))
      throw usageError(`--${flag} must be a number, not "${text(flag)}".`);
  }
  return {
    kind: operands.length > 1 ? operands[0] : '',
    file: operands.at(-1) ?? '',
    has: (flag) => flag in values,
    text,
    texts,
    number: (flag) => (flag in values ? Number(text(flag)) : undefined),
  };
}
