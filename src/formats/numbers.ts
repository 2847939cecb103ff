// Files that are only a list of numbers.
import { describe } from '../../lib/errors.js';
import { type Lines, parseNumber } from './lines.js';
import { realList } from './number-list.js';

export interface Numbers {
  readonly numbers: Float64Array;
  /** How many stand on the first line that has any. */
  readonly onFirstLine: number;
  /** Whether a comma stands between two digits, where it may be meant as a decimal mark. */
  readonly hasTightComma: boolean;
}

/** White space, commas, semicolons, brackets and quotation marks separate them, and # starts a comment. */
export function readNumbers(lines: Lines): Numbers {
  const list = realList();
  let [onFirstLine, hasTightComma] = [0, false];
  while (lines.next()) {
    const text = lines.text().replace(/#.*/, '');
    hasTightComma ||= /\d,\d/.test(text);
    for (const word of text.match(/[^\s\p{Cc}\p{Cf},;[\]"]+/gu) ?? []) {
      const value = parseNumber(word);
      if (!Number.isFinite(value)) throw lines.error(`${describe(word)} is not a finite number.`);
      list.push(value);
    }
    onFirstLine ||= list.length;
  }
  return { numbers: list.toArray(), onFirstLine, hasTightComma };
}
