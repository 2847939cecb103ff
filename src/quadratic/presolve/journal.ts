// How to undo each of presolve's edits. There can be millions, so they are kept as numbers: a closure for each
// would keep the garbage collector busy for as long as the solve lasts.
import { zeros } from '../../../lib/allocate.js';
import type { Csc } from '../../../lib/csc.js';
import type { Vector } from '../../../lib/vector.js';

/** A solution or a ray on its way back. Entries that are not restored yet are 0. */
export interface Recovery {
  readonly x: Vector;
  readonly y: Vector;
  /** The reduced gradient. */
  readonly z: Vector;
  /** 1 for a solution. 0 for a ray, to which costs and right-hand sides do not apply. */
  readonly weight: number;
  readonly Q: Csc | undefined;
}

/** Indices and values of a row or column as it stood at some moment. */
export interface Snapshot {
  readonly indices: number[];
  readonly values: number[];
}

/** Undoes one edit, from the numbers and the row or column that were recorded with it. */
export type Undo = (recovery: Recovery, numbers: number[], line: RecordedLine) => void;

/** Pairs of an index and a value. */
export class RecordedLine {
  start = 0;
  end = 0;

  constructor(private readonly tape: Vector) {}

  product(vector: Vector): number {
    const { tape, start, end } = this;
    let sum = 0;
    for (let at = start; at < end; at += 2) sum += tape[at + 1] * vector[tape[at] | 0];
    return sum;
  }

  forEach(visit: (index: number, value: number) => void): void {
    for (let at = this.start; at < this.end; at += 2) visit(this.tape[at] | 0, this.tape[at + 1]);
  }
}

const NO_LINE: Snapshot = { indices: [], values: [] };

export class Journal {
  private readonly undos: Undo[] = [];
  /** Each record holds its numbers, its line, and then the lengths of both, since it is read from the end. */
  private tape = zeros(64);
  private length = 0;

  record(undo: Undo, numbers: number[], { indices, values }: Snapshot = NO_LINE): void {
    const tape = this.roomFor(numbers.length + 2 * indices.length + 2);
    let at = this.length;
    for (let k = 0; k < numbers.length; k++) tape[at++] = numbers[k];
    for (let k = 0; k < indices.length; k++) {
      tape[at++] = indices[k];
      tape[at++] = values[k];
    }
    tape[at++] = numbers.length;
    tape[at++] = 2 * indices.length;
    this.length = at;
    this.undos.push(undo);
  }

  /** Undoes the edits, last to first. */
  restore(recovery: Recovery): Recovery {
    const { tape, undos } = this;
    const line = new RecordedLine(tape);
    const numbers: number[] = [];
    for (let k = undos.length - 1, at = this.length; k >= 0; k--) {
      line.end = at - 2;
      line.start = line.end - (tape[at - 1] | 0);
      at = line.start - (tape[line.end] | 0);
      for (let p = at; p < line.start; p++) numbers[p - at] = tape[p];
      undos[k](recovery, numbers, line);
    }
    return recovery;
  }

  private roomFor(more: number): Vector {
    const { tape, length } = this;
    if (length + more > tape.length) (this.tape = zeros(2 * (length + more))).set(tape);
    return this.tape;
  }
}
