// Restarts a slowly converging phase from an extrapolation of its own iterates. The papers leave restarts open.
import { zeros } from '../../../lib/allocate.js';
import { shortfall } from '../../../lib/memory.js';
import { type Vector, scale } from '../../../lib/vector.js';
import { Anderson } from '../../iterative/anderson.js';
import { COPIES, sdpBytes } from '../memory.js';
import type { LagrangianState } from './state.js';

/** A history takes at most this many numbers, and is not worth keeping if that cuts it below the depth. */
const [MAX_STORED, MIN_DEPTH] = [6e7, 3];

/** The memory estimates leave the two phases' histories out, so they are kept only where there is room. */
function depthFor({ task, form }: LagrangianState, length: number): number {
  const wanted = task.parameters.acceleration;
  const depth = Math.min(wanted, Math.floor(MAX_STORED / (2 * length)) - 2);
  const own = sdpBytes(form.layout.length, form.A.rows, COPIES.lagrangian, form.box !== undefined);
  const fits = shortfall(own + 2 * 8 * 2 * (depth + 2) * length) === undefined;
  return fits && depth >= Math.min(wanted, MIN_DEPTH) ? depth : 0;
}

/** The matrices, besides X, on which the next iteration depends. */
export interface Carried {
  readonly primal?: readonly (Vector | undefined)[];
  readonly dual?: readonly (Vector | undefined)[];
}

/** For an iteration that begins with Z, or with W before it. */
export function carriedPastBox({ S, Z, W, QW }: LagrangianState): Carried {
  return { primal: [W], dual: [S, QW, W && Z] };
}

export class Acceleration {
  private readonly primal: Vector[];
  private readonly dual: Vector[];
  private readonly length: number;
  private readonly anderson?: Anderson;
  private packed?: Vector;
  private count = 0;
  private sigma = NaN;
  private effort = NaN;

  /** It waits for `delay` iterations, and then acts once in every `interval`. */
  constructor(
    private readonly state: LagrangianState,
    { primal = [], dual = [] }: Carried,
    private delay: number,
    private readonly interval: number,
  ) {
    [this.primal, this.dual] = [[state.X, ...primal], dual].map((list) =>
      list.filter((part) => part !== undefined),
    );
    const { layout } = state.form;
    const each = layout.blocks.reduce(
      (sum, { isMatrix, size }) => sum + (isMatrix ? (size * (size + 1)) / 2 : size),
      0,
    );
    this.length = state.y.length + each * (this.primal.length + this.dual.length);
    const depth = depthFor(state, this.length);
    if (depth > 0) this.anderson = new Anderson(depth);
  }

  /** Runs one iteration, perhaps from a better point. */
  around(iteration: () => void): void {
    const { state, anderson } = this;
    if (!anderson || this.delay-- > 0) return iteration();
    // A proof of infeasibility needs the iterates' own drift.
    if (state.sigma !== this.sigma || state.effort !== this.effort || state.seemsInfeasible) {
      anderson.restart();
      this.count = 0;
    }
    if (this.count++ % this.interval === 0 && anderson.advance(this.exchange('pack'))) {
      this.exchange('unpack');
      state.refresh();
    }
    this.sigma = state.sigma;
    iteration();
    this.effort = state.effort;
  }

  /** The duals count times the penalty, since that is the norm in which the iteration contracts. */
  private exchange(way: 'pack' | 'unpack'): Vector {
    const { y, sigma, form } = this.state;
    const packed = (this.packed ??= zeros(this.length));
    const rows = packed.subarray(0, y.length);
    if (way === 'pack') scale(rows, sigma, y);
    else scale(y, 1 / sigma, rows);
    let at = y.length;
    for (const part of this.primal) at = form.layout[way](part, 1, packed, at);
    for (const part of this.dual) at = form.layout[way](part, sigma, packed, at);
    return packed;
  }
}
