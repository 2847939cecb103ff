// A semidefinite program while a file is being read.
import type { BlockKind } from '../semidefinite/problem.js';
import { integerList, realList } from './number-list.js';

export interface EntryArrays {
  block: Int32Array;
  i: Int32Array;
  j: Int32Array;
  value: Float64Array;
}

/**
 * A semidefinite program as read from a file, in the compact form of an `SdpProblem`. Entries have i <= j.
 *
 * @example
 * readProblem('examples/triangle.dat-s').blocks; // [{ kind: 'semidefinite', size: 3 }]
 */
export interface SdpFileProblem {
  kind: 'sdp';
  name: string;
  sense: 'minimize' | 'maximize';
  blocks: { kind: BlockKind; size: number }[];
  C: EntryArrays;
  A: EntryArrays & { row: Int32Array };
  b: Float64Array;
  /** Where the file could be read in more than one way, and which way was taken. */
  warnings: string[];
}

class EntryList {
  private readonly block = integerList();
  private readonly i = integerList();
  private readonly j = integerList();
  private readonly value = realList();

  add(block: number, i: number, j: number, value: number): void {
    this.block.push(block);
    this.i.push(Math.min(i, j));
    this.j.push(Math.max(i, j));
    this.value.push(value);
  }

  toArrays(): EntryArrays {
    return {
      block: this.block.toArray(),
      i: this.i.toArray(),
      j: this.j.toArray(),
      value: this.value.toArray(),
    };
  }
}

export const OBJECTIVE_ROW = -1;

export class SdpDraft {
  private readonly C = new EntryList();
  private readonly A = new EntryList();
  private readonly row = integerList();

  add(row: number, block: number, i: number, j: number, value: number): void {
    if (value === 0) return;
    if (row !== OBJECTIVE_ROW) this.row.push(row);
    (row === OBJECTIVE_ROW ? this.C : this.A).add(block, i, j, value);
  }

  finish(rest: Omit<SdpFileProblem, 'kind' | 'C' | 'A'>): SdpFileProblem {
    return {
      kind: 'sdp',
      ...rest,
      C: this.C.toArrays(),
      A: { row: this.row.toArray(), ...this.A.toArrays() },
    };
  }
}
