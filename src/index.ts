// The public names of polycone.
export { type ErrorCode, PolyconeError } from '../lib/errors.js';
export type { Options, Progress, WarmStart } from './core/options.js';
export type { Certificate, ConflictMember, Outcome, Residuals, Result, Status } from './core/result.js';
export type { Problem } from './formats/draft.js';
export { type ReadOptions, readProblem } from './formats/read-problem.js';
export {
  type NonlinearOptions,
  type NonlinearProblem,
  type NonlinearResult,
  minimize,
} from './nonlinear/minimize.js';
export type { Constraints } from './polyhedron/polyhedron.js';
export { type ProjectionOptions, type ProjectionProblem, project } from './polyhedron/project.js';
export type { LinearOperator } from './polyhedron/operator.js';
export type { LinearProblem, QuadraticProblem } from './quadratic/problem.js';
export { type ProgramOptions, solveLp, solveQp } from './quadratic/solve.js';
export { type Changes, Solver } from './quadratic/solver.js';
export { readPoint } from './formats/point.js';
export { solutionToJson, writeSolution } from './formats/solution.js';
export { writeProblem } from './formats/write-problem.js';
export * from './exports/nearest.js';
export * from './exports/assignment.js';
export * from './exports/graphs.js';
export * from './exports/modelling.js';
export * from './exports/low-rank.js';
export type {
  Block,
  BlockData,
  BlockKind,
  BlockValue,
  Coefficients,
  ConstraintOperator,
  Entries,
  HistoryEntry,
  LeastSquaresTerm,
  QuadraticOperator,
  RowEntries,
  SdpCertificate,
  SdpProblem,
  SdpResult,
} from './semidefinite/problem.js';
export { type SdpOptions, type SdpWarmStart, solveSdp } from './semidefinite/solve.js';
export { solve } from './solve.js';
export type { BoundResult } from './combinatorial/relaxations/bound.js';
export { type ThetaProblem, lovaszTheta } from './combinatorial/relaxations/theta.js';
