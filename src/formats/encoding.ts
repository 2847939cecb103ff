// Encodings of text files. Readers see 8-bit text: UTF-8 where it is valid, and Windows-1252 otherwise.
import { isUtf8 } from 'node:buffer';
import { fileError } from './input.js';

/** Where Windows-1252 differs from Latin-1: from 0x80 on. Node 20's TextDecoder takes the two for the same. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const ARCHIVE = 'Unpack it first; only gzip is read directly.';
/** The first bytes of files that are often passed for text. */
const FOREIGN: readonly [start: string, problem: string][] = [
  ['504b0304', 'it is a zip archive or a workbook. Unpack it, or save the sheet as CSV.'],
  ['d0cf11e0', 'it is a workbook of an older Excel. Save the sheet as CSV.'],
  ['425a6839314159', `it is compressed with bzip2. ${ARCHIVE}`],
  ['fd377a585a', `it is compressed with xz. ${ARCHIVE}`],
  ['28b52ffd', `it is compressed with Zstandard. ${ARCHIVE}`],
  ['fffe0000', 'it is in UTF-32. Save it as UTF-8.'],
  ['0000feff', 'it is in UTF-32. Save it as UTF-8.'],
];

/** Undefined if the bytes are not UTF-8. */
export function fromUtf8(bytes: Buffer, start: number, end: number): string | undefined {
  const text = bytes.toString('utf8', start, end);
  return text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end)) ? undefined : text;
}

/** What is valid UTF-8 stays so, since one pasted character should not garble its neighbours. */
export function fromLegacy(bytes: Buffer, start: number, end: number): string {
  return bytes.toString('latin1', start, end).replace(/[\x80-\xff]+/g, (run) => {
    const legacy = (character: string): string => WINDOWS_1252[character.charCodeAt(0) - 0x80];
    return fromUtf8(Buffer.from(run, 'latin1'), 0, run.length) ?? run.replace(/[\x80-\x9f]/g, legacy);
  });
}

/** A byte-order mark shows the encoding; without one, so does the zero half of an ASCII character. */
function markedEncoding([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

function* fromUtf16(path: string, chunks: Iterable<Buffer>, encoding: string): Generator<Buffer, void> {
  const decoder = new TextDecoder(encoding);
  for (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  if (decoder.decode() !== '') throw fileError(path, 'it ends within a character, so it is cut short.');
}

/** The chunks, of which `first` is the first, as 8-bit text without a byte-order mark. */
export function* eightBit(path: string, first: Buffer, chunks: Iterable<Buffer>): Generator<Buffer, void> {
  const start = first.toString('hex', 0, 8);
  const foreign = FOREIGN.find(([bytes]) => start.startsWith(bytes));
  if (foreign) throw fileError(path, foreign[1]);
  const encoding = markedEncoding(first);
  if (encoding) return yield* fromUtf16(path, chunks, encoding);
  for (const chunk of chunks) yield chunk === first && start.startsWith('efbbbf') ? chunk.subarray(3) : chunk;
}
