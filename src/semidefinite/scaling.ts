// Equilibration of the rows, the blocks and the single entries.
import { zeros } from '../../lib/allocate.js';
import { Triplets } from '../../lib/csc.js';
import { type Vector, filled } from '../../lib/vector.js';
import { SparseMap } from './constraint-map.js';
import type { Embedding } from './embedding.js';

const RUIZ_PASSES = 6;
/** Blocks whose sizes differ by less than this are left in the user's units, which usually mean something. */
const TOLERATED_SPREAD = 8;

/** Sets the embedding's units by Ruiz's method. A block has one unit, which keeps it semidefinite. */
export function equilibrate(embedding: Embedding, maps: readonly SparseMap[]): void {
  const { units } = embedding;
  const factors = filled(units.length, 1);
  const parts = maps.map((map) => ({
    map,
    groups: map.positions.map((position) => embedding.groupAt(embedding.positionOf(position))),
    rowFactors: filled(map.rows, 1),
  }));
  const isUsed = new Int8Array(units.length);
  for (let pass = 0; pass < RUIZ_PASSES && units.length > 1; pass++) {
    const largest = zeros(units.length);
    for (const { map, groups, rowFactors } of parts) {
      const inRow = zeros(map.rows);
      map.forEach((row, column, value) => {
        const size = Math.abs(value) * rowFactors[row] * factors[groups[column]];
        inRow[row] = Math.max(inRow[row], size);
        largest[groups[column]] = Math.max(largest[groups[column]], size);
        isUsed[groups[column]] = 1;
      });
      inRow.forEach((size, row) => (rowFactors[row] /= (pass === 0 ? size : Math.sqrt(size)) || 1));
    }
    if (pass > 0) largest.forEach((size, group) => (factors[group] /= Math.sqrt(size) || 1));
  }
  if (factors.some((factor, group) => isUsed[group] && Math.max(factor, 1 / factor) > TOLERATED_SPREAD))
    factors.forEach((factor, group) => (units[group] *= factor));
}

/** The entries of the maps, one below another, on the method's vector. */
export function embeddedEntries(embedding: Embedding, maps: readonly SparseMap[]): Triplets {
  const entries = new Triplets();
  let first = 0;
  for (const map of maps) {
    const positions = map.positions.map((position) => embedding.positionOf(position));
    const factors: Vector = map.copies.map(
      (copies, k) =>
        embedding.units[embedding.groupAt(positions[k])] * (positions[k] < embedding.coneEnd ? 1 : copies),
    );
    map.forEach((row, column, value) => entries.add(first + row, positions[column], factors[column] * value));
    first += map.rows;
  }
  return entries;
}

export function areSparse(maps: readonly unknown[]): maps is SparseMap[] {
  return maps.every((map) => map instanceof SparseMap);
}
