// The low-rank route of Hou, Tang and Toh, "A low-rank augmented Lagrangian method for doubly nonnegative relaxations
// of mixed-binary quadratic programs", for programs that only constrain the diagonal. These need no penalty.
import { zeros } from '../../../lib/allocate.js';
import { diagonalCsc } from '../../../lib/csc.js';
import { CHUNK } from '../../../lib/factor-rows.js';
import { Ldl } from '../../../lib/ldl.js';
import { uninterrupted } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, filled, norm } from '../../../lib/vector.js';
import { lanczos, randomDirection } from '../../iterative/lanczos.js';
import type { SdpProgram } from '../program.js';
import type { SdpTask } from '../task.js';
import { type DiagonalProgram, diagonalProgram } from './diagonal-program.js';
import { principalAxes, resized, widthFor } from './factor.js';
import { Spheres } from './spheres.js';
import { UnitForm } from './unit-form.js';

/** Some optimum has a rank below sqrt(2 n). Those of graphs have about this times sqrt(n). */
const USUAL_RANK = 0.4;
/** The share of the tolerance that the shift of the multipliers may use up. */
const SHIFT_SHARE = 0.5;
/** The dual is first tested when a row's gradient is this many times the allowed shift. */
const FIRST_TEST = 10;
const SHIFT_GROWTH = 8;
/** An eigenvalue this many times below a row's gradient marks a saddle point. */
const SADDLE = 30;
/** A column with less than this share of the longest one's squared length is free for other use. */
const IDLE_COLUMN = 1e-6;
const NOISE = 1e-7;
const MAX_STEPS = 1000;
/** A row's gradient cannot be made smaller than this, for costs of size 1. */
const ROUNDING = 1e-14;

const firstWidth = (rows: number): number => widthFor(USUAL_RANK * Math.sqrt(rows));

function firstFactor(form: UnitForm, { start, seed }: SdpTask): Vector {
  const given = start && form.unitRows(start.X, Math.ceil(Math.sqrt(2 * form.rows)));
  const V = randomDirection(given?.length ?? form.rows * firstWidth(form.rows), seed);
  if (given) combine(V, NOISE, V, 1, given);
  return V;
}

/** The dual slack of the nodes, whose sparse factorization proves a bound. */
class DualSlack {
  private readonly ldl: Ldl;

  constructor(
    scope: Scope,
    private readonly form: UnitForm,
  ) {
    // The diagonal enters as weights, since a pivot must not fall below half of a shift.
    this.ldl = new Ldl(scope, { base: form.cost, gram: diagonalCsc(filled(form.nodes, 1)) });
  }

  /** Lowers the multipliers until the slack is definite: by `least`, or else by `next` or more. */
  feasible({ V, multipliers }: Spheres, least: number, next: number): { y: Vector; shift: number } {
    const own = this.form.nodeMultipliers(V, multipliers);
    for (let shift = least; ; shift = Math.max(next, SHIFT_GROWTH * shift)) {
      own.forEach((value, i) => (this.ldl.weights[i] = shift - value));
      if (this.ldl.factor() < 0 || !(shift < Infinity))
        return { y: own.map((value) => value - shift), shift };
    }
  }

  /** The eigenpairs below -floor, from the last factorization, which had this shift. */
  negativePairs(shift: number, floor: number): { value: number; vector: Vector }[] {
    const pairs = lanczos(this.form.nodes, (out, v) => this.ldl.solve(out, v), {
      end: 'greatest',
      count: CHUNK,
      maxSteps: 5 * CHUNK,
      accepts: ({ value, error }) => error < 0.01 * value,
    });
    return pairs
      .filter(({ value }) => 1 / value - shift < -floor)
      .map((pair) => ({ value: 1 / pair.value - shift, vector: pair.vector() }));
  }
}

/** Leaves a saddle point along new columns, which take the place of idle ones. */
function escape(
  spheres: Spheres,
  rows: number,
  pairs: { value: number; vector: Vector }[],
  seed: number,
): void {
  const { axes, weights } = principalAxes(spheres.V, rows);
  const used = weights.filter((weight) => weight > IDLE_COLUMN * weights[0]).length;
  const width = widthFor(used + pairs.length);
  const V = resized(axes, rows, width, used);
  pairs.forEach(({ value, vector }, k) => {
    const length = Math.sqrt(Math.min(-value, 1) * rows);
    vector.forEach((entry, i) => (V[i * width + used + k] = length * entry));
  });
  combine(V, 1, V, NOISE, randomDirection(V.length, seed));
  spheres.restart(V);
}

function offer(task: SdpTask, form: UnitForm, V: Vector, y: Vector): void {
  const point = uninterrupted(() => form.point(V, y));
  task.isDone = task.judge.offer(point) <= task.judge.tolerance;
  if (!task.isDone) task.start = point;
}

function run(scope: Scope, task: SdpTask): void {
  const { program, tolerance } = task.judge;
  const form = new UnitForm(program, diagonalProgram(program) as DiagonalProgram);
  if (form.nodes === 0) return offer(task, form, zeros(0), zeros(0));
  const spheres = new Spheres(scope, form.splitCost, firstFactor(form, task));
  const slack = new DualSlack(scope, form);
  const objectiveOf = (value: number): number => form.unit * value + form.constant;
  const rowGradient = (): number => norm(spheres.gradient) / Math.sqrt(form.rows);
  // Tiny data would meet the judge's absolute tolerance at once, so it is held to its own size.
  const allowedGap = (): number =>
    tolerance * (Math.min(1, form.unit) + Math.abs(objectiveOf(spheres.value)));
  const allowedShift = (): number => (SHIFT_SHARE * allowedGap()) / (form.unit * form.nodes);
  const leastShift = (): number => Math.max(Math.min(allowedShift(), 1), ROUNDING);

  let proof: Vector | undefined;
  try {
    for (let steps = 0, goal = Infinity; steps < MAX_STEPS; steps++) {
      const [gradient, objective] = [rowGradient(), objectiveOf(spheres.value)];
      if (gradient <= Math.min(goal, FIRST_TEST * leastShift())) {
        const { y, shift } = slack.feasible(spheres, leastShift(), SADDLE * gradient);
        if (objective - objectiveOf(form.dualValue(y)) < allowedGap()) {
          proof = y;
          return;
        }
        const floor = Math.max(SADDLE * gradient, leastShift());
        const pairs = shift > floor ? slack.negativePairs(shift, floor) : [];
        if (pairs.length > 0) escape(spheres, form.rows, pairs, task.seed + steps);
        else if (gradient <= ROUNDING) return;
        goal = gradient / (pairs.length > 0 ? 1 : 3);
      }
      const error = (tolerance * gradient) / allowedShift();
      task.iterate('low-rank', { primal: 0, dual: 0, gap: error, objective, error });
      spheres.step();
    }
  } finally {
    proof ??= uninterrupted(() => slack.feasible(spheres, Math.max(leastShift(), rowGradient()), 0).y);
    offer(task, form, spheres.V, proof);
  }
}

function obstacle(program: SdpProgram): string | undefined {
  const parts = diagonalProgram(program);
  return typeof parts === 'string' ? parts : undefined;
}

export const RNNAL = { run, obstacle };
