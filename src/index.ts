// The public names of polycone.
export { type ErrorCode, PolyconeError } from '../lib/errors.js';
export type { Options, Progress, WarmStart } from './core/options.js';
export type { Certificate, ConflictMember, Residuals, Result, Status } from './core/result.js';
export type { Problem } from './formats/draft.js';
export { type ReadOptions, readProblem } from './formats/read-problem.js';
export { type NonlinearOptions, type NonlinearProblem, type NonlinearResult, minimize } from './nonlinear/minimize.js';
export type { Constraints } from './polyhedron/polyhedron.js';
export { type ProjectionOptions, type ProjectionProblem, project } from './polyhedron/project.js';
export { type LinearProblem, type ProgramOptions, type QuadraticProblem, solve } from './quadratic/solve.js';
export { readPoint } from './formats/point.js';
export { solutionToJson, writeSolution } from './formats/solution.js';
