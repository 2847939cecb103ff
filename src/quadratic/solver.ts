import { readVector } from '../../lib/check.js';
import { copyCsc } from '../../lib/csc.js';
import { PolyconeError, invalidInput } from '../../lib/errors.js';
import { guardMemory } from '../../lib/memory.js';
import { type Scope, scopeFor } from '../../lib/scope.js';
import { scale } from '../../lib/vector.js';
import { checkFields, readNumber } from '../core/fields.js';
import type { WarmStart } from '../core/options.js';
import type { Result } from '../core/result.js';
import { readBounds } from '../polyhedron/polyhedron.js';
import { type Keep, keepFor } from '../polyhedron/program.js';
import { type LinearProblem, type QuadraticProblem, type SignedProgram, readProgram } from './problem.js';
import { type ProgramOptions, readSettings, solveProgram } from './solve.js';

const CHANGEABLE = ['c', 'offset', 'lower', 'upper', 'rowLower', 'rowUpper'] as const;

/** What may differ from one solve to the next. A change lasts until it is changed again. */
export type Changes = Partial<Pick<LinearProblem, (typeof CHANGEABLE)[number]>>;

function changed(program: SignedProgram, changes: Changes): SignedProgram {
  const fields = checkFields(changes);
  const fixed = Object.keys(fields).find((name) => !(CHANGEABLE as readonly string[]).includes(name));
  if (fixed) throw invalidInput(`A Solver cannot change ${fixed}, only ${CHANGEABLE.join(', ')}.`);
  const { sign, polyhedron } = program;
  const c = fields.c === undefined ? program.c : readVector(fields.c, 'c', program.c.length);
  if (c !== program.c) scale(c, sign, c);
  const offset = sign * readNumber(fields.offset, 'offset', sign * program.offset);
  return {
    ...program,
    c,
    offset,
    polyhedron: { ...polyhedron, ...readBounds(fields, polyhedron.A, polyhedron) },
  };
}

/**
 * Solves a sequence of linear or quadratic programs that differ in costs or bounds. It keeps the ordering and
 * the factor, and starts each solve from the last solution.
 *
 * @example
 * const solver = new Solver({ c: [1, 2], A: [[1, 1]], rowLower: 1, lower: 0 });
 * solver.solve().x; // Float64Array [1, 0]
 * solver.solve({ c: [3, 2] }).x; // Float64Array [0, 1]
 * solver.dispose();
 */
export class Solver {
  #program: SignedProgram;
  #start: WarmStart | undefined;
  #keep: Keep | undefined;
  #isBusy = false;
  readonly #scope: Scope = scopeFor(this);
  readonly #options: ProgramOptions | undefined;

  /** The problem is copied. The options hold for every solve, except `warmStart`, which is for the first. */
  constructor(problem: LinearProblem | QuadraticProblem, options?: ProgramOptions) {
    this.#start = readSettings(options).warmStart;
    this.#options = { ...options };
    const { polyhedron, Q, ...rest } = guardMemory(() => readProgram(checkFields(problem)));
    this.#program = { ...rest, polyhedron: { ...polyhedron, A: copyCsc(polyhedron.A) }, Q: Q && copyCsc(Q) };
    this.#keep = keepFor(this.#scope);
  }

  /** `options` apply to this solve alone. If anything is refused, the problem stays as it was. */
  solve(changes: Changes = {}, options?: ProgramOptions): Result {
    if (!this.#keep) throw new PolyconeError('DISPOSED', 'This solver has been disposed.');
    if (this.#isBusy) throw invalidInput('A Solver cannot be used from within its own onProgress.');
    readSettings(options);
    let program = this.#program;
    this.#isBusy = true;
    try {
      const merged = { ...this.#options, warmStart: this.#start, ...options };
      const result = solveProgram(() => (program = changed(program, changes)), merged, this.#keep);
      this.#program = program;
      // A point from an infeasible or unbounded program has run off, and is a worse start than the last solution.
      if (!result.certificate) this.#start = { x: result.x.slice(), rowDuals: result.rowDuals.slice() };
      return result;
    } finally {
      this.#isBusy = false;
    }
  }

  /** Frees the native memory now, not when the object is collected. */
  dispose(): void {
    if (this.#isBusy) throw invalidInput('A Solver cannot be disposed from within its own onProgress.');
    this.#scope.dispose();
    this.#keep = undefined;
  }
}
