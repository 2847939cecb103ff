export { type AssignmentData, readAssignment } from '../formats/qaplib.js';
export {
  type StochasticOptions,
  type StochasticProblem,
  type StochasticResult,
  nearestDoublyStochastic,
} from '../nearest/stochastic/nearest.js';
export type { ProjectionResult } from '../polyhedron/project.js';
