// Limits on input files. Each is far above real use, and an environment variable changes it.
import { PolyconeError, describe } from '../../lib/errors.js';

const LIMITS = {
  line: { variable: 'POLYCONE_MAX_LINE_BYTES', bytes: 2 ** 26, subject: 'a line' },
  unzipped: { variable: 'POLYCONE_MAX_UNZIPPED_BYTES', bytes: 2 ** 34, subject: 'its unzipped content' },
};

export function limitOf(name: keyof typeof LIMITS): number {
  const { variable, bytes } = LIMITS[name];
  const text = process.env[variable];
  if (!text) return bytes;
  if (Number.isInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new PolyconeError('INVALID_OPTION', `${variable} must be a positive integer, not ${describe(text)}.`);
}

export function overLimit(path: string, name: keyof typeof LIMITS, line?: number): PolyconeError {
  const { variable, subject } = LIMITS[name];
  const problem = `${subject} is over ${limitOf(name)} bytes long. Set ${variable} to allow more.`;
  return new PolyconeError('INVALID_FILE', `${path}${line ? `, line ${line}` : ''}: ${problem}`);
}
