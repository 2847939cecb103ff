export { type AssignmentData, readAssignment } from '../formats/qaplib.js';
export {
  type StochasticOptions,
  type StochasticProblem,
  type StochasticResult,
  nearestDoublyStochastic,
} from '../nearest/stochastic/nearest.js';
export type { ProjectionResult } from '../polyhedron/project.js';
export {
  type BirkhoffOptions,
  type BirkhoffProblem,
  type BirkhoffResult,
  solveBirkhoffQp,
} from '../nearest/stochastic/birkhoff-qp.js';
export type { AssignmentProblem } from '../combinatorial/assignment/problem.js';
export {
  type AssignmentOptions,
  type AssignmentResult,
  quadraticAssignment,
} from '../combinatorial/assignment/assign.js';
export {
  type AssignmentBoundOptions,
  type AssignmentBoundResult,
  assignmentBound,
} from '../combinatorial/assignment/bound.js';
export {
  type BandwidthOptions,
  type BandwidthResult,
  reduceBandwidth,
} from '../combinatorial/bandwidth/reduce-bandwidth.js';
export type { EllipsoidConstraint, EllipsoidProblem } from '../ellipsoid/problem.js';
export {
  type EllipsoidOptions,
  type EllipsoidResult,
  minimizeOverEllipsoids,
} from '../ellipsoid/minimize.js';
