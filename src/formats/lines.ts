// Lines and their fields, read in place: a string is made only for what a reader asks for.
import { type PolyconeError, describe } from '../../lib/errors.js';
import { MAX_SIZES, type SizeLimit, limitOf, requireSize } from '../../lib/limits.js';
import { textChunks } from './bytes.js';
import { fromLegacy, fromUtf8 } from './encoding.js';
import { fileError, overLimit } from './input.js';

const [LINE_FEED, RETURN, SPACE] = [10, 13, 32];
const [PLUS, MINUS, POINT, ZERO] = [43, 45, 46, 48];
const UPPER_CASE_MASK = ~32;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const TYPESET_MINUS = '\u2212';
const INFINITY = /^[+-]?inf(inity)?$/i;
/** Integers of up to 15 digits and these powers of ten are exact, so their quotient is correctly rounded. */
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/** NaN if the text is no number. */
export function parseNumber(text: string): number {
  if (text.includes(TYPESET_MINUS)) return parseNumber(text.replaceAll(TYPESET_MINUS, '-'));
  if (INFINITY.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return NUMBER.test(text) ? Number(text.replace(/d/i, 'e')) : NaN;
}

/** A set of bytes: 1 for each of these characters. */
export function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

const NO_BYTES = byteSet('');

export class Lines {
  /** The present line is `bytes` from `start` up to `end`. */
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = -1;
  number = 0;
  /** The fields of the line, as set by `split` or `addField`. */
  count = 0;
  readonly fieldStarts: number[] = [];
  readonly fieldEnds: number[] = [];
  private readonly chunks: Generator<Buffer>;
  private readonly longest = limitOf('line');
  private endedWithReturn = false;
  private hasLegacyText = false;
  /** The last line, if it has content but no line break. */
  private unfinished = 0;

  private constructor(readonly path: string) {
    this.chunks = textChunks(path);
  }

  static read<T>(path: string, work: (lines: Lines) => T): T {
    const lines = new Lines(path);
    try {
      return work(lines);
    } finally {
      lines.chunks.return(undefined);
    }
  }

  error(problem: string): PolyconeError {
    const hint = this.text().includes('\u00a0')
      ? ' The line holds a no-break space, which is not a separator.'
      : '';
    return fileError(this.path, problem + hint, this.number);
  }

  /** Moves to the next line, if there is one. */
  next(): boolean {
    this.start = this.end + 1;
    for (let at = this.start; ;) {
      const { bytes } = this;
      let byte = 0;
      while (
        at < bytes.length &&
        ((byte = bytes[at]) > RETURN || (byte !== LINE_FEED && byte !== RETURN && byte !== 0))
      )
        at++;
      if (at >= bytes.length) {
        at -= this.start;
        if (this.refill()) continue;
        if (at <= 0) return false;
        at += this.start;
        if (this.bytes.subarray(this.start).some((code) => code > SPACE)) this.unfinished = this.number + 1;
      } else if (byte === 0) {
        throw fileError(this.path, 'this is not a text file.', this.number + 1);
      } else if (byte === LINE_FEED && this.endedWithReturn && at === this.start) {
        this.endedWithReturn = false;
        this.start = ++at;
        continue;
      }
      if (at - this.start > this.longest) throw overLimit(this.path, 'line', this.number + 1);
      this.endedWithReturn = byte === RETURN;
      this.end = at;
      this.number++;
      return true;
    }
  }

  /** Splits the line at white space and at `marks`. */
  split(marks = NO_BYTES): void {
    const { bytes, end } = this;
    this.count = 0;
    for (let at = this.start; at < end; at++) {
      if (bytes[at] <= SPACE || marks[bytes[at]]) continue;
      const first = at;
      while (at < end && bytes[at] > SPACE && !marks[bytes[at]]) at++;
      this.addField(first, at);
    }
  }

  /** Moves to the next line that has fields and is no comment, and splits it. */
  nextRecord(commentStarts: Uint8Array, marks?: Uint8Array): boolean {
    while (this.next()) {
      this.split(marks);
      if (this.count > 0 && !commentStarts[this.firstByte(0)]) return true;
    }
    return false;
  }

  /** Requires from `least` to `most` fields, which `form` describes. */
  expectFields(form: string, least: number, most = least): void {
    if (this.count < least || this.count > most)
      throw this.error(`expected ${form}, but found ${describe(this.text().trim())}.`);
  }

  addField(start: number, end: number): void {
    this.fieldStarts[this.count] = start;
    this.fieldEnds[this.count++] = end;
  }

  decode(bytes: Buffer, start: number, end: number): string {
    const text = fromUtf8(bytes, start, end);
    this.hasLegacyText ||= text === undefined;
    return text ?? fromLegacy(bytes, start, end);
  }

  /** No file tells its code page, so this warns if the guess shows in any of these names. */
  encodingWarnings(...lists: (readonly string[])[]): string[] {
    const name = this.hasLegacyText && lists.flat().find((text) => /\P{ASCII}/u.test(text));
    const advice = 'If that is wrong, save the file as UTF-8.';
    return name
      ? [`The file is not UTF-8, and was read as Windows-1252, giving ${describe(name)}. ${advice}`]
      : [];
  }

  /** For a format without an end mark, once all is read: the one sign of a cut that leaves a valid file. */
  cutWarnings(): string[] {
    const warning = `Line ${this.unfinished} ends the file without a line break. Check that it is not cut short.`;
    return this.unfinished > 0 ? [warning] : [];
  }

  text(): string {
    return this.decode(this.bytes, this.start, this.end);
  }

  field(k: number): string {
    return this.decode(this.bytes, this.fieldStarts[k], this.fieldEnds[k]);
  }

  /** A field in upper case. One or two letters, as types have, skip the decoder. */
  shortWord(k: number): string {
    const [start, length] = [this.fieldStarts[k], this.fieldEnds[k] - this.fieldStarts[k]];
    if (length > 2) return this.field(k).toUpperCase();
    const first = this.bytes[start] & UPPER_CASE_MASK;
    return length === 1
      ? String.fromCharCode(first)
      : String.fromCharCode(first, this.bytes[start + 1] & UPPER_CASE_MASK);
  }

  firstByte(k: number): number {
    return this.bytes[this.fieldStarts[k]];
  }

  /** The number in a field, which may be infinite. */
  value(k: number): number {
    const { bytes } = this;
    const end = this.fieldEnds[k];
    const sign = this.firstByte(k);
    let at = this.fieldStarts[k] + Number(sign === MINUS || sign === PLUS);
    let digits = 0;
    let whole = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = 10 * whole + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    if (at === end && digits > 0 && digits < POWERS_OF_TEN.length) {
      return (sign === MINUS ? 0 - whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
    }
    const value = parseNumber(bytes.toString('utf8', this.fieldStarts[k], end));
    if (Number.isNaN(value)) throw this.error(`${describe(this.field(k))} is not a number.`);
    return value;
  }

  finite(k: number): number {
    const value = this.value(k);
    if (!Number.isFinite(value)) throw this.error(`${describe(this.field(k))} is not a finite number.`);
    return value;
  }

  integer(k: number, what: string, least: number, most: number): number {
    const value = this.value(k);
    if (!(value >= least && value <= most && Number.isInteger(value)))
      throw this.error(`${what} must be an integer from ${least} to ${most}, not ${this.field(k)}.`);
    return value;
  }

  /** A dimension, or a count of entries, that a header states. */
  size(k: number, what: string, limit: SizeLimit = 'dimension'): number {
    if (this.value(k) > MAX_SIZES[limit])
      requireSize(this.value(k), limit, fileError(this.path, what, this.number).message);
    return this.integer(k, what, 0, MAX_SIZES[limit]);
  }

  /** Requires as many records as the header stated. */
  expectCount(what: string, found: number, stated: number): void {
    if (found === stated) return;
    const hint = found < stated ? ' It may be cut short.' : '';
    throw fileError(this.path, `its header states ${stated} ${what}, but it holds ${found}.${hint}`);
  }

  /** Appends the next chunk to the unfinished line. */
  private refill(): boolean {
    const chunk = this.chunks.next();
    if (chunk.done) return false;
    const rest = this.bytes.subarray(this.start);
    if (rest.length > this.longest) throw overLimit(this.path, 'line', this.number + 1);
    this.bytes = rest.length > 0 ? Buffer.concat([rest, chunk.value]) : chunk.value;
    this.start = 0;
    return true;
  }
}
