export { interruptible } from '../../lib/runtime.js';
export { readSolution, solutionFromJson } from '../formats/read-solution.js';
export { type ReportOptions, writeReport } from '../report/report.js';
export type { Constraint } from '../model/constraint.js';
export type { Expression } from '../model/expression.js';
export { Model, type ModelOptions } from '../model/model.js';
export type { Variable, VariableBounds } from '../model/variable.js';
