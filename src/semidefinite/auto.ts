// Picks a method by estimated cost, and moves on when one stalls.
import { SparseMap } from './constraint-map.js';
import { schurOrder } from './interior/interior-point.js';
import { fits, obstacleTo, runMethod } from './methods.js';
import type { SdpProgram } from './program.js';
import type { SdpTask } from './task.js';

/** From this order on, a factor of X beats X itself wherever that method applies. */
const LOW_RANK_ORDER = 50;
const INTERIOR_ITERATIONS = 18;
/** Below this many flops in its factorizations, the interior method is quick enough, and the safer choice. */
const CHEAP_FLOPS = 5e9;
/** The products and factors of the blocks in one interior iteration cost as much as this many projections. */
const BLOCK_WORK = 4;
/** The two phases solve a well-behaved problem with about this effort, counted in projections. */
const EASY_EFFORT = 200;
/** They get this share of what the interior method would cost, which bounds the loss where they crawl. */
const TRIAL_SHARE = 0.7;

/** One projection and its products with A, in flops at the speed of a matrix product. */
function projectionCost({ layout, A }: SdpProgram): number {
  const products = A instanceof SparseMap ? 300 * A.nonzeros : 0;
  return layout.blocks.reduce(
    (sum, { kind, size: n, offset, end }) =>
      sum + (kind === 'semidefinite' ? n * n * (3 * n + 1000) : 300 * (end - offset)),
    products,
  );
}

function runTwoPhases(task: SdpTask, effort = Infinity): void {
  const { program, best } = task.judge;
  const method = program.Q ? 'qsdpnal' : 'sdpnal-plus';
  task.maxEffort = effort;
  // A point that another method has found is worth more than a refusal.
  if (!best || fits(method, program)) runMethod(method, task);
}

export function runAuto(task: SdpTask): void {
  const { judge, monitor } = task;
  const { program } = judge;
  if (
    program.layout.blocks.some(({ kind, size }) => kind === 'semidefinite' && size > LOW_RANK_ORDER) &&
    !obstacleTo('rnnal', program)
  )
    runMethod('rnnal', task);
  if (task.isDone || monitor.limit) return;
  if (obstacleTo('interior-point', program) || !fits('interior-point', program)) return runTwoPhases(task);

  const factorizations = (INTERIOR_ITERATIONS * schurOrder(program) ** 3) / 3;
  const trial = TRIAL_SHARE * (factorizations / projectionCost(program) + INTERIOR_ITERATIONS * BLOCK_WORK);
  const isLarge = factorizations > CHEAP_FLOPS;
  // Only the two phases can use a warm start.
  if ((isLarge && trial > EASY_EFFORT) || task.start) runTwoPhases(task, trial);
  runMethod('interior-point', task);
  // Where the interior method came close, rounding stopped it, and would stop the others sooner.
  if (task.isDone || monitor.limit || judge.error <= 10 * judge.tolerance) return;
  task.start = judge.best;
  runTwoPhases(task);
}
