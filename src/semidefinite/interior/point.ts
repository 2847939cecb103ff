// A strictly interior primal-dual point, with the factors that prove it so.
import { zeros } from '../../../lib/allocate.js';
import { BlockAlgebra, type BlockFactor } from '../../../lib/block-algebra.js';
import type { Scope } from '../../../lib/scope.js';
import { type Vector, combine, dot } from '../../../lib/vector.js';
import { lanczos } from '../../iterative/lanczos.js';
import type { SparseMap } from '../constraint-map.js';
import type { Candidate } from '../estimate.js';
import type { StandardForm } from '../standard-form.js';
import { Singles } from './singles.js';

export interface Direction {
  readonly dx: Vector;
  readonly dy: Vector;
  readonly dS: Vector;
}

export type Steps = [primal: number, dual: number];

const MAX_LANCZOS_STEPS = 40;
/** A step that leaves the cone after all is cut by this factor, this often at most. */
const BACKTRACK = 0.8;
const MAX_BACKTRACKS = 30;

export class InteriorPoint implements Candidate {
  readonly algebra: BlockAlgebra;
  readonly singles: Singles;
  readonly x: Vector;
  readonly y: Vector;
  readonly S: Vector;
  readonly R: Vector;
  dualValue = 0;
  readonly primalFactor: BlockFactor;
  readonly dualFactor: BlockFactor;
  private readonly trial: Vector;

  constructor(
    scope: Scope,
    readonly form: StandardForm,
    readonly A: SparseMap,
  ) {
    const sizes = Int32Array.from(form.layout.blocks.slice(0, -1), ({ size }) => size);
    this.algebra = new BlockAlgebra(scope, sizes, A.matrix, A.positions);
    this.singles = new Singles(form.intervals);
    [this.x, this.S, this.R, this.trial] = Array.from({ length: 4 }, () => zeros(form.layout.length));
    this.y = zeros(A.rows);
    [this.primalFactor, this.dualFactor] = [this.algebra.allocateFactor(), this.algebra.allocateFactor()];
  }

  inBlocks(v: Vector): Vector {
    return v.subarray(0, this.form.coneEnd);
  }

  inSingles(v: Vector): Vector {
    return v.subarray(this.form.coneEnd);
  }

  /** Starts from multiples of the identity. */
  start(primalSize: number, dualSize: number): void {
    const { x, y, S, form, algebra } = this;
    for (const part of [x, y, S]) part.fill(0);
    for (const { kind, offset, end, size } of form.layout.blocks) {
      for (let at = offset; kind === 'semidefinite' && at < end; at += size + 1)
        [x[at], S[at]] = [primalSize, dualSize];
    }
    this.singles.start(this.inSingles(x), primalSize, dualSize);
    algebra.factor(this.primalFactor, x);
    algebra.factor(this.dualFactor, S);
    this.refresh();
  }

  private refresh(): void {
    const { x, y, S, R, form } = this;
    R.set(form.C);
    this.A.addAdjoint(R, -1, y);
    this.dualValue =
      dot(form.b, y) + this.singles.writeDuals(this.inSingles(S), this.inSingles(x), this.inSingles(R));
    combine(R, 1, S, -1, R);
  }

  /** The mean product of primal and dual eigenvalues, after these steps along a direction if one is given. */
  mu(direction?: Direction, [primal, dual]: Steps = [0, 0]): number {
    const [x, S] = [this.inBlocks(this.x), this.inBlocks(this.S)];
    let sum = dot(x, S) + this.singles.complementarity(primal, dual);
    if (direction) {
      const [dx, dS] = [this.inBlocks(direction.dx), this.inBlocks(direction.dS)];
      sum += primal * dot(dx, S) + dual * dot(x, dS) + primal * dual * dot(dx, dS);
    }
    return Math.max(sum, 0) / (this.algebra.order + this.singles.count || 1);
  }

  /** By Lanczos, after Toh, "A note on the calculation of step-lengths in interior-point methods". */
  private stepInBlocks(factor: BlockFactor, change: Vector, accuracy: number): number {
    const [least] = lanczos(this.algebra.order, (out, v) => this.algebra.pencil(out, factor, change, v), {
      end: 'least',
      maxSteps: MAX_LANCZOS_STEPS,
      accepts: ({ value, error }) => error <= accuracy * Math.max(-value, 1),
    });
    return least && least.value < 0
      ? -1 / (least.value - Math.min(least.error, -accuracy * least.value) / 4)
      : Infinity;
  }

  /** The steps to the boundary, to about this relative accuracy. */
  longestSteps({ dx, dS }: Direction, accuracy: number): Steps {
    const [primal, dual] = this.singles.follow(this.inSingles(dx));
    const steps: Steps = [
      Math.min(primal, this.stepInBlocks(this.primalFactor, dx, accuracy)),
      Math.min(dual, this.stepInBlocks(this.dualFactor, dS, accuracy)),
    ];
    // A quadratic cost ties the dual residual to the primal step.
    return this.singles.isCurved ? [Math.min(...steps), Math.min(...steps)] : steps;
  }

  private advance(v: Vector, factor: BlockFactor, change: Vector, longest: number): number {
    for (let cuts = 0, step = longest; cuts < MAX_BACKTRACKS; cuts++, step *= BACKTRACK) {
      combine(this.trial, 1, v, step, change);
      if (!this.algebra.factor(factor, this.trial)) continue;
      v.set(this.trial);
      return step;
    }
    this.algebra.factor(factor, v);
    return 0;
  }

  /** Returns the steps that were really taken. */
  move({ dx, dy, dS }: Direction, wanted: Steps): Steps {
    const primal = this.advance(this.x, this.primalFactor, dx, wanted[0]);
    const dual = this.advance(this.S, this.dualFactor, dS, wanted[1]);
    combine(this.y, 1, this.y, dual, dy);
    this.singles.move(primal, dual);
    this.refresh();
    return [primal, dual];
  }
}
