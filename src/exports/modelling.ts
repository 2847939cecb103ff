export type { SdpProblem, SdpResult } from '../semidefinite/problem.js';
export { interruptible } from '../../lib/runtime.js';
export { readSolution, solutionFromJson } from '../formats/read-solution.js';
export { type ReportOptions, writeReport } from '../report/report.js';
