import type { Result } from './core/result.js';
import type { LinearProblem, QuadraticProblem } from './quadratic/problem.js';
import { type ProgramOptions, solveLinearOrQuadratic } from './quadratic/solve.js';
import type { SdpProblem, SdpResult } from './semidefinite/problem.js';
import { type SdpOptions, solveSdp } from './semidefinite/solve.js';

type Program = LinearProblem | QuadraticProblem;

function isSdp(problem: Program | SdpProblem): problem is SdpProblem {
  return (
    typeof problem === 'object' &&
    problem !== null &&
    !('c' in problem) &&
    ('C' in problem || 'blocks' in problem)
  );
}

/**
 * Solves a linear, quadratic or semidefinite program, whichever the problem is.
 *
 * @example
 * solve(readProblem('examples/portfolio.qps')).objective;
 */
export function solve(problem: Program, options?: ProgramOptions): Result;
export function solve(problem: SdpProblem, options?: SdpOptions): SdpResult;
export function solve(
  problem: Program | SdpProblem,
  options?: ProgramOptions | SdpOptions,
): Result | SdpResult;
export function solve(
  problem: Program | SdpProblem,
  options?: ProgramOptions | SdpOptions,
): Result | SdpResult {
  return isSdp(problem)
    ? solveSdp(problem, options as SdpOptions)
    : solveLinearOrQuadratic(problem, options as ProgramOptions);
}
