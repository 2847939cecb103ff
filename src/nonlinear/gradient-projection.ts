// Nonmonotone gradient projection with cyclic Barzilai-Borwein steps, from Hager and Zhang, "A new active
// set algorithm for box constrained optimization", with its constants.
import { zeros } from '../../lib/allocate.js';
import { clip, dot, normInf, secantSums } from '../../lib/vector.js';
import { ReferenceValue } from '../iterative/reference-value.js';
import { hasDescended } from '../iterative/wolfe-search.js';
import type { Line } from './line.js';

const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 80;
const CYCLE_LENGTH = 4;
/** A step this close to an eigenvector ends its cycle. */
const EIGENVECTOR_COSINE = 0.975;
const MIN_STEP = 1e-20;
const MAX_STEP = 1e20;
/**
 * Without curvature the step grows by this, which on a linear program gives the proximal point method.
 * With rows it never grows by more, so that each projection starts near its answer.
 */
const GROWTH = 10;
/** A projection loses x in the rounding of a step that is this many times longer. */
const MAX_REACH = 1e7;

export class GradientProjection {
  /** The trial step along the negative gradient. */
  step = NaN;
  private uses = 0;
  private readonly reference = new ReferenceValue();
  private readonly sums = zeros(4);

  constructor(private readonly line: Line) {}

  /** Call on entering phase one. */
  restart(): void {
    this.reference.restart();
    this.uses = 0;
  }

  /** One step, over the whole region or, never going uphill, over the face. Returns whether x moved. */
  advance(onFace: boolean): boolean {
    const { line } = this;
    const { current, direction, region } = line;
    const size = Math.max(1, normInf(current.x));
    if (!(this.step > 0)) this.step = clip(size / normInf(current.g) / 10, MIN_STEP, MAX_STEP);
    if (region.hasRows) this.step = Math.min(this.step, (MAX_REACH * size) / normInf(current.g));
    const wasCut = region.projectStep(direction, current, this.step, onFace);
    const squared = dot(direction, direction);
    // An exact projection has at least this slope; g'd itself can drown in rounding.
    const slope = Math.min(dot(current.g, direction), -squared / this.step);
    line.aim(slope);
    const allowance = onFace ? 0 : this.reference.allowance(this.uses === 0);
    const length =
      squared === 0
        ? 0
        : line.isQuadratic
          ? this.exactLength(slope, allowance)
          : this.backtrack(slope, allowance);
    if (length === 0) {
      region.measure(current);
      this.step = NaN;
      return false;
    }
    this.reference.record(line.change, length === 1);
    this.chooseStep(length, squared, wasCut);
    line.accept(length === 1 ? 'projection' : 'partial-projection');
    return true;
  }

  private exactLength(slope: number, allowance: number): number {
    const { curvature } = this.line;
    const length = slope + curvature / 2 <= allowance + SUFFICIENT_DECREASE * slope ? 1 : -slope / curvature;
    this.line.probe(length);
    return Number.isFinite(this.line.value) ? length : 0;
  }

  private backtrack(slope: number, allowance: number): number {
    const { line } = this;
    const { value } = line.current;
    for (let tries = 0, length = 1; tries < MAX_BACKTRACKS; tries++) {
      const lone = line.objective.value && line.probeValue(length);
      const limit = allowance + SUFFICIENT_DECREASE * length * slope;
      if (lone === undefined) line.probe(length);
      else if (lone - value <= Math.max(limit, line.noise)) line.finishProbe(lone);
      const rise = line.value - value;
      const at = { step: length, value: line.value, slope: line.slope };
      if (
        Number.isFinite(rise) &&
        (rise <= limit || hasDescended({ value, slope }, at, SUFFICIENT_DECREASE, line.noise))
      )
        return length;
      // The minimizer of the parabola through what is known, kept from being too bold or too timid.
      length *= clip((-slope * length) / (2 * (rise - slope * length)) || 0.5, 0.1, 0.5);
    }
    return 0;
  }

  /** Rules I1 to I4: keep the step for a cycle, unless something suggests that it no longer fits. */
  private chooseStep(length: number, squared: number, wasCut: boolean): void {
    const { line, sums } = this;
    secantSums(line.other.g, line.current.g, line.direction, sums);
    const bend = line.isQuadratic ? length * line.curvature : sums[2];
    const isEigenvector = bend >= EIGENVECTOR_COSINE * Math.sqrt(squared * sums[0]);
    if (bend > 0 && ++this.uses < CYCLE_LENGTH && length === 1 && !wasCut && !isEigenvector) return;
    const step = bend > 0 ? (length * squared) / bend : length * GROWTH * this.step;
    this.step = clip(line.region.hasRows ? Math.min(step, GROWTH * this.step) : step, MIN_STEP, MAX_STEP);
    this.uses = 0;
  }
}
