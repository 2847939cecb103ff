export type { SdpProblem, SdpResult } from '../semidefinite/problem.js';
export { interruptible } from '../../lib/runtime.js';
