import { requireHeap } from '../../lib/memory.js';
import type { Lines } from './lines.js';

/** What a string and its place in an array take, beside the characters. */
const NAME_BYTES = 40;

/** Numbers names in order of first appearance, and finds them by their bytes without making strings. */
export class NameTable {
  size = 0;
  private bytes = Buffer.alloc(256);
  /** Name k ends where name k + 1 starts. */
  private readonly starts = [0];
  /** Open addressing: a name's number plus one, or 0. */
  private slots = new Int32Array(64);

  /** The number of the name in a field, or -1. */
  find(lines: Lines, field: number): number {
    return this.slots[this.slotOf(lines.bytes, lines.fieldStarts[field], lines.fieldEnds[field])] - 1;
  }

  /** Adds a name that is not in the table, and returns its number. */
  add(lines: Lines, field: number): number {
    const [start, end] = [lines.fieldStarts[field], lines.fieldEnds[field]];
    let at = this.starts[this.size];
    if (at + end - start > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (at + end - start));
    for (let p = start; p < end; p++) this.bytes[at++] = lines.bytes[p];
    this.starts.push(at);
    const isCrowded = 2 * ++this.size > this.slots.length;
    if (isCrowded) this.slots = new Int32Array(4 * this.slots.length);
    for (let k = isCrowded ? 0 : this.size - 1; k < this.size; k++) {
      this.slots[this.slotOf(this.bytes, this.starts[k], this.starts[k + 1])] = k + 1;
    }
    return this.size - 1;
  }

  names(lines: Lines): string[] {
    const { bytes, starts, size } = this;
    requireHeap(NAME_BYTES * size + starts[size], `Holding ${size} names`);
    const all = lines.decode(bytes, 0, starts[size]);
    const isOneByteEach = all.length === starts[size];
    return Array.from({ length: size }, (_, k) =>
      isOneByteEach ? all.slice(starts[k], starts[k + 1]) : lines.decode(bytes, starts[k], starts[k + 1]),
    );
  }

  /** The slot that holds the name, or the empty one where it belongs. */
  private slotOf(source: Buffer, start: number, end: number): number {
    const { slots, starts, bytes } = this;
    let hash = 0;
    for (let p = start; p < end; p++) hash = Math.imul(hash ^ source[p], 0x01000193);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      if (slots[slot] === 0) return slot;
      let own = starts[slots[slot] - 1];
      if (starts[slots[slot]] - own !== end - start) continue;
      let p = start;
      while (p < end && bytes[own++] === source[p]) p++;
      if (p === end) return slot;
    }
  }
}
