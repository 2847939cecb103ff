// The solvers that a pool offers. A queued job can name these and nothing else.
import type * as polycone from '../index.js';

/**
 * The names of the functions that a pool or a queue can run.
 *
 * @example
 * entryPoints.includes('solveLp'); // true
 */
// prettier-ignore
export const entryPoints = Object.freeze([
  'solve', 'solveLp', 'solveQp', 'solveSdp', 'minimize', 'project', 'nearestCorrelation', 'nearestDoublyStochastic',
  'nearestDoublyNonnegative', 'leastSquaresSdp', 'quadraticAssignment', 'reduceBandwidth', 'vertexSeparator',
  'solveBirkhoffQp', 'lovaszTheta', 'binaryQpBound', 'assignmentBound', 'minimizeOverEllipsoids',
] as const);

/** The name of a function `(problem, options?)` of polycone. */
export type EntryPoint = (typeof entryPoints)[number];

/** A problem whose functions come from a module, since functions cannot cross to another thread. */
export interface FromModule {
  /** For a pool, a path or file URL. For a queue, a name from the worker's list. */
  module: string | URL;
  /** Given to the module's default export, or else as a last argument to each function that it exports. */
  data?: unknown;
}

export interface Abortable {
  signal?: AbortSignal;
}

type Remote<Problem, Options, Answer> = (
  problem: Problem | (Partial<Problem> & FromModule),
  options?: NonNullable<Options> & Abortable,
) => Promise<Answer>;

/** A function without overloads matches every line of the pattern. */
type Promised<Solver> = Solver extends {
  (problem: infer P1, options?: infer O1): infer A1;
  (problem: infer P2, options?: infer O2): infer A2;
  (problem: infer P3, options?: infer O3): infer A3;
}
  ? Remote<P1, O1, A1> & Remote<P2, O2, A2> & Remote<P3, O3, A3>
  : never;

/** `solve` also takes a problem whose kind is known only when it runs, as a compiled model's is. */
export type Solvers = { readonly [Name in EntryPoint]: Promised<(typeof polycone)[Name]> } & {
  readonly solve: Remote<
    polycone.Problem | polycone.SdpProblem,
    polycone.ModelOptions,
    polycone.Result | polycone.SdpResult
  >;
};

export const isEntryPoint = (name: unknown): name is EntryPoint => entryPoints.includes(name as EntryPoint);
