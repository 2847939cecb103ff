// Reductions that start from a column. See Andersen and Andersen, "Presolving in linear programming".
import { clip } from '../../../lib/vector.js';
import type { Undo } from './journal.js';
import { END, type Model, difference } from './model.js';

/** A variable is solved for only if its coefficient is at least this share of the largest in the row. */
export const MIN_PIVOT_SHARE = 1e-3;

const undoFixing: Undo = ({ x, y, z, weight, Q }, [j, value, cost], column) => {
  x[j] = weight * value;
  z[j] = weight * cost - column.product(y);
  for (let p = Q?.columnStarts[j] ?? 0; Q && p < Q.columnStarts[j + 1]; p++)
    z[j] += weight * Q.values[p] * x[Q.rowIndices[p]];
};

export function fixColumn(model: Model, j: number, value: number): void {
  const { Q, c } = model;
  const [column, cost] = [model.column(j), c[j]];
  column.indices.forEach((i, k) => model.shiftRow(i, column.values[k] * value));
  model.offset += cost * value;
  for (let p = Q?.columnStarts[j] ?? 0; Q && p < Q.columnStarts[j + 1]; p++) {
    if (Q.rowIndices[p] === j) model.offset += (Q.values[p] * value * value) / 2;
    else c[Q.rowIndices[p]] += Q.values[p] * value;
  }
  model.removeColumn(j);
  model.journal.record(undoFixing, [j, value, cost], column);
}

/** The bound to which a variable can move at no cost and without harming any row, if there is one. */
function harmlessBound(model: Model, j: number): number | undefined {
  const { c, lower, upper, value, rowOf, rowLower, rowUpper, nextInColumn } = model;
  let mayFall = c[j] >= 0 && lower[j] > -Infinity;
  let mayRise = c[j] <= 0 && upper[j] < Infinity;
  for (let e = model.columnHead[j]; e !== END && (mayFall || mayRise); e = nextInColumn[e]) {
    if (value[e] === 0) continue;
    const [hasLower, hasUpper] = [rowLower[rowOf[e]] > -Infinity, rowUpper[rowOf[e]] < Infinity];
    mayFall &&= !(value[e] > 0 ? hasLower : hasUpper);
    mayRise &&= !(value[e] > 0 ? hasUpper : hasLower);
  }
  if (c[j] === 0 && model.columnCount[j] === 0) return clip(0, lower[j], upper[j]);
  return mayFall ? lower[j] : mayRise ? upper[j] : undefined;
}

const undoAbsorbing: Undo = ({ x, y, z, weight }, [i, j, a, least, most, lower, upper, price], row) => {
  const rest = row.product(x);
  const side = (bound: number): number => (Number.isFinite(bound) ? weight * bound : bound);
  z[j] = -a * y[i];
  const wanted = clip(0, side(lower), side(upper));
  const activity = clip(rest + a * wanted, side(least), side(most));
  const solved =
    activity === rest + a * wanted ? wanted : clip((activity - rest) / a, side(lower), side(upper));
  const bound = side(z[j] > 0 ? lower : upper);
  x[j] = z[j] !== 0 && Math.abs(a * (bound - solved)) <= 1e-12 * Math.abs(rest) ? bound : solved;
  y[i] += weight * price;
};

/**
 * A variable in a single row is that row's slack: its bounds widen the row, and in an equation its cost
 * moves to the row's other variables.
 */
function absorbSingleton(model: Model, j: number): void {
  const { c, rowLower, rowUpper, value, nextInRow } = model;
  const {
    indices: [i],
    values: [a],
  } = model.column(j);
  const [least, most, lower, upper, cost] = [rowLower[i], rowUpper[i], model.lower[j], model.upper[j], c[j]];
  if (cost !== 0 && least !== most) return;
  for (let e = model.rowHead[i]; cost !== 0 && e !== END; e = nextInRow[e])
    if (Math.abs(a) < MIN_PIVOT_SHARE * Math.abs(value[e])) return;
  model.removeColumn(j);
  const price = cost / a;
  if (cost !== 0) {
    const row = model.row(i);
    row.indices.forEach((k, at) => (c[k] = difference(c[k], price * row.values[at])));
    model.offset += price * least;
  }
  rowLower[i] = difference(least, a * (a > 0 ? upper : lower));
  rowUpper[i] = difference(most, a * (a > 0 ? lower : upper));
  model.journal.record(undoAbsorbing, [i, j, a, least, most, lower, upper, price], model.row(i));
}

/** Long rows may hold many singletons, and each costs a pass over its row. */
const MAX_SINGLETON_ROW = 1000;

export function reduceColumn(model: Model, j: number): void {
  if (model.lower[j] === model.upper[j]) return fixColumn(model, j, model.lower[j]);
  if (!model.isLinear(j)) return;
  const bound = harmlessBound(model, j);
  if (bound !== undefined) return fixColumn(model, j, bound);
  if (model.columnCount[j] !== 1) return;
  let e = model.columnHead[j];
  while (model.value[e] === 0) e = model.nextInColumn[e];
  if (model.rowCount[model.rowOf[e]] <= MAX_SINGLETON_ROW) absorbSingleton(model, j);
}
