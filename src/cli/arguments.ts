import { parseArgs } from 'node:util';
import { PolyconeError } from '../index.js';

export const USAGE = `Usage:
  polycone solve FILE [options]                  solve a linear or quadratic program (MPS, QPS or LP; may be gzipped)
  polycone project FILE --point FILE [options]   find the nearest point that satisfies the file's constraints

Options:
  --method NAME          the method to run (default: auto)
  --tolerance NUMBER     the largest relative residual (default: 1e-8)
  --time-limit SECONDS   return the best point so far after this long
  --max-iterations N     or after this many iterations
  --threads N            threads for the native kernels
  --relax                treat integer variables as continuous
  --conflict             for an infeasible program, find a conflict from which nothing can be left out
  --output FILE          write the whole solution by name, as CSV if FILE ends in .csv, else as JSON
  --json                 print the result as JSON, and nothing else
  --log                  print each iteration on standard error
  --help, --version

Exit status: 0 if solved, 1 for any other outcome, 2 for bad input.`;

const TEXT = { type: 'string' } as const;
const FLAG = { type: 'boolean' } as const;
// prettier-ignore
const OPTIONS = {
  method: TEXT, tolerance: TEXT, 'time-limit': TEXT, 'max-iterations': TEXT, threads: TEXT, point: TEXT, output: TEXT,
  relax: FLAG, conflict: FLAG, json: FLAG, log: FLAG, version: FLAG, help: { ...FLAG, short: 'h' },
} as const;

export type Arguments = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

export function usageError(message: string): PolyconeError {
  return new PolyconeError('INVALID_OPTION', `${message} See polycone --help.`);
}

export function parseArguments(args: string[]): Arguments {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw usageError(`${(error as Error).message.split(/\.\s/)[0].replace(/\.$/, '')}.`);
  }
}

export function numberOption({ values }: Arguments, name: keyof typeof OPTIONS): number | undefined {
  const text = values[name];
  if (typeof text !== 'string') return undefined;
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw usageError(`--${name} must be a number, not "${text}".`);
  return Number(text);
}
