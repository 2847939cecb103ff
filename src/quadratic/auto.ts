// Which methods `auto` tries, in order, until one settles the program. The evidence is in docs/programs.md.
import { isDiagonal } from '../../lib/csc.js';
import { unlessTooLarge } from '../../lib/errors.js';
import type { FaceParameters } from '../polyhedron/face-system.js';
import type { Program, Task } from '../polyhedron/program.js';
import { solveFromActiveSet } from './active-set.js';
import { kktSystemFor, solveByInteriorPoint } from './interior-point.js';
import {
  METHODS,
  type Method,
  type MethodName,
  denseActiveSet,
  equilibrated,
  positiveDiagonal,
} from './methods.js';
import { MAX_STEPS as SIMPLEX_BUDGET, solveBySimplex } from './simplex/simplex.js';

export interface Attempt {
  readonly name: string;
  readonly method: Method;
  readonly presolves: boolean;
  /** Iterations, after which the next attempt is the better bet. */
  readonly budget?: number;
  /** Whether it goes on from the best point so far. */
  readonly resumes?: boolean;
}

/** What is known of a warm start. */
export interface Warmth {
  lastMethod: string;
}

/** The dense method costs about n^2 (n + m) flops; up to here that is less than setting up a sparse one. */
const MAX_DENSE_WORK = 2e5;
/** An interior point solve costs about as much as this many active set or gradient steps. */
const ACTIVE_SET_BUDGET = 100;
const GRADIENT_BUDGET = 1000;
/** The last resorts get this many steps for each row and variable, so that a hopeless solve still ends. */
const LAST_RESORT_STEPS = 50;
/** Only the last digits are missing, which are not worth more than this. */
const POLISH_BUDGET = 500;
/** A second interior point solve starts this much deeper inside the bounds. */
const CAUTIOUS_DEPTH = 1e3;

export function named(name: MethodName, extra?: Partial<Attempt>): Attempt {
  return { name, method: METHODS[name], presolves: name !== 'knapsack', ...extra };
}

function factorFits(program: Program, task: Task<FaceParameters>): boolean {
  return unlessTooLarge(() => kktSystemFor(program, task).ldl.fits(task.parameters.maxFactorSize)) ?? false;
}

const fromActiveSet: Method = equilibrated((program, task) => {
  if (factorFits(program, task)) solveFromActiveSet(program, kktSystemFor(program, task), task);
});

const bySimplex: Method = equilibrated(
  (program, task) => void unlessTooLarge(() => solveBySimplex(program, task)),
);

/** For a QP, the one that ended the last solve goes first, since it has kept its factor. */
function warmAttempts({ Q }: Program, lastMethod: string): Attempt[] {
  const simplex = { name: 'simplex', method: bySimplex, presolves: false, budget: SIMPLEX_BUDGET };
  const activeSet = { name: 'active-set', method: fromActiveSet, presolves: false };
  return !Q ? [simplex] : lastMethod === simplex.name ? [simplex, activeSet] : [activeSet, simplex];
}

/** Methods that are much faster than the interior point method where they suit, and give up early where not. */
function* quickAttempts(program: Program, warm: Warmth | undefined): Generator<Attempt> {
  const { Q, polyhedron } = program;
  const { rows: m, cols: n } = polyhedron.A;
  if (m <= 1 && (!Q || isDiagonal(Q))) yield named('knapsack');
  const dense = n * n * (n + m) <= MAX_DENSE_WORK && denseActiveSet(program);
  if (dense) yield { name: 'dense-active-set', method: dense, presolves: false };
  if (warm) yield* warmAttempts(program, warm.lastMethod);
  if (positiveDiagonal(program)) yield named('pproj', { presolves: false, budget: ACTIVE_SET_BUDGET });
  else if (Q && m === 0) yield named('pasa', { presolves: false, budget: GRADIENT_BUDGET });
}

/** `snipal` can do without a factor of the rows, but needs one of Q. `pasa` needs neither. */
function* withoutFactor(): Generator<Attempt, void, void> {
  let fits = true;
  const method: Method = (program, task) => {
    fits = unlessTooLarge(() => (METHODS.snipal(program, task), true)) ?? false;
  };
  yield named('snipal', { method });
  if (!fits) yield named('pasa', { presolves: false });
}

/** `isClose` tells whether the best point so far is near-optimal already. */
export function* autoAttempts(
  program: Program,
  isConvex: boolean,
  warm: Warmth | undefined,
  isClose: () => boolean,
): Generator<Attempt, void, void> {
  if (program.operator) return yield named('snipal');
  if (!isConvex) return yield named('pasa', { presolves: false });
  yield* quickAttempts(program, warm);
  let fits = true;
  const interiorPoint = (depth: number): Method =>
    equilibrated((scaled, task) => {
      fits = factorFits(scaled, task);
      if (fits) solveByInteriorPoint(scaled, task, depth);
    });
  yield named('interior-point', { method: interiorPoint(1) });
  if (!fits) return yield* withoutFactor();
  yield named('interior-point', { method: interiorPoint(CAUTIOUS_DEPTH), presolves: false });
  const { rows, cols } = program.polyhedron.A;
  const budget = LAST_RESORT_STEPS * (rows + cols + 100);
  yield named(program.Q ? 'snipal' : 'lp-dasa', {
    resumes: true,
    budget: isClose() ? POLISH_BUDGET : budget,
  });
  if (!isClose()) yield named(program.Q ? 'pasa' : 'lp-dasa', { presolves: false, budget });
  if (!isClose()) yield named('snipal', { budget });
}
