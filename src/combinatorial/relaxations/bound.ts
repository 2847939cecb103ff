// A bound that holds however inexact the dual is, after Jansson, Chaykin and Keil, "Rigorous error bounds for the
// optimal value in semidefinite programming".
import { symmetricEigenvalues } from '../../../lib/eigen.js';
import { uninterrupted } from '../../../lib/runtime.js';
import { norm } from '../../../lib/vector.js';
import type { Monitor } from '../../core/monitor.js';
import type { SdpProblem, SdpResult } from '../../semidefinite/problem.js';
import { type SdpProgram, linearCost, readSdpProgram } from '../../semidefinite/program.js';
import { type SdpPoint, dualValue, subtractMultipliers } from '../../semidefinite/residuals.js';
import { type SdpSettings, type SdpWarmStart, readStart, solveSdpProgram } from '../../semidefinite/solve.js';

/** The answer of a semidefinite relaxation. `objective` is a valid bound whatever the status. */
export interface BoundResult extends SdpResult {
  /** The relaxation's objective at X. At an optimum it meets the bound. */
  relaxedObjective: number;
  /** The relaxed values of the original variables. */
  x: Float64Array;
}

/** A relaxation with one block, whose trace is at most `trace` at every feasible point. */
export interface Relaxation {
  readonly problem: SdpProblem;
  readonly trace: number;
}

/** The least that the minimization's objective can be. The eigenvalue is moved by what rounding may have cost it. */
export function validBound(program: SdpProgram, { y, Z }: Pick<SdpPoint, 'y' | 'Z'>, trace: number): number {
  const n = program.layout.blocks[0].size;
  const value = dualValue(program, y, Z);
  const slack = subtractMultipliers(linearCost(program), program, y, Z);
  const least =
    uninterrupted(() => symmetricEigenvalues(n, slack))[0] - 4 * Math.sqrt(n) * Number.EPSILON * norm(slack);
  const bound = program.offset + value + trace * Math.min(least, 0) - 4 * Number.EPSILON * Math.abs(value);
  return Number.isNaN(bound) ? -Infinity : bound;
}

export function solveRelaxation(
  { problem, trace }: Relaxation,
  settings: SdpSettings,
  monitor: Monitor,
): Omit<BoundResult, 'x'> {
  const program = readSdpProgram({ ...problem });
  const start = readStart(program, settings.warmStart as SdpWarmStart | undefined);
  const judge = solveSdpProgram(program, settings, monitor, start);
  const bound = judge.proof?.status === 'infeasible' ? Infinity : validBound(program, judge.settled(), trace);
  const result = judge.result(monitor);
  return { ...result, objective: program.sign * bound, relaxedObjective: result.objective };
}
