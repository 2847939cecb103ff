import { copyOf, detached, zeros } from '../../lib/allocate.js';
import { times } from '../../lib/csc.js';
import { type Vector, combine, dot, normInf } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import { type Result, verdict } from '../core/result.js';
import {
  type Infeasibility,
  findCrossedBounds,
  infeasibilityProver,
  recessionProver,
  slopesDown,
  unboundedOutcome,
} from './certificates.js';
import type { Program, Referee } from './program.js';
import { type Assessment, Assessor } from './residuals.js';

/** Negative curvature counts once it is this share of the sum of its terms. */
const MIN_CURVATURE = 1e-9;

/** A value within this share of a number with few decimals is probably that number. */
const TIDY_DISTANCE = 1e-11;
const TIDY_DECIMALS = 1e4;
const TIDY_ERROR = 1e-14;

/** The vector itself if no entry changes. */
function shortened(values: Vector): Vector {
  const unit = Math.min(1, normInf(values));
  let out = values;
  for (let k = 0; k < values.length; k++) {
    const short = Math.round(values[k] * TIDY_DECIMALS) / TIDY_DECIMALS + 0;
    if (
      short === values[k] ||
      !(Math.abs(short - values[k]) <= TIDY_DISTANCE * Math.max(unit, Math.abs(short)))
    )
      continue;
    if (out === values) out = copyOf(values);
    out[k] = short;
  }
  return out;
}

/** The referee that holds the user's own program. It keeps the best point, and alone chooses the status. */
export class Judge implements Referee {
  best: Assessment | undefined;
  infeasibility: Infeasibility | undefined;
  /** A direction of endless descent, which proves unboundedness once a feasible point is known. */
  direction: Vector | undefined;
  private feasible: Assessment | undefined;
  private readonly assessor: Assessor;
  private readonly proveInfeasible: ReturnType<typeof infeasibilityProver>;
  private readonly proveUnbounded: ReturnType<typeof recessionProver>[];

  constructor(
    readonly program: Program,
    private readonly tolerance: number,
  ) {
    this.assessor = new Assessor(program, tolerance);
    const { polyhedron, c, Q } = program;
    this.infeasibility = findCrossedBounds(polyhedron);
    this.proveInfeasible = infeasibilityProver(polyhedron);
    this.proveUnbounded = [
      recessionProver(polyhedron, Q, (d) => slopesDown(c, d)),
      recessionProver(polyhedron, undefined, (d) => this.bendsDown(d)),
    ];
  }

  get isSolved(): boolean {
    return this.best !== undefined && this.best.error <= this.tolerance && !this.direction;
  }

  get isUnbounded(): boolean {
    return this.direction !== undefined && this.feasible !== undefined;
  }

  get isSettled(): boolean {
    return this.isSolved || this.isUnbounded || this.infeasibility !== undefined;
  }

  offerPoint(x: Vector, rowDuals: Vector): boolean {
    const offered = this.assessor.assess(x, rowDuals);
    if (offered.violation <= this.tolerance && Number.isFinite(offered.objective)) this.feasible ??= offered;
    // Among solutions the later one wins, since it is the polished one.
    if (!this.best || offered.error <= Math.max(this.best.error, this.tolerance)) this.best = offered;
    return offered.error <= this.tolerance || this.isUnbounded;
  }

  offerFarkasRay(rowDuals: Vector): boolean {
    if (!this.program.operator) this.infeasibility ??= this.proveInfeasible(rowDuals);
    return this.infeasibility !== undefined;
  }

  offerDirection(direction: Vector): boolean {
    for (const prove of this.program.operator ? [] : this.proveUnbounded) this.direction ??= prove(direction);
    return this.direction !== undefined;
  }

  /** `sign` is -1 if the user's objective was negated to make it a minimization. */
  result(monitor: Monitor, sign: number, isConvex: boolean): Result {
    const { rows, cols } = this.program.polyhedron.A;
    const shown =
      (this.isUnbounded ? this.feasible : this.best && this.tidied(this.best)) ??
      this.assessor.assess(zeros(cols), zeros(rows));
    const signed = (values: Vector): Vector =>
      sign > 0 ? detached(values) : values.map((value) => 0 - value);
    const outcome = this.outcome(shown, monitor);
    return {
      ...outcome,
      objective: sign * shown.objective + 0,
      x: detached(shown.x),
      rowDuals: signed(shown.rowDuals),
      boundDuals: signed(shown.boundDuals),
      residuals: shown.residuals,
      global: isConvex && outcome.status === 'optimal',
      ...monitor.summary(),
    };
  }

  /** The same solution with 3 in place of 2.9999999999999996, if that satisfies the conditions no worse. */
  private tidied(found: Assessment): Assessment {
    if (!this.isSolved) return found;
    const [x, rowDuals] = [shortened(found.x), shortened(found.rowDuals)];
    if (x === found.x && rowDuals === found.rowDuals) return found;
    const tidy = this.assessor.assess(x, rowDuals);
    return tidy.error <= Math.min(this.tolerance, Math.max(found.error, TIDY_ERROR)) ? tidy : found;
  }

  private outcome(shown: Assessment, monitor: Monitor): Pick<Result, 'status' | 'message' | 'certificate'> {
    if (this.infeasibility) return { status: 'infeasible', ...this.infeasibility };
    if (this.direction && this.feasible) return unboundedOutcome(this.program.polyhedron, this.direction);
    return verdict(this.direction ? Infinity : shown.error, this.tolerance, monitor.limit);
  }

  /** Only an indefinite Q can do this: curve downwards along d, or not at all while Q x makes it slope down. */
  private bendsDown(d: Vector): boolean {
    const { c, Q } = this.program;
    if (!Q) return false;
    const sizes = zeros(d.length);
    const Qd = times(Q, d, undefined, sizes);
    if (dot(Qd, d) < -MIN_CURVATURE * dot(sizes, d.map(Math.abs))) return true;
    if (!this.feasible || dot(sizes, d.map(Math.abs)) > 0) return false;
    const gradient = times(Q, this.feasible.x);
    combine(gradient, 1, gradient, 1, c);
    return slopesDown(gradient, d);
  }
}
