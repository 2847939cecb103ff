import { copyOf, zeros } from '../../lib/allocate.js';
import { FIXED, FREE } from '../../lib/dual-search.js';
import { type Vector, combine, divideEach, dot, multiplyEach } from '../../lib/vector.js';
import type { FaceParameters } from '../polyhedron/face-system.js';
import type { Program, Task } from '../polyhedron/program.js';
import { Projector } from '../polyhedron/projector.js';

export const PROJECTION_ACCURACY = 1e-12;
/** The second solve removes the error that the factor's shift leaves in the first. */
const SPLIT_ROUNDS = 2;

/** The projection of one point after another, with multipliers in the units of the program. */
export class ProximalSteps {
  readonly projector: Projector;
  readonly x: Vector;
  readonly y: Vector;

  constructor(
    readonly program: Program,
    readonly task: Task<FaceParameters>,
  ) {
    const { polyhedron } = program;
    const { start, monitor, parameters } = task;
    this.projector = task.keep('projector', (scope) => new Projector(scope, polyhedron, parameters));
    this.projector.onStep = (phase, error) => monitor.iterate(phase, error, dot(program.c, this.x));
    this.x = start.x ? copyOf(start.x) : zeros(polyhedron.A.cols);
    this.y = start.rowDuals ? copyOf(start.rowDuals) : zeros(polyhedron.A.rows);
  }

  /** x = P(center - step c), starting from the multipliers y. Returns false if the polyhedron is empty. */
  project(center: Vector, step: number): boolean {
    const { projector, x, y } = this;
    const { dual, rowScale } = projector;
    const point = zeros(x.length);
    combine(point, 1, center, -step, this.program.c);
    projector.load(this.program.polyhedron, PROJECTION_ACCURACY);
    divideEach(dual.multipliers, y, rowScale, step);
    try {
      return projector.solve(point, 1, (ray) => this.task.referee.offerFarkasRay(ray)) !== 'infeasible';
    } finally {
      x.set(dual.x);
      multiplyEach(y, dual.multipliers, rowScale, 1 / step);
    }
  }

  /**
   * Splits c on the face that the projector's states describe: c = A'prices + rest, with A rest = 0 on the free
   * columns. The prices are for the projector's scaled rows, and start from y to keep their digits.
   */
  splitCost(): { prices: Vector; rest: Vector } {
    const { projector, y } = this;
    const { A, rows, columns } = projector.dual;
    const [prices, change, rest] = [
      divideEach(zeros(y.length), y, projector.rowScale),
      zeros(y.length),
      zeros(A.cols),
    ];
    projector.selectFace(rows, columns);
    for (let i = 0; i < rows.length; i++) if (rows[i] === FREE) prices[i] = 0;
    for (let round = 0; ; round++) {
      A.multiplyTransposed(rest, prices);
      combine(rest, 1, this.program.c, -1, rest);
      if (round === SPLIT_ROUNDS) return { prices, rest };
      for (let j = 0; j < rest.length; j++) if (columns[j] !== FREE) rest[j] = 0;
      A.multiply(change, rest);
      projector.solveFace(change);
      combine(prices, 1, prices, 1, change);
    }
  }

  /** Fits y to the present costs on the face of x, so that a change of costs does not first throw x off that face. */
  repriceFace(): void {
    const { projector, x, y } = this;
    const { rows, columns } = projector.dual;
    const { lower, upper, rowLower, rowUpper } = this.program.polyhedron;
    // A kept projector still knows which variables at a bound were free, as a basis would.
    if (projector.dual.error === Infinity) {
      for (let j = 0; j < x.length; j++) columns[j] = lower[j] < x[j] && x[j] < upper[j] ? FREE : FIXED;
      for (let i = 0; i < y.length; i++) rows[i] = y[i] !== 0 || rowLower[i] === rowUpper[i] ? FIXED : FREE;
    }
    multiplyEach(y, this.splitCost().prices, projector.rowScale);
  }

  /** Runs a method, and offers the point at which it ends or is stopped. */
  run(method: () => void): void {
    try {
      method();
    } finally {
      this.task.referee.offerPoint(this.x, this.y);
    }
  }
}
