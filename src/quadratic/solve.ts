import { invalidInput } from '../../lib/errors.js';
import { summarized } from '../core/display.js';
import { checkFields, readWarmStart } from '../core/fields.js';
import { monitored } from '../core/monitor.js';
import { type Options, flag, settingsReader } from '../core/options.js';
import type { Result } from '../core/result.js';
import type { Keep } from '../polyhedron/program.js';
import { narrowToConflict } from './conflict.js';
import { METHODS, type MethodName, PROGRAM_RULES, type ProgramParameters } from './methods.js';
import { type LinearProblem, type QuadraticProblem, type SignedProgram, readProgram } from './problem.js';
import { ProgramRun } from './run.js';

export interface ProgramOptions extends Options<MethodName, ProgramParameters> {
  /** If the program is infeasible, find a conflict from which nothing can be left out. */
  findConflict?: boolean;
}

export const readSettings = settingsReader(Object.keys(METHODS) as MethodName[], 1e-8, PROGRAM_RULES, {
  findConflict: flag(false),
});

/** `read` is called once the clock is running. */
export function solveProgram(read: () => SignedProgram, options: unknown, lasting?: Keep): Result {
  const settings = readSettings(options);
  return monitored(settings, (monitor) => {
    const program = read();
    const { polyhedron, sign, offset } = program;
    const { x, rowDuals } = readWarmStart(settings.warmStart, polyhedron.A.rows, polyhedron.A.cols);
    monitor.userObjective = (value) => sign * (value + offset);

    const run = new ProgramRun(program, settings, monitor, lasting);
    run.run({ x, rowDuals: sign > 0 ? rowDuals : rowDuals?.map((value) => -value) });
    const { judge } = run;
    if (settings.findConflict && judge.infeasibility)
      judge.infeasibility = narrowToConflict(polyhedron, judge.infeasibility, settings, monitor);
    return summarized(judge.result(monitor, sign, run.isConvex));
  });
}

/** Solves a linear program, or a quadratic one if the problem has a Q. */
export function solveLinearOrQuadratic(
  problem: LinearProblem | QuadraticProblem,
  options?: ProgramOptions,
): Result {
  return solveProgram(() => readProgram(checkFields(problem)), options);
}

/**
 * Solves a linear program.
 *
 * @example
 * solveLp({ c: [3, 2], sense: 'maximize', A: [[1, 1]], rowUpper: 4, lower: 0, upper: 3 }).x; // Float64Array [3, 1]
 */
export function solveLp(problem: LinearProblem, options?: ProgramOptions): Result {
  if ((problem as Partial<QuadraticProblem> | undefined)?.Q !== undefined)
    throw invalidInput('The problem has a Q. Use solveQp, or leave Q out.');
  return solveLinearOrQuadratic(problem, options);
}

/**
 * Solves a quadratic program: globally if it is convex, and locally otherwise.
 *
 * @example
 * solveQp({ Q: [[2, 0], [0, 2]], c: [0, 0], A: [[1, 1]], rowLower: 2 }).x; // Float64Array [1, 1]
 */
export function solveQp(problem: QuadraticProblem, options?: ProgramOptions): Result {
  if (problem?.Q === undefined && checkFields(problem))
    throw invalidInput('The problem needs a Q. For a linear objective, use solveLp.');
  return solveLinearOrQuadratic(problem, options);
}
