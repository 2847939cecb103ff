// Zeroed typed arrays. A new buffer costs about a microsecond, which adds up to most of a small solve, so
// short arrays are cut from a shared one, as Node does for Buffer. What a user receives must be `detached`.
import { addon } from './addon.js';
import { TRIFLE, guardMemory, requireMemory } from './memory.js';

const POOL_BYTES = 1 << 16;
const MAX_POOLED_BYTES = 1 << 12;
/** As PC_LARGE_BYTES in native/runtime/arena.h. */
const LARGE_BYTES = 4 << 20;

let pool = new ArrayBuffer(POOL_BYTES);
let used = 0;

/** The offset of fresh room in `pool`, which this may replace. */
function reserve(bytes: number): number {
  if (used + bytes > POOL_BYTES) {
    pool = new ArrayBuffer(POOL_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & ~7;
  return offset;
}

function unpooled<T>(Type: { new (length: number): T; BYTES_PER_ELEMENT: number }, length: number): T {
  const bytes = Type.BYTES_PER_ELEMENT * length;
  if (bytes <= TRIFLE) return new Type(length);
  requireMemory(bytes, `An array of ${length} numbers`);
  return guardMemory(() => new Type(length));
}

/** Returns a new array, after asking for the pages that make a large one quicker to fill. */
export function withHugePages(untouched: Float64Array): Float64Array {
  if (untouched.byteLength >= LARGE_BYTES) addon.preferHugePages(untouched);
  return untouched;
}

export function zeros(length: number): Float64Array {
  if (8 * length > MAX_POOLED_BYTES) return withHugePages(unpooled(Float64Array, length));
  const offset = reserve(8 * length);
  return new Float64Array(pool, offset, length);
}

export function integers(length: number): Int32Array {
  if (4 * length > MAX_POOLED_BYTES) return unpooled(Int32Array, length);
  const offset = reserve(4 * length);
  return new Int32Array(pool, offset, length);
}

export function flags(length: number): Int8Array {
  if (length > MAX_POOLED_BYTES) return unpooled(Int8Array, length);
  const offset = reserve(length);
  return new Int8Array(pool, offset, length);
}

export function copyOf(x: Float64Array): Float64Array {
  const copy = zeros(x.length);
  copy.set(x);
  return copy;
}

/** The same entries in a buffer that holds nothing else, and so can be transferred or cloned. */
export function detached<T extends Float64Array | Int32Array>(array: T): T {
  return array.byteLength === array.buffer.byteLength ? array : (array.slice() as T);
}
