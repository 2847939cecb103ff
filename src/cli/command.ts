// What a command is. Each file of commands/ exports one as `command`, and run.ts does all that they share.
import { type Outcome, PolyconeError, type Progress } from '../index.js';

export interface Flag {
  /** The placeholder in the help, such as FILE. Without one the flag is a switch. NUMBER and N are numbers. */
  readonly value?: string;
  readonly help: string;
}

/** A checked command line. Its readers take the name of a common flag or one of the command's own. */
export interface Call {
  /** The first operand of a command that has `kinds`, and otherwise empty. */
  readonly kind: string;
  readonly file: string;
  readonly has: (flag: string) => boolean;
  readonly text: (flag: string) => string | undefined;
  /** Every value of a flag that is repeated. */
  readonly texts: (flag: string) => readonly string[];
  readonly number: (flag: string) => number | undefined;
}

/** The common options, ready for any entry point. The entry point checks the method's name. */
export interface CommonOptions {
  readonly method?: never;
  readonly tolerance?: number;
  readonly timeLimit?: number;
  readonly maxIterations?: number;
  readonly threads?: number;
  readonly seed?: number;
  readonly onProgress?: (progress: Progress) => boolean | void;
}

/** What a report shows beside the result. */
export interface ReportData {
  /** The problem as it was solved, for its names, bounds and the pattern of its A. */
  readonly problem?: object;
  /** A matrix to draw instead of the default: as a pattern if it is a SparseMatrix, else as a heat map. */
  readonly matrix?: unknown;
}

/** A problem that has been read. */
export interface Job<Answer extends Outcome = Outcome> {
  /** The summary's first line, such as "afiro: 32 variables, 27 rows". */
  readonly description: string;
  /** Printed before the solve. Any `warnings` of the result are printed after it. */
  readonly warnings?: readonly string[];
  /** The default tolerance, for the progress bar. 1e-6 unless it is given. */
  readonly tolerance?: number;
  solve(options: CommonOptions): Answer;
  /** The lines that follow those for the problem, the status and the method. */
  summarize(answer: Answer): string[];
  /** What --json prints, if not the answer as it is. */
  json?(answer: Answer): Outcome;
  /** Writes --output. The default is the JSON. */
  write?(path: string, answer: Answer): void;
  /** False if --output cannot be CSV. This is so for a job without `write`. */
  readonly writesCsv?: boolean;
  report?(answer: Answer): ReportData;
}

export interface Command {
  /** The choices for an operand before the file. */
  readonly kinds?: readonly string[];
  readonly flags?: Readonly<Record<string, Flag>>;
  /** Reads the input. */
  read(call: Call): Job;
}

/** A command that has no problem file, and none of the common flags. */
export interface Service {
  readonly flags?: Command['flags'];
  start(call: Call): Promise<void>;
}

export function usageError(message: string): PolyconeError {
  return new PolyconeError('INVALID_OPTION', `${message} See polycone --help.`);
}
