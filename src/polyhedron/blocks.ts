// Splits a polyhedron into parts that share no variable, so that each is solved at its own pace.
import { integers } from '../../lib/allocate.js';
import { submatrix } from '../../lib/csc.js';
import { gather } from '../../lib/vector.js';
import type { Polyhedron } from './polyhedron.js';

export interface Block {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly polyhedron: Polyhedron;
}

/** Smaller components are solved together, since setting up a block costs more than they do. */
const MIN_BLOCK_ENTRIES = 1000;

/** For each row, the first row of its component. */
function findComponents({ A }: Polyhedron): Int32Array {
  const leader = integers(A.rows);
  for (let i = 0; i < A.rows; i++) leader[i] = i;
  const find = (row: number): number => {
    while (leader[row] !== row) row = leader[row] = leader[leader[row]];
    return row;
  };
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.columnStarts[j] + 1; p < A.columnStarts[j + 1]; p++) {
      const one = find(A.rowIndices[p - 1]);
      const other = find(A.rowIndices[p]);
      leader[Math.max(one, other)] = Math.min(one, other);
    }
  }
  for (let i = 0; i < A.rows; i++) leader[i] = leader[leader[i]];
  return leader;
}

/** The block of each row, and the number of blocks. */
function groupComponents(p: Polyhedron): [Int32Array, number] {
  const leader = findComponents(p);
  const entries = integers(p.A.rows);
  for (let q = 0; q < p.A.rowIndices.length; q++) entries[leader[p.A.rowIndices[q]]]++;
  const blockOf = integers(p.A.rows);
  let [count, shared, sharedEntries] = [0, 0, Infinity];
  for (let i = 0; i < blockOf.length; i++) {
    if (leader[i] !== i) blockOf[i] = blockOf[leader[i]];
    else if (entries[i] >= MIN_BLOCK_ENTRIES) blockOf[i] = count++;
    else {
      if (sharedEntries >= MIN_BLOCK_ENTRIES) [shared, sharedEntries] = [count++, 0];
      blockOf[i] = shared;
      sharedEntries += entries[i];
    }
  }
  return [blockOf, count];
}

/** Variables that are in no row are in no block. */
export function independentBlocks(p: Polyhedron): Block[] {
  const { A } = p;
  const [blockOf, count] = groupComponents(p);
  const members = Array.from({ length: count }, () => ({ rows: [] as number[], columns: [] as number[] }));
  const places = integers(A.rows);
  for (let i = 0; i < A.rows; i++) places[i] = members[blockOf[i]].rows.push(i) - 1;
  for (let j = 0; j < A.cols; j++) {
    if (A.columnStarts[j] < A.columnStarts[j + 1])
      members[blockOf[A.rowIndices[A.columnStarts[j]]]].columns.push(j);
  }
  return members.map((member) => {
    const [rows, columns] = [new Int32Array(member.rows), new Int32Array(member.columns)];
    const polyhedron = {
      A: submatrix(A, places, rows.length, columns),
      rowLower: gather(p.rowLower, rows),
      rowUpper: gather(p.rowUpper, rows),
      lower: gather(p.lower, columns),
      upper: gather(p.upper, columns),
    };
    return { rows, columns, polyhedron };
  });
}
