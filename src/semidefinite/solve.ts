import { zeros } from '../../lib/allocate.js';
import { readVector } from '../../lib/check.js';
import { invalidInput } from '../../lib/errors.js';
import type { Vector } from '../../lib/vector.js';
import { summarized } from '../core/display.js';
import { checkFields } from '../core/fields.js';
import { type Monitor, monitored } from '../core/monitor.js';
import { type Options, type Settings, settingsReader } from '../core/options.js';
import { runAuto } from './auto.js';
import { readBlockValues, readCoefficients } from './coefficients.js';
import { SdpJudge } from './judge.js';
import { SDP_METHODS, type SdpMethod, runMethod } from './methods.js';
import { SDP_RULES, type SdpParameters } from './parameters.js';
import type { BlockData, SdpProblem, SdpResult } from './problem.js';
import { SDP_FIELDS, type SdpProgram, readSdpProgram } from './program.js';
import type { SdpPoint } from './residuals.js';
import { SdpTask } from './task.js';

/** The parts of an earlier result that a semidefinite solve can start from. */
export interface SdpWarmStart {
  readonly X?: readonly BlockData[];
  readonly rowDuals?: ArrayLike<number>;
  readonly S?: readonly BlockData[];
  readonly boundDuals?: readonly BlockData[];
}

export type SdpOptions = Options<SdpMethod, SdpParameters, SdpWarmStart>;
export type SdpSettings = Settings<SdpMethod, SdpParameters>;

export const SDP_METHOD_NAMES = Object.keys(SDP_METHODS) as SdpMethod[];
export const readSdpSettings = settingsReader(SDP_METHOD_NAMES, 1e-6, SDP_RULES, {});

export function readStart({ layout, A, sign, box }: SdpProgram, given?: SdpWarmStart): SdpPoint | undefined {
  if (!given) return undefined;
  if (given.X === undefined && given.rowDuals === undefined)
    throw invalidInput('warmStart must hold X or rowDuals, as a result does.');
  const blocks = (name: 'X' | 'S' | 'boundDuals'): Vector =>
    given[name] === undefined
      ? zeros(layout.length)
      : readBlockValues(given[name], `warmStart.${name}`, layout);
  const signed = (v: Vector): Vector => (sign > 0 ? v : v.map((value) => -value));
  const y =
    given.rowDuals === undefined ? zeros(A.rows) : readVector(given.rowDuals, 'warmStart.rowDuals', A.rows);
  return { X: blocks('X'), y: signed(y), S: signed(blocks('S')), Z: box && signed(blocks('boundDuals')) };
}

/** Sides that cross need no method, and have no ray. */
function crossedSides({ layout, box, rowLower, rowUpper, rowNames }: SdpProgram): string | undefined {
  const row = rowLower.findIndex((lower, i) => lower > rowUpper[i]);
  if (row >= 0)
    return `Row ${rowNames?.[row] ?? row} has rowLower ${rowLower[row]} above rowUpper ${rowUpper[row]}.`;
  for (const [k, { kind, isMatrix, size, offset, end }] of box ? layout.blocks.entries() : []) {
    for (let at = offset; at < end; at++) {
      const isSigned =
        kind === 'nonnegative' || (kind === 'semidefinite' && (at - offset) % (size + 1) === 0);
      const [lower, upper] = [Math.max(box!.lower[at], isSigned ? 0 : -Infinity), box!.upper[at]];
      if (lower <= upper) continue;
      const entry = isMatrix ? `(${(at - offset) % size}, ${Math.floor((at - offset) / size)})` : at - offset;
      return `Entry ${entry} of block ${k} must be at least ${lower} and at most ${upper}.`;
    }
  }
  return undefined;
}

function runTask(judge: SdpJudge, settings: SdpSettings, monitor: Monitor, start?: SdpPoint): void {
  const task = new SdpTask(judge, monitor, settings.parameters, settings.seed, start);
  if (settings.method === 'auto') runAuto(task);
  else runMethod(settings.method, task);
}

/** A direction of endless descent proves unboundedness only if some point is feasible. */
function settleDirection(judge: SdpJudge, settings: SdpSettings, monitor: Monitor): void {
  const { layout } = judge.program;
  const cost = readCoefficients(undefined, 'C', { layout, isListed: true });
  const feasibility = new SdpJudge(
    { ...judge.program, cost, Q: undefined, leastSquares: undefined },
    judge.tolerance,
  );
  runTask(feasibility, settings, monitor);
  judge.proof = feasibility.proof;
  if (feasibility.best && feasibility.best.residuals.primal <= judge.tolerance && !judge.proof)
    judge.proveUnbounded(feasibility.best);
}

/** Solves a checked program. The judge holds the outcome. */
function solveSdpProgram(
  program: SdpProgram,
  settings: SdpSettings,
  monitor: Monitor,
  start?: SdpPoint,
): SdpJudge {
  const judge = new SdpJudge(program, settings.tolerance);
  monitor.userObjective = (value) => program.sign * (value + program.offset);
  const crossed = crossedSides(program);
  if (crossed) judge.proof = { status: 'infeasible', message: crossed };
  else runTask(judge, settings, monitor, start);
  if (judge.direction) settleDirection(judge, settings, monitor);
  return judge;
}

/**
 * Solves a semidefinite program, linear or quadratic.
 *
 * @example
 * // The least eigenvalue of C: minimize <C, X> with trace(X) = 1.
 * solveSdp({ C: [[2, 1], [1, 2]], A: [[[1, 0], [0, 1]]], b: [1] }).objective; // 1
 */
export function solveSdp(problem: SdpProblem, options?: SdpOptions): SdpResult {
  const settings = readSdpSettings(options);
  return monitored(settings, (monitor) => {
    const program = readSdpProgram(checkFields(problem, SDP_FIELDS));
    const start = readStart(program, settings.warmStart);
    return summarized(solveSdpProgram(program, settings, monitor, start).result(monitor));
  });
}
