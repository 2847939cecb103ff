// The sparse format of SDPA (Fujisawa, Kojima and Nakata): maximize <F0, X> subject to <Fk, X> = ck.
import { MAX_DIMENSION } from '../../lib/check.js';
import { fileError } from './input.js';
import { Lines, byteSet, parseNumber } from './lines.js';
import { stemOf } from './output.js';
import { SdpDraft, type SdpFileProblem } from './sdp-draft.js';

const COMMENTS = byteSet('*"');
const PUNCTUATION = byteSet(',(){}=');
const ENTRY_FIELDS = 5;
/** As a first line, it says that the file's objective is the negative of one to minimize. */
export const MINIMIZE_MARK = '* polycone 1: the problem is to minimize the negative of this objective';

type Blocks = SdpFileProblem['blocks'];

const isNumber = (lines: Lines, k: number): boolean =>
  k < lines.count && !Number.isNaN(parseNumber(lines.field(k)));

/** A part of the header: `count` numbers on one line or more, and then perhaps a remark such as "= mDIM". */
function readNumbers(lines: Lines, count: number, what: string, read: (field: number) => number): number[] {
  const numbers: number[] = [];
  while (numbers.length < count) {
    if (!lines.nextRecord(COMMENTS, PUNCTUATION))
      throw fileError(lines.path, `it ends before the end of ${what}. It may be cut short.`);
    let k = 0;
    while (k < lines.count && numbers.length < count) numbers.push(read(k++));
    if (isNumber(lines, k))
      throw lines.error(`expected ${count} number${count > 1 ? 's' : ''} for ${what}, but found more.`);
  }
  return numbers;
}

function readHeader(lines: Lines): { blocks: Blocks; b: Float64Array } {
  const readCount = (what: string): number => readNumbers(lines, 1, what, (k) => lines.size(k, what))[0];
  const rows = readCount('the number of constraints');
  const sizes = readNumbers(lines, readCount('the number of blocks'), 'the block sizes', (k) =>
    lines.value(k) < 0 ? lines.integer(k, 'a block size', -MAX_DIMENSION, 0) : lines.size(k, 'a block size'),
  );
  if (sizes.length === 0 || sizes.includes(0))
    throw lines.error('there must be a block, and none of size 0.');
  return {
    blocks: sizes.map((size) => ({ kind: size < 0 ? 'nonnegative' : 'semidefinite', size: Math.abs(size) })),
    b: new Float64Array(readNumbers(lines, rows, 'the right-hand side', (k) => lines.finite(k))),
  };
}

type Visit = (matrix: number, block: number, i: number, j: number, value: number) => void;

/** Visits the entries, with indices from 0. Tells whether a comment marks variables as integers, as SCIP-SDP does. */
function forEachEntry(lines: Lines, blocks: Blocks, rows: number, visit: Visit): boolean {
  let hasIntegers = false;
  while (lines.next()) {
    lines.split(PUNCTUATION);
    if (lines.count === 0) continue;
    if (COMMENTS[lines.firstByte(0)]) {
      hasIntegers ||= /^\*INTEGER\*?$/i.test(lines.text().trim());
      continue;
    }
    if (lines.count < ENTRY_FIELDS || isNumber(lines, ENTRY_FIELDS))
      lines.expectFields('an entry "matrix block row column value"', ENTRY_FIELDS);
    const matrix = lines.integer(0, 'the matrix', 0, rows);
    const block = lines.integer(1, 'the block', 1, blocks.length) - 1;
    const { kind, size } = blocks[block];
    const i = lines.integer(2, 'the row', 1, size) - 1;
    const j = lines.integer(3, 'the column', 1, size) - 1;
    if (kind === 'nonnegative' && i !== j)
      throw lines.error(`block ${block + 1} is diagonal, but this entry is off its diagonal.`);
    visit(matrix, block, i, j, lines.finite(4));
  }
  return hasIntegers;
}

/** An entry that is listed beside its mirror image may mean one value or their sum. */
function refuseMirrors(path: string): void {
  Lines.read(path, (lines) => {
    const { blocks, b } = readHeader(lines);
    const seen = new Map<number, Set<string>>();
    forEachEntry(lines, blocks, b.length, (matrix, block, i, j) => {
      if (i === j) return;
      const entries = seen.get(matrix) ?? new Set();
      if (entries.has(`${block} ${j} ${i}`))
        throw lines.error(
          `the entry (${i + 1}, ${j + 1}) is also listed as (${j + 1}, ${i + 1}). List one triangle only.`,
        );
      seen.set(matrix, entries.add(`${block} ${i} ${j}`));
    });
  });
}

export function readSdpa(path: string, relax: boolean): SdpFileProblem {
  const isMinimized = Lines.read(path, (lines) => lines.next() && lines.text().trim() === MINIMIZE_MARK);
  return Lines.read(path, (lines) => {
    const { blocks, b } = readHeader(lines);
    const draft = new SdpDraft();
    let [lastMatrix, lastBlock, hasUpper, hasLower] = [0, -1, false, false];
    const hasIntegers = forEachEntry(lines, blocks, b.length, (matrix, block, i, j, value) => {
      lastMatrix = Math.max(lastMatrix, matrix);
      lastBlock = Math.max(lastBlock, block);
      hasUpper ||= i < j;
      hasLower ||= i > j;
      draft.add(matrix - 1, block, i, j, isMinimized && matrix === 0 ? -value : value);
    });
    // The format has no end mark, but writers go in order of matrix or of block.
    if (lastMatrix < b.length || lastBlock < blocks.length - 1) {
      const empty = lastMatrix < b.length ? `constraint ${b.length}` : `block ${blocks.length}`;
      throw fileError(
        path,
        `${empty} has no entries, so the file may be cut short. If that is meant, list a zero there.`,
      );
    }
    if (hasUpper && hasLower) refuseMirrors(path);
    if (hasIntegers && !relax)
      throw fileError(
        path,
        'it has integer variables. Pass --relax (or { relax: true }) to solve the relaxation.',
      );
    const warnings = lines.cutWarnings();
    if (hasIntegers) warnings.push('Relaxed the integer variables to continuous ones.');
    return draft.finish({
      name: stemOf(path),
      sense: isMinimized ? 'minimize' : 'maximize',
      blocks,
      b,
      warnings,
    });
  });
}
