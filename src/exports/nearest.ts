export type { Table, TableLayout } from '../formats/table.js';
export { type TableOptions, readTable } from '../formats/table-reader.js';
export { writeTable } from '../formats/table-writer.js';
export {
  type CorrelationOptions,
  type CorrelationResult,
  nearestCorrelation,
} from '../nearest/correlation/nearest.js';
export type { CorrelationProblem } from '../nearest/correlation/problem.js';
export type { Degeneracy } from '../nearest/dnn/degeneracy.js';
export {
  type DoublyNonnegativeOptions,
  type DoublyNonnegativeProblem,
  type DoublyNonnegativeResult,
  nearestDoublyNonnegative,
} from '../nearest/dnn/nearest.js';
export type { LeastSquaresProblem } from '../nearest/least-squares/program.js';
export type { LeastSquaresResult } from '../nearest/least-squares/run.js';
export { type LeastSquaresOptions, leastSquaresSdp } from '../nearest/least-squares/solve.js';
