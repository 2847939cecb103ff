import { integers, zeros } from '../../../lib/allocate.js';
import { clipToBox } from '../../../lib/box.js';
import { times, transposeTimes } from '../../../lib/csc.js';
import { checkDeadline } from '../../../lib/runtime.js';
import { type Vector, combine, gather, scatter } from '../../../lib/vector.js';
import type { Program, Referee, Task } from '../../polyhedron/program.js';
import { admissibleRowDuals } from '../../polyhedron/residuals.js';
import { reduceColumn } from './columns.js';
import { mergeDuplicateRows } from './duplicates.js';
import { END, Model } from './model.js';
import { type Contradiction, reduceRow } from './rows.js';

/** A chain of reductions may advance by only one row in each sweep. */
const MAX_SWEEPS = 50;
/** Each proof costs a pass over the matrix, and a contradiction that fails is mere rounding. */
const MAX_PROOFS = 5;

/** Returns true if the program has been proved infeasible. */
function reduce(model: Model, referee: Referee): boolean {
  const entryOfRow = integers(model.rows).fill(END);
  let proofs = 0;
  const isProved = (found: Contradiction): boolean => {
    if (proofs++ >= MAX_PROOFS) return false;
    const ray = model.createRecovery(0);
    for (const [i, multiplier] of found) {
      const row = model.row(i);
      ray.y[i] = multiplier;
      if (found.length === 1) row.indices.forEach((j, k) => (ray.z[j] = -multiplier * row.values[k]));
    }
    return referee.offerFarkasRay(model.journal.restore(ray).y);
  };
  for (let sweep = 0, hasMerged = false; sweep < MAX_SWEEPS; sweep++) {
    checkDeadline();
    const before = model.removed;
    for (let i = 0; i < model.rows; i++) {
      if (!model.isRowDue[i] || model.isRowGone[i]) continue;
      model.isRowDue[i] = 0;
      const found = reduceRow(model, i, entryOfRow);
      if (found && isProved(found)) return true;
    }
    for (let j = 0; j < model.cols; j++) {
      if (!model.isColumnDue[j] || model.isColumnGone[j]) continue;
      model.isColumnDue[j] = 0;
      reduceColumn(model, j);
    }
    if (model.removed > before) continue;
    if (hasMerged) break;
    if (mergeDuplicateRows(model, isProved)) return true;
    hasMerged = true;
  }
  return false;
}

/** Runs a method on the reduced program. Its offers are mapped back, so the referee judges the whole one. */
export function withPresolve<P>(
  whole: Program,
  task: Task<P>,
  method: (program: Program, task: Task<P>) => void,
): void {
  const { referee, start, monitor } = task;
  const model = new Model(whole);
  if (reduce(model, referee)) return;
  if (model.removed === 0) return method(whole, task);
  const { program, rows, columns } = model.remainder();
  const [noPoint, noDuals] = [zeros(columns.length), zeros(rows.length)];

  const restore = (x: Vector, y: Vector, weight: number): { x: Vector; y: Vector } => {
    const recovery = model.createRecovery(weight);
    const z = transposeTimes(program.polyhedron.A, y);
    combine(z, weight, program.c, -1, z);
    if (program.Q && weight) combine(z, 1, z, 1, times(program.Q, x));
    scatter(recovery.x, columns, x);
    scatter(recovery.y, rows, y);
    scatter(recovery.z, columns, z);
    return model.journal.restore(recovery);
  };
  const mapped: Referee = {
    offerPoint(x, y) {
      const point = restore(
        clipToBox(program.polyhedron, zeros(x.length), x),
        admissibleRowDuals(program.polyhedron, y),
        1,
      );
      return referee.offerPoint(point.x, point.y);
    },
    offerFarkasRay: (y) =>
      referee.offerFarkasRay(restore(noPoint, admissibleRowDuals(program.polyhedron, y), 0).y),
    offerDirection: (d) => referee.offerDirection(restore(d, noDuals, 0).x),
  };
  if (columns.length === 0) return void mapped.offerPoint(noPoint, noDuals);
  const reducedStart = {
    x: start.x && gather(start.x, columns),
    rowDuals: start.rowDuals && gather(start.rowDuals, rows),
  };
  monitor.withObjective(1, program.offset - whole.offset, () =>
    method(program, { ...task, referee: mapped, start: reducedStart }),
  );
}
