// The public names of polycone.

// Shared by all solvers
export { type ErrorCode, PolyconeError } from '../lib/errors.js';
export { interruptible } from '../lib/runtime.js';
export type { Options, Progress, WarmStart } from './core/options.js';
export type { Certificate, ConflictMember, Outcome, Residuals, Result, Status } from './core/result.js';
export { solve } from './solve.js';

// Problems over polyhedra
export type { LinearOperator } from './polyhedron/operator.js';
export type { Constraints } from './polyhedron/polyhedron.js';
export { type ProjectionOptions, type ProjectionProblem, project } from './polyhedron/project.js';
export type { ProjectionResult } from './polyhedron/project.js';
export {
  type NonlinearOptions,
  type NonlinearProblem,
  type NonlinearResult,
  minimize,
} from './nonlinear/minimize.js';
export type { LinearProblem, QuadraticProblem } from './quadratic/problem.js';
export { type ProgramOptions, solveLp, solveQp } from './quadratic/solve.js';
export { type Changes, Solver } from './quadratic/solver.js';

// Semidefinite programs and nearest matrices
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
export {
  type CorrelationOptions,
  type CorrelationResult,
  nearestCorrelation,
} from './nearest/correlation/nearest.js';
export type { CorrelationProblem } from './nearest/correlation/problem.js';
export type { Degeneracy } from './nearest/dnn/degeneracy.js';
export {
  type DoublyNonnegativeOptions,
  type DoublyNonnegativeProblem,
  type DoublyNonnegativeResult,
  nearestDoublyNonnegative,
} from './nearest/dnn/nearest.js';
export type { LeastSquaresProblem } from './nearest/least-squares/program.js';
export type { LeastSquaresResult } from './nearest/least-squares/run.js';
export { type LeastSquaresOptions, leastSquaresSdp } from './nearest/least-squares/solve.js';
export {
  type BirkhoffOptions,
  type BirkhoffProblem,
  type BirkhoffResult,
  solveBirkhoffQp,
} from './nearest/stochastic/birkhoff-qp.js';
export {
  type StochasticOptions,
  type StochasticProblem,
  type StochasticResult,
  nearestDoublyStochastic,
} from './nearest/stochastic/nearest.js';

// Combinatorial and global problems
export {
  type AssignmentOptions,
  type AssignmentResult,
  quadraticAssignment,
} from './combinatorial/assignment/assign.js';
export {
  type AssignmentBoundOptions,
  type AssignmentBoundResult,
  assignmentBound,
} from './combinatorial/assignment/bound.js';
export type { AssignmentProblem } from './combinatorial/assignment/problem.js';
export {
  type BandwidthOptions,
  type BandwidthResult,
  reduceBandwidth,
} from './combinatorial/bandwidth/reduce-bandwidth.js';
export type { Graph } from './combinatorial/graph.js';
export { type BinaryQp, binaryQpBound } from './combinatorial/relaxations/binary-qp.js';
export type { BoundResult } from './combinatorial/relaxations/bound.js';
export { type ThetaProblem, lovaszTheta } from './combinatorial/relaxations/theta.js';
export type { SeparatorProblem } from './combinatorial/separator/problem.js';
export {
  type SeparatorOptions,
  type SeparatorResult,
  vertexSeparator,
} from './combinatorial/separator/vertex-separator.js';
export { type EllipsoidOptions, type EllipsoidResult, minimizeOverEllipsoids } from './ellipsoid/minimize.js';
export type { EllipsoidConstraint, EllipsoidProblem } from './ellipsoid/problem.js';

// Files, models and reports
export type { Problem } from './formats/draft.js';
export { readPoint } from './formats/point.js';
export { type AssignmentData, readAssignment } from './formats/qaplib.js';
export { type BinaryQpFile, readBinaryQp } from './formats/read-binary-qp.js';
export { type GraphFile, readGraph } from './formats/read-graph.js';
export { type ReadOptions, readProblem } from './formats/read-problem.js';
export { readSolution, solutionFromJson } from './formats/read-solution.js';
export type { SdpFileProblem } from './formats/sdp-draft.js';
export { type SedumiData, fromSedumi } from './formats/sedumi.js';
export { solutionToJson, writeSolution } from './formats/solution.js';
export { type TableOptions, readTable } from './formats/table-reader.js';
export { writeTable } from './formats/table-writer.js';
export type { Table, TableLayout } from './formats/table.js';
export { writeProblem } from './formats/write-problem.js';
export type { Constraint } from './model/constraint.js';
export type { Expression } from './model/expression.js';
export { Model, type ModelOptions } from './model/model.js';
export type { Variable, VariableBounds } from './model/variable.js';
export { type ReportOptions, writeReport } from './report/report.js';
