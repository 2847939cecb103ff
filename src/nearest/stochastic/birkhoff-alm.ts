// The augmented Lagrangian method of Li, Sun and Toh, "On the efficient computation of a generalized Jacobian of
// the projector over the Birkhoff polytope", for  minimize <X, Q X> / 2 + <C, X>  over doubly stochastic X.
// A subproblem minimizes  psi(W) = <W, Q W> / 2 + (<Z, P> - |P|^2 / 2) / sigma,  where P is the projection of
// Z = X - sigma (Q W + C), and then P is the next X.
import { zeros } from '../../../lib/allocate.js';
import { Margins } from '../../../lib/margins.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, combineDot, dot, filled, norm, scale } from '../../../lib/vector.js';
import { ConjugateGradient, type LinearMap } from '../../iterative/conjugate-gradient.js';
import { Penalty } from '../../iterative/penalty.js';
import { type NewtonModel, semismoothNewton } from '../../iterative/semismooth-newton.js';
import { backtrack } from '../../iterative/backtrack.js';
import { SUM_NOISE } from './dual.js';
import { StochasticJacobian } from './jacobian.js';
import { StochasticProjector } from './projector.js';

export interface BirkhoffProgram {
  readonly n: number;
  /** Q, which is symmetric and positive semidefinite. Matrices are stored by columns. */
  readonly multiply: LinearMap;
  /** About its largest eigenvalue. */
  readonly curvature: number;
  readonly C: Vector;
  readonly offset: number;
}

export interface BirkhoffWatcher {
  /** Takes a doubly stochastic matrix, and returns its error, or 0 if it is good enough. */
  offer(X: Vector): number;
  onStep(phase: 'multiplier' | 'newton'): void;
}

/** For data of unit size. */
const FIRST_SIGMA = 100;
const PROJECTION_GOAL = 1e-14;
/** The paper's criterion (B): a subproblem is solved to this share of the step that it gives. */
const INNER_SHARE = 0.3;
/** The error that a Newton direction may have, as a share of the gradient. */
const MAX_FORCING = 0.1;
const MAX_CG_STEPS = 500;
const [EASY_STEPS, MAX_NEWTON_STEPS] = [5, 40];
const NEWTON_PATIENCE = 10;
/** Subproblems in a row that may bring no new least error. */
const PATIENCE = 15;

/** SSNCG2, on data that is divided by `unit`. */
class Subproblem implements NewtonModel {
  sigma = FIRST_SIGMA;
  steps = 0;
  /** The size of W - P in the norm of Q, over that of the step from X to P. */
  error = Infinity;
  readonly P: Vector;
  private readonly X: Vector;
  private readonly W: Vector;
  private readonly QW: Vector;
  /** P - W, and the direction, each with its product. */
  private readonly r: Vector;
  private readonly Qr: Vector;
  private readonly d: Vector;
  private readonly Qd: Vector;
  private readonly Z: Vector;
  private readonly projector: StochasticProjector;
  private readonly jacobian: StochasticJacobian;
  private readonly cg: ConjugateGradient;
  private gradientSize = 0;

  constructor(
    scope: Scope,
    private readonly program: BirkhoffProgram,
    private readonly unit: number,
    start: Vector,
  ) {
    const { n } = program;
    [this.P, this.X, this.W, this.QW, this.r, this.Qr, this.d, this.Qd, this.Z] = Array.from(
      { length: 9 },
      () => zeros(n * n),
    );
    const margins = new Margins(scope, n, n);
    this.projector = new StochasticProjector(margins, filled(2 * n, 1));
    this.jacobian = new StochasticJacobian(margins);
    this.cg = new ConjugateGradient(n * n);
    this.projector.project(this.P, start, PROJECTION_GOAL);
    this.W.set(this.P);
  }

  get isDone(): boolean {
    return this.error <= INNER_SHARE || this.steps >= MAX_NEWTON_STEPS;
  }

  /** Takes the last projection as the multiplier. */
  restart(sigma: number): void {
    scale(this.projector.y, sigma / this.sigma, this.projector.y);
    [this.sigma, this.steps] = [sigma, 0];
    this.X.set(this.P);
    this.multiply(this.QW, this.W);
    this.project();
    this.measure();
  }

  /**
   * The paper's system (I + sigma J Q) d = r is not symmetric. But r - d lies in the range of the Jacobian J,
   * where it solves the definite system (I + sigma J Q J) z = sigma J Q r.
   */
  findDirection(): void {
    const { jacobian, sigma, d, Qd, Z: rhs } = this;
    jacobian.moveTo(this.P);
    jacobian.apply(rhs, this.Qr);
    scale(rhs, sigma, rhs);
    const multiply: LinearMap = (out, z) => {
      this.multiply(out, z);
      jacobian.apply(out, out);
      combine(out, 1, z, sigma, out);
    };
    const reduction = Math.min(MAX_FORCING, (MAX_FORCING * this.gradientSize) / norm(rhs));
    this.cg.solve(d, rhs, multiply, (out, residual) => out.set(residual), reduction, MAX_CG_STEPS);
    combine(d, 1, this.r, -1, d);
    this.multiply(Qd, d);
  }

  search(): boolean {
    const { W, QW, P, d, Qd, r } = this;
    const [curvature, wasAt] = [dot(d, Qd), this.Qr];
    const slope = -dot(r, Qd);
    wasAt.set(P);
    let taken = 0;
    const moveTo = (step: number): [number, number] => {
      combine(W, 1, W, step - taken, d);
      combine(QW, 1, QW, step - taken, Qd);
      taken = step;
      this.project();
      // psi is expanded around the old P, so that only the terms that change are summed.
      const movedSquared = combineDot(r, 1, P, -1, wasAt, r);
      const regained = (dot(r, this.Z) - dot(r, wasAt) - movedSquared / 2) / this.sigma;
      return [step * (slope + (step * curvature) / 2) + regained, slope + step * curvature - dot(r, Qd)];
    };
    const [step] = backtrack({ slope, size: SUM_NOISE * Math.sqrt(this.program.n), moveTo });
    this.steps++;
    this.measure();
    return step > 0;
  }

  private multiply(out: Vector, X: Vector): void {
    checkDeadline();
    this.program.multiply(out, X);
    scale(out, 1 / this.unit, out);
  }

  private project(): void {
    const { Z, sigma } = this;
    combine(Z, 1, this.QW, 1 / this.unit, this.program.C);
    combine(Z, 1, this.X, -sigma, Z);
    this.projector.project(this.P, Z, PROJECTION_GOAL * (1 + sigma) ** 0.5);
  }

  private measure(): void {
    const { P, r, Qr, d } = this;
    combine(r, 1, P, -1, this.W);
    this.multiply(Qr, r);
    this.gradientSize = Math.sqrt(Math.max(0, dot(r, Qr)));
    this.error =
      this.gradientSize && this.gradientSize * Math.sqrt(this.sigma / combineDot(d, 1, P, -1, this.X, d));
  }
}

export function birkhoffAlm(
  scope: Scope,
  program: BirkhoffProgram,
  start: Vector,
  watcher: BirkhoffWatcher,
): void {
  const unit = Math.max(program.curvature, norm(program.C) / program.n) || 1;
  const subproblem = new Subproblem(scope, program, unit, start);
  let error = watcher.offer(subproblem.P);
  for (let sigma = FIRST_SIGMA, least = error, idle = 0; error > 0 && idle < PATIENCE;) {
    watcher.onStep('multiplier');
    subproblem.restart(sigma);
    const steps = semismoothNewton(subproblem, NEWTON_PATIENCE, () => watcher.onStep('newton'));
    const before = error;
    error = watcher.offer(subproblem.P);
    const difficulty = subproblem.error > INNER_SHARE ? 'unsolved' : steps <= EASY_STEPS ? 'easy' : 'hard';
    sigma = Penalty.afterSubproblem(sigma, error / before, difficulty);
    idle = error < 0.99 * least ? 0 : idle + 1;
    least = Math.min(least, error);
  }
}
