import { obstacleTo, runMethod } from './methods.js';
import type { SdpTask } from './task.js';

export function runAuto(task: SdpTask): void {
  const { program } = task.judge;
  if (!obstacleTo('interior-point', program) && program.A.rows < 1500) runMethod('interior-point', task);
  runMethod(program.Q ? 'qsdpnal' : 'sdpnal-plus', task);
}
