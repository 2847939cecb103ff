// The named methods.
import { requireMemory, shortfall } from '../../lib/memory.js';
import type { Scope } from '../../lib/scope.js';
import { invalidOption } from '../core/options.js';
import { interiorPoint, interiorPointObstacle, schurBytes } from './interior/interior-point.js';
import { jointSweep, splitSweep, threeBlockSweep } from './lagrangian/admm.js';
import { admmAlone, newtonAlone, twoPhases } from './lagrangian/drivers.js';
import { type LagrangianState, withState } from './lagrangian/state.js';
import { RNNAL } from './low-rank/rnnal.js';
import { COPIES, sdpBytes } from './memory.js';
import type { SdpProgram } from './program.js';
import type { SdpTask } from './task.js';

interface Method {
  readonly run: (scope: Scope, task: SdpTask) => void;
  /** Why the method cannot take a program, if it cannot. */
  readonly obstacle?: (program: SdpProgram) => string | undefined;
}

/** How often `qsdpnal` may alternate between Z and the other blocks for one multiplier. */
const BLOCK_PASSES = 3;

const linearOnly: Method['obstacle'] = ({ Q }) => Q && 'it has a Q';
const lagrangian =
  (work: (state: LagrangianState) => void): Method['run'] =>
  (scope, task) =>
    withState(scope, task, work);

export const SDP_METHODS = {
  'sdpnal-plus': { run: lagrangian((state) => twoPhases(state, jointSweep(state), 1)), obstacle: linearOnly },
  sdpnal: { run: lagrangian(newtonAlone), obstacle: linearOnly },
  admm3c: { run: lagrangian((state) => admmAlone(state, threeBlockSweep(state))), obstacle: linearOnly },
  'sgs-admm': { run: lagrangian((state) => admmAlone(state, splitSweep(state))) },
  qsdpnal: { run: lagrangian((state) => twoPhases(state, jointSweep(state), BLOCK_PASSES)) },
  'interior-point': { run: interiorPoint, obstacle: interiorPointObstacle },
  rnnal: RNNAL,
} satisfies Record<string, Method>;

export type SdpMethod = keyof typeof SDP_METHODS;

function bytesFor(name: SdpMethod, program: SdpProgram): number {
  const { layout, A, box } = program;
  const withCopies = (copies: number): number => sdpBytes(layout.length, A.rows, copies, box !== undefined);
  if (name === 'interior-point') return withCopies(COPIES.interior) + schurBytes(program);
  return withCopies(name === 'rnnal' ? COPIES.least : COPIES.lagrangian);
}

export function fits(name: SdpMethod, program: SdpProgram): boolean {
  return shortfall(bytesFor(name, program)) === undefined;
}

export function obstacleTo(name: SdpMethod, program: SdpProgram): string | undefined {
  return (SDP_METHODS[name] as Method).obstacle?.(program);
}

export function runMethod(name: SdpMethod, task: SdpTask, budget?: number): void {
  const { monitor, judge } = task;
  const obstacle = obstacleTo(name, judge.program);
  if (obstacle) throw invalidOption(`The method ${name} cannot solve this problem: ${obstacle}. Use auto.`);
  if (monitor.limit || task.isDone) return;
  requireMemory(bytesFor(name, judge.program), `The method ${name}`);
  monitor.method = name;
  monitor.run((scope) => SDP_METHODS[name].run(scope, task), budget);
}
