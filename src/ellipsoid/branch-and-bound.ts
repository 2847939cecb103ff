// Best-first search: the region with the least bound is split, until none can hold a better point.
import type { Progress } from './progress.js';

/** A part of the feasible set that has been bounded, and searched for better points. */
export interface Region {
  readonly bound: number;
  /** Regions that cover it, or undefined if it is so small that they would be lost in rounding. */
  split(): Region[] | undefined;
}

/** The search may be given up when twice the cuts leave this share of the gap. */
const STALLED_SHARE = 0.8;
const FIRST_STALL_CHECK = 500;

/** Keeps the regions by descending bound. */
function insert(open: Region[], region: Region): void {
  let [low, high] = [0, open.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (open[middle].bound >= region.bound) low = middle + 1;
    else high = middle;
  }
  open.splice(low, 0, region);
}

export function branchAndBound(
  progress: Progress,
  root: (progress: Progress) => Region,
  mayGiveUp: boolean,
): void {
  progress.iterate('root');
  const open = [root(progress)];
  let [leastPruned, checkedGap] = [Infinity, Infinity];
  for (let cuts = 0, nextCheck = FIRST_STALL_CHECK; ; cuts++) {
    const region = open.pop();
    progress.bound = Math.max(progress.bound, Math.min(leastPruned, region?.bound ?? Infinity));
    if (!region || progress.isClosed) return;
    if (mayGiveUp && cuts === nextCheck) {
      if (!(progress.value - progress.bound < STALLED_SHARE * checkedGap)) return;
      [checkedGap, nextCheck] = [progress.value - progress.bound, 2 * cuts];
    }
    progress.iterate('bisection');
    const parts = region.split();
    if (!parts) return;
    for (const part of parts) {
      if (part.bound < progress.cutoff) insert(open, part);
      else leastPruned = Math.min(leastPruned, part.bound);
    }
  }
}
