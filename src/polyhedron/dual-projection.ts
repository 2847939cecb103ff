// Runs a dual method over the blocks of a polyhedron, ever more tightly, until the referee is satisfied.
import { zeros } from '../../lib/allocate.js';
import { clipToBox } from '../../lib/box.js';
import { type Vector, divideEach, gather, multiplyEach, scatter } from '../../lib/vector.js';
import { type Block, independentBlocks } from './blocks.js';
import { type Polyhedron, scalePolyhedron, unitRowScale } from './polyhedron.js';
import type { ProjectionOutcome, ProjectionWatcher } from './pproj.js';
import type { Task } from './program.js';
import { ProjectionDual } from './projection-dual.js';

export interface DualMethod {
  /** Maximizes the dual from a measured point. */
  solve(watcher: ProjectionWatcher): ProjectionOutcome;
}

/** The rows are satisfied before the duality gap is, so the tolerance may have to fall by this, repeatedly. */
const TIGHTENING = 0.01;
const TIGHTEST = 1e-16;

/** People read small answers, and the last digits of those cost next to nothing. */
const SMALL_ENTRIES = 60;
const SMALL_ACCURACY = 1e-13;

interface Part extends Block {
  readonly dual: ProjectionDual;
  readonly method: DualMethod;
}

export function projectByDual(
  p: Polyhedron,
  point: Vector,
  { scope, monitor, referee, tolerance, start }: Task<unknown>,
  createMethod: (dual: ProjectionDual) => DualMethod,
): void {
  const rowScale = unitRowScale(p);
  const x = clipToBox(p, zeros(point.length), point);
  const multipliers = zeros(p.A.rows);
  if (start.rowDuals) divideEach(multipliers, start.rowDuals, rowScale);
  const unscaled = (y: Vector): Vector => multiplyEach(zeros(y.length), y, rowScale);

  const solvePart = ({ rows, columns, dual, method }: Part, accuracy: number): ProjectionOutcome => {
    dual.tolerance = accuracy;
    for (let k = 0; k < rows.length; k++) dual.slack[k] = accuracy * Math.min(1, rowScale[rows[k]]);
    gather(multipliers, rows, dual.multipliers);
    dual.aimAt(gather(point, columns));
    try {
      return method.solve({
        onStep: (phase, error) => monitor.iterate(phase, error),
        onRay: (own) => {
          const ray = zeros(p.A.rows);
          scatter(ray, rows, own);
          return referee.offerFarkasRay(unscaled(ray));
        },
      });
    } finally {
      scatter(x, columns, dual.x);
      scatter(multipliers, rows, dual.multipliers);
    }
  };

  const parts = independentBlocks(scalePolyhedron(p, rowScale)).map((block): Part => {
    const dual = new ProjectionDual(scope, block.polyhedron);
    return { ...block, dual, method: createMethod(dual) };
  });
  const firstAccuracy = Math.min(tolerance / 10, p.A.values.length <= SMALL_ENTRIES ? SMALL_ACCURACY : 1);
  for (let accuracy = firstAccuracy, isOver = false; !isOver; accuracy *= TIGHTENING) {
    isOver = accuracy <= TIGHTEST;
    try {
      for (const part of parts) {
        const outcome = solvePart(part, Math.max(accuracy, TIGHTEST));
        if (outcome === 'infeasible') return;
        isOver ||= outcome === 'stalled';
      }
    } finally {
      isOver = referee.offerPoint(x, unscaled(multipliers)) || isOver;
    }
  }
}
