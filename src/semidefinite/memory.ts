// The memory that a semidefinite solve takes at its peak. The figures are measured; see docs/limits.md.
import { requireHeap, requireMemory } from '../../lib/memory.js';

/** Vectors as long as the variable: what the judge and the result hold, and the totals with a method's own. */
export const COPIES = { least: 6, lagrangian: 20, interior: 23, forBounds: 11 };
const BYTES_PER_ROW = 400;
/** Its descriptions, and its matrices in the result, are objects. */
const HEAP_PER_BLOCK = 1000;
/** A relaxation lists its terms in four plain arrays, which grow. */
const HEAP_PER_TERM = 48;
const RESULT_COPIES = 3;

export function sdpBytes(entries: number, rows: number, copies: number, hasBounds: boolean): number {
  return 8 * entries * (copies + (hasBounds ? COPIES.forBounds : 0)) + BYTES_PER_ROW * rows;
}

export function requireRoomForBlocks(count: number): void {
  requireHeap(HEAP_PER_BLOCK * count, `A program of ${count} blocks`);
}

export function requireRoomForTerms(count: number): void {
  requireHeap(HEAP_PER_TERM * count, `A relaxation of ${count} terms`);
}

/** For a relaxation in one matrix, before its data is built. The results of others hold `otherEntries`. */
export function requireRoomForRelaxation(
  order: number,
  rows: number,
  hasBounds: boolean,
  otherEntries = 0,
): void {
  requireMemory(
    sdpBytes(order ** 2, rows, COPIES.lagrangian + 2, hasBounds) + 8 * RESULT_COPIES * otherEntries,
    `A relaxation with a matrix of order ${order} and ${rows} rows`,
  );
  requireRoomForTerms(rows);
}
