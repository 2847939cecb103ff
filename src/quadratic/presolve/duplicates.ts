// Merges rows that are multiples of one another.
import { zeros } from '../../../lib/allocate.js';
import type { Vector } from '../../../lib/vector.js';
import type { Undo } from './journal.js';
import { END, type Model, ROUNDING, difference, isReplaced, sides } from './model.js';
import type { Contradiction } from './rows.js';

/** The same for a row and its multiples, whatever the order of the entries, and rarely for other rows. */
function fingerprint(model: Model, i: number): number {
  const { value, columnOf, nextInRow } = model;
  let [pattern, sum, size] = [0, 0, 0];
  for (let e = model.rowHead[i]; e !== END; e = nextInRow[e]) {
    if (value[e] === 0) continue;
    const mixed = Math.imul(columnOf[e] + 1, 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
    pattern = (pattern + hash) | 0;
    sum += value[e] * hash;
    size += Math.abs(value[e]);
  }
  return (pattern + Math.round(Math.abs(sum / size) / 64)) & 0x3fffffff;
}

/** The factor with row k = factor * row i, or 0. `dense` is zero before and after. */
function ratioOf(model: Model, i: number, k: number, dense: Vector): number {
  if (model.rowCount[i] !== model.rowCount[k]) return 0;
  const [kept, other] = [model.row(i), model.row(k)];
  kept.indices.forEach((j, at) => (dense[j] = kept.values[at]));
  const ratio = other.values[0] / dense[other.indices[0]];
  const isMultiple = other.indices.every(
    (j, at) => Math.abs(other.values[at] - ratio * dense[j]) <= (ROUNDING / 100) * Math.abs(other.values[at]),
  );
  for (const j of kept.indices) dense[j] = 0;
  return isMultiple ? ratio : 0;
}

const undoMerge: Undo = ({ y }, [i, k, ratio, replaced]) => {
  if (isReplaced(replaced, y[i])) [y[i], y[k]] = [0, y[i] / ratio];
};

function merge(model: Model, i: number, k: number, ratio: number): Contradiction | undefined {
  const { rowLower, rowUpper } = model;
  const [least, most] = (ratio > 0 ? [rowLower[k], rowUpper[k]] : [rowUpper[k], rowLower[k]]).map(
    (side) => side / ratio,
  );
  const sign = difference(least, rowUpper[i]) > 0 ? -1 : difference(rowLower[i], most) > 0 ? 1 : 0;
  if (sign !== 0)
    return [
      [i, sign],
      [k, -sign / ratio],
    ];
  const [takesLower, takesUpper] = [least > rowLower[i], most < rowUpper[i]];
  if (takesLower) rowLower[i] = Math.min(least, rowUpper[i]);
  if (takesUpper) rowUpper[i] = Math.max(most, rowLower[i]);
  model.isRowDue[i] = 1;
  model.removeRow(k);
  model.journal.record(undoMerge, [i, k, ratio, sides(takesLower, takesUpper)]);
  return undefined;
}

/** Stops at the first contradiction that `isProved` accepts, and then returns true. */
export function mergeDuplicateRows(model: Model, isProved: (found: Contradiction) => boolean): boolean {
  const firstWith = new Map<number, number>();
  const dense = zeros(model.cols);
  for (let k = 0; k < model.rows; k++) {
    if (model.isRowGone[k] || model.rowCount[k] < 2) continue;
    const key = fingerprint(model, k);
    const i = firstWith.get(key);
    const ratio = i === undefined ? 0 : ratioOf(model, i, k, dense);
    if (i === undefined || ratio === 0) firstWith.set(key, k);
    else {
      const found = merge(model, i, k, ratio);
      if (found && isProved(found)) return true;
    }
  }
  return false;
}
