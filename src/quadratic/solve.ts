import { readVector } from '../../lib/check.js';
import { scaled } from '../../lib/csc.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { type MatrixLike, readSymmetricMatrix } from '../../lib/matrix-input.js';
import { checkFields, readNumber, readWarmStart } from '../core/fields.js';
import { Monitor } from '../core/monitor.js';
import { type Options, flag, settingsReader } from '../core/options.js';
import { randomSource } from '../core/random.js';
import type { Result } from '../core/result.js';
import { Judge } from '../polyhedron/judge.js';
import { type Constraints, type Polyhedron, readPolyhedron } from '../polyhedron/polyhedron.js';
import type { Program } from '../polyhedron/program.js';
import { isConvex } from './convexity.js';
import { QUADRATIC_PASA_RULES, type QuadraticPasaParameters, solveByPasa } from './pasa.js';

export interface LinearProblem extends Constraints {
  readonly c: ArrayLike<number>;
  readonly offset?: number;
  readonly sense?: 'minimize' | 'maximize';
}

export interface QuadraticProblem extends LinearProblem {
  readonly Q: MatrixLike;
}

export type ProgramOptions = Options<'pasa', QuadraticPasaParameters>;
const readSettings = settingsReader(['pasa'], 1e-8, QUADRATIC_PASA_RULES, { findConflict: flag(false) });

function readProgram(fields: Record<string, unknown>): { program: Program; sign: number } {
  const { sense = 'minimize' } = fields;
  if (sense !== 'minimize' && sense !== 'maximize') throw invalidInput(`sense must be 'minimize' or 'maximize', not ${describe(sense)}.`);
  const sign = sense === 'minimize' ? 1 : -1;
  const c = readVector(fields.c, 'c').map((value) => sign * value);
  let Q = fields.Q === undefined ? undefined : readSymmetricMatrix(fields.Q, 'Q');
  if (Q && sign < 0) Q = scaled(Q, undefined, undefined, -1);
  return { program: { polyhedron: readPolyhedron(fields, c.length, 'c'), c, Q, offset: sign * readNumber(fields.offset, 'offset', 0) }, sign };
}

function scatteredStart({ lower, upper }: Polyhedron, seed: number): Float64Array {
  const random = randomSource(seed);
  return lower.map((low, j) => (Number.isFinite(upper[j] - low) ? low + (upper[j] - low) * (0.45 + 0.1 * random()) : random()));
}

export function solve(problem: LinearProblem | QuadraticProblem, options?: ProgramOptions): Result {
  const settings = readSettings(options);
  const { tolerance, parameters } = settings;
  const monitor = new Monitor(settings);
  const { program, sign } = readProgram(checkFields(problem));
  let start = readWarmStart(settings.warmStart, program.polyhedron.A.rows, program.c.length);
  const referee = new Judge(program, tolerance);
  let convex = false;
  monitor.method = 'pasa';
  if (!referee.isSettled)
    monitor.run((scope) => {
      convex = !program.Q || isConvex(program.Q, program.polyhedron);
      if (!convex && !start.x) start = { x: scatteredStart(program.polyhedron, settings.seed) };
      solveByPasa(program, { scope, monitor, referee, tolerance, start, parameters });
    });
  return referee.result(monitor, sign, convex);
}
