// Reductions that start from a row. See Andersen and Andersen, "Presolving in linear programming".
import { MIN_PIVOT_SHARE, fixColumn } from './columns.js';
import type { Undo } from './journal.js';
import { END, type Model, ROUNDING, difference, isReplaced } from './model.js';

/** Rows with their multipliers, which contradict the present bounds. */
export type Contradiction = [row: number, multiplier: number][];

const undoSingleton: Undo = ({ y, z }, [i, j, a, replaced]) => {
  if (!isReplaced(replaced, z[j])) return;
  y[i] = z[j] / a;
  z[j] = 0;
};

function singletonToBounds(model: Model, i: number): void {
  const {
    indices: [j],
    values: [a],
  } = model.row(i);
  model.removeRow(i);
  const replaced = model.tighten(j, model.rowLower[i] / a, model.rowUpper[i] / a);
  model.journal.record(undoSingleton, [i, j, a, replaced]);
}

const undoForcing: Undo = ({ y, z }, [i, sign], row) => {
  let most = 0;
  row.forEach((j, a) => (most = Math.max(most, (sign * z[j]) / a)));
  y[i] = sign * most;
  row.forEach((j, a) => (z[j] = difference(z[j], a * y[i])));
};

/** The row reaches its lower (sign 1) or upper side only with every variable at a bound. */
function force(model: Model, i: number, sign: number): void {
  const row = model.row(i);
  model.removeRow(i);
  model.journal.record(undoForcing, [i, sign], row);
  row.indices.forEach((j, k) =>
    fixColumn(model, j, sign * row.values[k] > 0 ? model.upper[j] : model.lower[j]),
  );
}

/** Adds `factor` times column k to column j, and empties column k. */
function mergeColumns(model: Model, j: number, k: number, factor: number, entryOfRow: Int32Array): void {
  const { value, rowOf, nextInColumn } = model;
  for (let e = model.columnHead[j]; e !== END; e = nextInColumn[e])
    if (value[e] !== 0) entryOfRow[rowOf[e]] = e;
  for (let e = model.columnHead[k], next: number; e !== END; e = next) {
    next = nextInColumn[e];
    if (value[e] === 0) continue;
    const other = entryOfRow[rowOf[e]];
    if (other !== END && model.columnOf[other] === j && value[other] !== 0) {
      const sum = difference(value[other], -factor * value[e]);
      if (sum === 0) model.removeEntry(other);
      else value[other] = sum;
      model.removeEntry(e);
    } else {
      value[e] *= factor;
      model.linkToColumn(e, j);
    }
  }
  model.columnHead[k] = END;
}

/** Merging costs a pass over both columns, which must not be repeated for very long ones. */
const MAX_MERGED_LENGTH = 500;

/** The x for which a x + b value = rhs. */
const partnerOf = (value: number, a: number, b: number, rhs: number): number =>
  difference(rhs, b * value) / a;

const undoDoubleton: Undo = (
  { x, y, z, weight },
  [i, j, k, a, b, rhs, cost, lower, upper, replaced],
  column,
) => {
  x[k] = difference(weight * rhs, a * x[j]) / b;
  if (weight && x[j] === partnerOf(lower, a, b, rhs)) x[k] = lower;
  else if (weight && x[j] === partnerOf(upper, a, b, rhs)) x[k] = upper;
  y[i] = (weight * cost - column.product(y)) / b;
  if (!isReplaced(replaced, z[j])) return;
  y[i] += z[j] / a;
  z[k] = (-b * z[j]) / a;
  z[j] = 0;
};

/** Solves a x[j] + b x[k] = rhs for x[k], choosing the shorter column where the coefficients allow. */
function substituteDoubleton(model: Model, i: number, entryOfRow: Int32Array): void {
  const { indices, values } = model.row(i);
  const count = (side: number): number => model.columnCount[indices[side]];
  const canGo = (side: number): boolean =>
    model.isLinear(indices[side]) && Math.abs(values[side]) >= MIN_PIVOT_SHARE * Math.abs(values[1 - side]);
  const gone = canGo(0) && (!canGo(1) || count(0) <= count(1)) ? 0 : 1;
  if (!canGo(gone) || count(0) + count(1) > MAX_MERGED_LENGTH) return;
  const [j, k, a, b, rhs] = [
    indices[1 - gone],
    indices[gone],
    values[1 - gone],
    values[gone],
    model.rowLower[i],
  ];
  model.removeRow(i);
  const [column, cost, lower, upper] = [model.column(k), model.c[k], model.lower[k], model.upper[k]];
  column.indices.forEach((row, at) => model.shiftRow(row, (column.values[at] * rhs) / b));
  model.offset += (cost * rhs) / b;
  model.c[j] = difference(model.c[j], (cost * a) / b);
  mergeColumns(model, j, k, -a / b, entryOfRow);
  model.removeColumn(k);
  const replaced = model.tighten(j, partnerOf(lower, a, b, rhs), partnerOf(upper, a, b, rhs));
  model.journal.record(undoDoubleton, [i, j, k, a, b, rhs, cost, lower, upper, replaced], column);
}

/** A row that misses its side by less than this share of its terms is left for the solver to judge. */
const CLEAR_MISS = 1e-9;

/** `entryOfRow` is scratch room, which starts as END. */
export function reduceRow(model: Model, i: number, entryOfRow: Int32Array): Contradiction | undefined {
  const { value, columnOf, nextInRow, lower, upper, rowLower, rowUpper } = model;
  let [least, most, leastSize, mostSize] = [0, 0, 0, 0];
  for (let e = model.rowHead[i]; e !== END; e = nextInRow[e]) {
    const a = value[e];
    if (a === 0) continue;
    const low = a * (a > 0 ? lower[columnOf[e]] : upper[columnOf[e]]);
    const high = a * (a > 0 ? upper[columnOf[e]] : lower[columnOf[e]]);
    least += low;
    most += high;
    leastSize += Math.abs(low);
    mostSize += Math.abs(high);
  }
  const [short, over] = [rowLower[i] - most, least - rowUpper[i]];
  if (short > ROUNDING * mostSize) return short > CLEAR_MISS * mostSize ? [[i, 1]] : undefined;
  if (over > ROUNDING * leastSize) return over > CLEAR_MISS * leastSize ? [[i, -1]] : undefined;

  if (least >= rowLower[i] && most <= rowUpper[i]) model.removeRow(i);
  else if (model.rowCount[i] === 1) singletonToBounds(model, i);
  else if (mostSize < Infinity && short >= -ROUNDING * mostSize) force(model, i, 1);
  else if (leastSize < Infinity && over >= -ROUNDING * leastSize) force(model, i, -1);
  else if (model.rowCount[i] === 2 && rowLower[i] === rowUpper[i]) substituteDoubleton(model, i, entryOfRow);
  return undefined;
}
