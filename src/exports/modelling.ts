export type { SdpProblem, SdpResult } from '../semidefinite/problem.js';
