// How far the basic entries can move. After Harris, "Pivot selection methods of the Devex LP code": of the entries
// that reach a bound at nearly the same step, the fastest leaves, since it gives the most stable pivot.
import { integers, zeros } from '../../../lib/allocate.js';
import { type Vector, normInf } from '../../../lib/vector.js';
import { type BasicPoint, ON_BOUND } from './basic-point.js';

/** A rate below this share of the largest is rounding. */
const LEAST_RATE = 1e-11;

export class RatioTest {
  /** Of the entry that blocks the last step: its place in the basis, or -1, and the bound that it reaches. */
  place = -1;
  bound = 0;
  private readonly places: Int32Array;
  private readonly bounds: Vector;

  constructor(private readonly point: BasicPoint) {
    [this.places, this.bounds] = [integers(point.basic.length), zeros(point.basic.length)];
  }

  /** Returns the step, which is at most `limit`. An entry marked in `faults` is out of bounds, and stops on its way in. */
  run(rates: Vector, limit: number, faults?: Vector): number {
    const { places, bounds } = this;
    const { v, lower, upper, held, basic } = this.point;
    const least = LEAST_RATE * normInf(rates);
    let count = 0;
    let reach = limit;
    for (let i = 0; i < rates.length; i++) {
      const rate = rates[i];
      if (!(Math.abs(rate) > least)) continue;
      const k = basic[i];
      const fault = faults ? faults[k] : 0;
      if (fault * rate > 0) continue;
      const bound = (held[k] !== 0 ? held[k] < 0 : fault !== 0 ? fault > 0 : rate > 0) ? upper[k] : lower[k];
      const step = Math.max((bound - v[k]) / rate, 0);
      if (!(step < reach)) continue;
      reach = Math.min(reach, step + ON_BOUND / Math.abs(rate));
      places[count] = i;
      bounds[count++] = bound;
    }
    return count === 0 || reach >= limit ? ((this.place = -1), limit) : this.choose(rates, count, reach);
  }

  private choose(rates: Vector, count: number, reach: number): number {
    const { v, basic } = this.point;
    let chosen = 0;
    for (let c = 0, fastest = 0; c < count; c++) {
      const i = this.places[c];
      const step = Math.max((this.bounds[c] - v[basic[i]]) / rates[i], 0);
      if (step > reach || Math.abs(rates[i]) <= fastest) continue;
      fastest = Math.abs(rates[i]);
      chosen = step;
      this.place = i;
      this.bound = this.bounds[c];
    }
    return chosen;
  }
}
