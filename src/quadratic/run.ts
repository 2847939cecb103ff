// The one path from a checked linear or quadratic program to its result.
import { zeros } from '../../lib/allocate.js';
import { unlessTooLarge } from '../../lib/errors.js';
import type { Scope } from '../../lib/scope.js';
import type { Vector } from '../../lib/vector.js';
import type { Start } from '../core/fields.js';
import type { Monitor } from '../core/monitor.js';
import type { Settings } from '../core/options.js';
import { randomSource } from '../core/random.js';
import { NEAR_OPTIMAL_FACTOR } from '../core/result.js';
import { Judge } from '../polyhedron/judge.js';
import type { Polyhedron } from '../polyhedron/polyhedron.js';
import { type Keep, type Program, keepFor } from '../polyhedron/program.js';
import { type Attempt, autoAttempts, named } from './auto.js';
import { convexified } from './convexify.js';
import { isConvex } from './convexity.js';
import { type MethodName, type ProgramParameters, checkMethod } from './methods.js';
import { withPresolve } from './presolve/presolve.js';

export type ProgramSettings = Settings<MethodName, ProgramParameters>;

/** Near the middle of the bounds, but off it: a symmetric start is often a saddle point. */
function scatteredStart({ lower, upper }: Polyhedron, seed: number): Vector {
  const random = randomSource(seed);
  return lower.map((low, j) =>
    Number.isFinite(upper[j] - low) ? low + (upper[j] - low) * (0.45 + 0.1 * random()) : random(),
  );
}

export class ProgramRun {
  readonly judge: Judge;
  isConvex = false;

  /** `lasting` keeps structures for later solves with the same matrices. */
  constructor(
    private readonly program: Program,
    private readonly settings: ProgramSettings,
    private readonly monitor: Monitor,
    private readonly lasting?: Keep,
  ) {
    this.judge = new Judge(program, settings.tolerance);
  }

  run(given: Start): void {
    const { program, settings, monitor, judge } = this;
    const { Q, polyhedron } = program;
    monitor.method = settings.method === 'auto' ? 'presolve' : settings.method;
    if (judge.isSettled) return;
    const test = (): boolean => !Q || this.lasting?.('convex', () => isConvex(Q)) || isConvex(Q, polyhedron);
    // Where the factor that would prove convexity does not fit, PASA still finds a local minimum.
    const mayDoubt = ['auto', 'pasa', 'npasa'].includes(settings.method);
    monitor.run(() => (this.isConvex = mayDoubt ? (unlessTooLarge(test) ?? false) : test()));
    if (monitor.limit) return;
    if (settings.method !== 'auto' || program.operator)
      checkMethod(settings.method === 'auto' ? 'snipal' : settings.method, program, this.isConvex);
    const start = this.isConvex || given.x ? given : { x: scatteredStart(polyhedron, settings.seed) };
    const warmth = this.lasting?.('warmth', () => ({ lastMethod: '' })) ?? { lastMethod: '' };
    const warm = start.x && start.rowDuals && warmth;

    const isClose = (): boolean =>
      (judge.best?.error ?? Infinity) <= NEAR_OPTIMAL_FACTOR * settings.tolerance;

    let author = '';
    for (const attempt of settings.method === 'auto'
      ? autoAttempts(program, this.isConvex, warm, isClose)
      : [named(settings.method)]) {
      const { best } = judge;
      monitor.method = warmth.lastMethod = attempt.name;
      this.attempt(attempt, program, attempt.resumes && best && best.error < 1 ? best : start);
      // A direction proves nothing until a feasible point is known, so the same method looks for one.
      if (judge.direction && !judge.isSettled) this.seekFeasiblePoint(attempt);
      if (judge.isSettled) return;
      if (judge.best !== best || !author) author = attempt.name;
      if (monitor.limit) break;
    }
    monitor.method = author;
  }

  private seekFeasiblePoint(attempt: Attempt): void {
    const { polyhedron, c } = this.program;
    this.attempt({ ...attempt, presolves: true }, { polyhedron, c: zeros(c.length), offset: 0 }, {});
  }

  private attempt({ name, method, presolves, budget }: Attempt, program: Program, start: Start): void {
    const { monitor, judge: referee, lasting } = this;
    const { tolerance, parameters } = this.settings;
    // Presolve depends on costs and bounds, so nothing built after it could be kept.
    const keeps = lasting && program === this.program && (!presolves || start.rowDuals !== undefined);
    const solve = this.isConvex || name === 'pasa' || name === 'npasa' ? method : convexified(method);
    const work = (scope: Scope): void => {
      const task = {
        scope,
        monitor,
        referee,
        tolerance,
        start,
        parameters,
        keep: keeps ? lasting : keepFor(scope),
      };
      if (presolves && !keeps && parameters.presolve && this.isConvex && !program.operator)
        withPresolve(program, task, method);
      else solve(program, task);
    };
    monitor.run(work, budget);
  }
}
