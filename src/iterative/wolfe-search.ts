// The line search of Hager and Zhang, "A new conjugate gradient method with guaranteed descent and an
// efficient line search". Near a minimum, values stop telling points apart, and slopes decide instead.
import { clip } from '../../lib/vector.js';

/** A function of the step. `probe` sets `value` and `slope`; a failed evaluation makes one of them NaN. */
export interface Curve {
  readonly value: number;
  readonly slope: number;
  probe(step: number): void;
}

interface Sample {
  step: number;
  value: number;
  slope: number;
}

/** The Wolfe constants delta and sigma. */
const DECREASE = 0.1;
const CURVATURE = 0.9;
/** The rise, relative to the value, that the approximate conditions put down to rounding. */
const ROUNDING_RISE = 1e-10;
const MIN_EXPANSION = 2;
const MAX_EXPANSION = 20;
/** Interpolation stays this share of the bracket away from its ends. */
const MARGIN = 0.02;
/** A bracket that shrinks by less than this is halved instead. */
const MIN_SHRINKAGE = 0.66;
const MAX_PROBES = 60;

/** Whether a probe lowers the function enough, by its value or, within rounding, by its slope. */
export function hasDescended(
  start: Omit<Sample, 'step'>,
  at: Sample,
  decrease: number,
  noise: number,
): boolean {
  const rise = at.value - start.value;
  return (
    rise <= decrease * at.step * start.slope ||
    (rise <= noise && at.slope <= (2 * decrease - 1) * start.slope)
  );
}

export function roundingNoise(magnitude: number): number {
  return ROUNDING_RISE * magnitude;
}

/** With `bend`, a negative second derivative at the start, these are the conditions of Moré and Sorensen. */
export interface WolfeRules {
  readonly decrease: number;
  readonly bend: number;
  /** Whether a steep upward slope is refused too. */
  readonly isStrong: boolean;
}

const PLAIN: WolfeRules = { decrease: DECREASE, bend: 0, isStrong: false };

function secant(a: Sample, b: Sample): number {
  return a.step - (a.slope * (b.step - a.step)) / (b.slope - a.slope);
}

/** The minimizer of the cubic through two samples, or of the slopes' secant where the values are noise. */
function interpolate(low: Sample, high: Sample, noise: number): number {
  const [width, rise] = [high.step - low.step, high.value - low.value];
  if (Math.abs(rise) <= noise) return secant(low, high);
  const bend = low.slope + high.slope - (3 * rise) / width;
  const root = Math.sqrt(bend * bend - low.slope * high.slope);
  return high.step - (width * (high.slope + root - bend)) / (high.slope - low.slope + 2 * root);
}

function nextInBracket(low: Sample, high: Sample, lastWidth: number, noise: number): number {
  const width = high.step - low.step;
  const guess = interpolate(low, high, noise);
  if (Number.isNaN(guess) || width > MIN_SHRINKAGE * lastWidth)
    return low.step + width / (low.step > 0 ? 2 : 4);
  return clip(guess, low.step + MARGIN * width, high.step - MARGIN * width);
}

/**
 * A step in (0, maxStep] that meets the Wolfe conditions or their approximate form; at maxStep, descent is
 * enough. Failing that, the best step that lowered the value, or 0. The curve was last probed at the step returned.
 */
export function wolfeSearch(
  curve: Curve,
  value: number,
  slope: number,
  guess: number,
  maxStep: number,
  noise: number,
  { decrease, bend, isStrong } = PLAIN,
): number {
  const start = { step: 0, value, slope };
  let low = start;
  let high: Sample | undefined;
  let step = Math.min(guess, maxStep);
  for (let probes = 0, width = Infinity; probes < MAX_PROBES && step > low.step; probes++) {
    curve.probe(step);
    const at = { step, value: curve.value, slope: curve.slope };
    const isFinite = Number.isFinite(at.value + at.slope);
    const promised = slope + (bend * step) / 2;
    const isTooFar = isStrong && at.slope > -CURVATURE * promised;
    const descended = isFinite && !isTooFar && hasDescended({ value, slope: promised }, at, decrease, noise);
    // Where the function turns undefined further on, the slope may flatten only absurdly close to that edge.
    const isHemmedIn = step === maxStep || (high !== undefined && Number.isNaN(high.value));
    if (descended && (at.slope >= CURVATURE * promised || isHemmedIn)) return step;
    const previous = low;
    if (descended) low = at;
    else high = isFinite ? at : { step, value: NaN, slope: NaN };
    if (high) {
      step = nextInBracket(low, high, width, noise);
      width = high.step - low.step;
    } else {
      const reach = at.slope > previous.slope ? secant(previous, at) : Infinity;
      step = Math.min(clip(reach, MIN_EXPANSION * step, MAX_EXPANSION * step), maxStep);
    }
  }
  if (!(low.value < value)) return 0;
  curve.probe(low.step);
  return low.step;
}
