// Measures what the methods offer on the program as it was given, keeps the best, and chooses the status.
import { detached, zeros } from '../../lib/allocate.js';
import { uninterrupted } from '../../lib/runtime.js';
import { type Vector, indicesWhere, norm, scale } from '../../lib/vector.js';
import type { Monitor } from '../core/monitor.js';
import { type Outcome, verdict } from '../core/result.js';
import type { HistoryEntry, SdpCertificate, SdpResult } from './problem.js';
import type { SdpProgram } from './program.js';
import {
  type Measures,
  type SdpPoint,
  directionError,
  dualValue,
  farkasError,
  measure,
} from './residuals.js';

const MAX_NAMED_ROWS = 5;

type Proof = Pick<Outcome, 'status' | 'message'> & { certificate?: SdpCertificate };

/** What a method sees of a judge. */
export type SdpReferee = Pick<
  SdpJudge,
  'program' | 'tolerance' | 'history' | 'best' | 'error' | 'offer' | 'offerFarkasRay' | 'offerDirection'
>;

export class SdpJudge {
  error = Infinity;
  best?: SdpPoint & Measures;
  proof?: Proof;
  /** A direction of endless descent, which proves nothing until a feasible point is known. */
  direction?: Vector;
  readonly history: HistoryEntry[] = [];

  constructor(
    readonly program: SdpProgram,
    readonly tolerance: number,
  ) {}

  /** Takes the point, and returns its error. */
  offer(point: SdpPoint): number {
    const measures = uninterrupted(() => measure(this.program, point));
    const { primal, dual, gap } = measures.residuals;
    const worst = Math.max(primal, dual, gap);
    const error = Number.isNaN(worst) ? Infinity : worst;
    // Of two points that pass, the later one has met a method's further tests.
    if (!this.best || error <= Math.max(this.error, this.tolerance))
      [this.best, this.error] = [{ ...point, ...measures }, error];
    return error;
  }

  offerFarkasRay(y: Vector, Z: Vector | undefined, limit: number): boolean {
    const { program } = this;
    if (!(farkasError(program, y, Z) <= Math.min(limit, this.tolerance))) return false;
    const value = dualValue(program, y, Z);
    for (const part of Z ? [y, Z] : [y]) scale(part, 1 / value, part);
    this.proof = {
      status: 'infeasible',
      message: `No X in the blocks' cones satisfies ${this.nameRows(y, Z)}. certificate.rowDuals holds the proof.`,
      certificate: { rowDuals: detached(y), ...(Z && { boundDuals: program.layout.values(Z) }) },
    };
    return true;
  }

  offerDirection(direction: Vector, limit: number): boolean {
    if (!(directionError(this.program, direction) <= Math.min(limit, this.tolerance))) return false;
    scale(direction, 1 / norm(direction), direction);
    this.direction = direction;
    return true;
  }

  /** Completes the proof of unboundedness, with a point that satisfies the constraints. */
  proveUnbounded(feasible: SdpPoint): void {
    this.best = undefined;
    this.offer(feasible);
    this.proof = {
      status: 'unbounded',
      message:
        'The objective improves without end from X along certificate.direction. Add a bound or a constraint.',
      certificate: { direction: this.program.layout.values(this.direction!) },
    };
  }

  private nameRows(y: Vector, Z?: Vector): string {
    const largest = y.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const rows = indicesWhere(y.length, (i) => Math.abs(y[i]) > this.tolerance * largest);
    const heaviest = rows
      .sort((i, j) => Math.abs(y[j]) - Math.abs(y[i]))
      .slice(0, MAX_NAMED_ROWS)
      .sort();
    const names = Array.from(heaviest, (i) => this.program.rowNames?.[i] ?? i).join(', ');
    const more = rows.length > MAX_NAMED_ROWS ? ` and ${rows.length - MAX_NAMED_ROWS} more` : '';
    const parts = [
      rows.length > 0 && `${rows.length > 1 ? 'rows' : 'row'} ${names}${more}`,
      Z && norm(Z) > 0 && 'the entry bounds',
    ];
    return parts.filter(Boolean).join(' together with ');
  }

  /** The best point, or zero if none was offered. */
  settled(): SdpPoint & Measures {
    const { layout, A, box } = this.program;
    const fresh = (): Vector => zeros(layout.length);
    if (!this.best) this.offer({ X: fresh(), y: zeros(A.rows), S: fresh(), Z: box && fresh() });
    return this.best!;
  }

  /** The last call: it turns the multipliers' signs in place. */
  result(monitor: Monitor): SdpResult {
    const { layout, sign } = this.program;
    const { X, y, S, Z, objective, dualObjective, residuals } = this.settled();
    if (sign < 0)
      for (const part of Z ? [y, S, Z] : [y, S]) for (let i = 0; i < part.length; i++) part[i] = 0 - part[i];
    const outcome = this.proof ?? verdict(this.error, this.tolerance, monitor.limit);
    return {
      ...outcome,
      objective: sign * objective + 0,
      dualObjective: sign * dualObjective + 0,
      X: layout.values(X),
      rowDuals: detached(y),
      S: layout.values(S),
      ...(Z && { boundDuals: layout.values(Z) }),
      residuals,
      global: outcome.status === 'optimal',
      ...monitor.summary(),
      history: this.history,
    };
  }
}
