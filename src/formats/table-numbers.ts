// Numbers as spreadsheets and statistics programs print them.
import type { DecimalMark } from './table.js';

const PLAIN = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
/** Signs of all kinds, accountants' brackets, a percent sign, and stars for significance. */
const DRESSED =
  /^'?(\()?([+\-\u2212\u2013]?)\s?([\d.,][\d.,'\u2019\s]*)(?:[ed]([+\-\u2212]?\d+))?\s?(%?)(\))?\**$/i;
const DIGITS = {
  '.': /^(?:\d*|[1-9]\d{0,2}(?:[,'\u2019\s]\d{3})+)(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}(?:[.'\u2019\s]\d{3})+)(?:,\d*)?$/,
};
const MISSING = /^(n\/?a|#n\/a|nan|null|none|missing|[.?\-\u2013\u2014]+)$/i;

/** The value of a trimmed cell, or NaN. */
export function cellValue(cell: string, decimal: DecimalMark): number {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  const narrow = cell.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
  const parts = DRESSED.exec(narrow.replace(/^([\d.,]+)-$/, '-$1'));
  if (!parts) return NaN;
  const [, open, sign, spaced, exponent = '0', percent, close] = parts;
  const body = spaced.trimEnd();
  if (!open !== !close || (open && sign) || !DIGITS[decimal].test(body)) return NaN;
  const digits = body.split(decimal).map((part) => part.replace(/\D/g, ''));
  // Shifting the exponent rounds once, where dividing by 100 would round twice.
  const size = Number(`${digits.join('.')}e${Number(exponent.replace('\u2212', '-')) - (percent ? 2 : 0)}`);
  return open || (sign && sign !== '+') ? 0 - size : size;
}

export function isNumeric(cell: string): boolean {
  return !Number.isNaN(cellValue(cell, '.')) || !Number.isNaN(cellValue(cell, ','));
}

/** A placeholder such as NA or a dash. */
export function marksMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** The shortest text that reads back as the value. */
export function cellText(value: number, decimal: DecimalMark, percent: boolean): string {
  const [digits, exponent] = percent ? value.toExponential().split('e') : [];
  const text = percent ? `${Number(`${digits}e${Number(exponent) + 2}`)}%` : String(value);
  return decimal === '.' ? text : text.replace('.', decimal);
}
