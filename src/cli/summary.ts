// The answer as a person wants to read it, and the pieces that the commands build their lines from.
import type { Outcome } from '../index.js';
import type { Job } from './command.js';

const MAX_LISTED = 20;

export const short = (value: number): string => String(Number(value.toPrecision(10)));

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;

/** A line whose text starts in the same column as the others'. */
export const labelled = (label: string, text: string): string => `${label.padEnd(10)} ${text}`;

/** Names come from a file, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

export function objectiveLines({ objective, status, global, residuals }: Outcome): string[] {
  const parts = (['primal', 'dual', 'gap'] as const).map(
    (name) => `${name} ${residuals[name].toExponential(1)}`,
  );
  return [
    labelled(
      'Objective',
      `${short(objective)}${status === 'optimal' && !global ? ' (a local optimum)' : ''}`,
    ),
    labelled('Residuals', parts.join(', ')),
  ];
}

/** The first few entries that are not zero, by name. */
export function nonzeroTable(
  heading: [string, string],
  names: readonly string[],
  values: Float64Array,
): string[] {
  const nonzero = [...values.keys()].filter((k) => values[k] !== 0);
  if (nonzero.length === 0) return [];
  const rows = [heading, ...nonzero.slice(0, MAX_LISTED).map((k) => [names[k] ?? `${k}`, short(values[k])])];
  const width = Math.max(...rows.map(([name]) => name.length));
  const notes = [
    ...(nonzero.length > MAX_LISTED ? [`${nonzero.length - MAX_LISTED} more, which --output writes`] : []),
    ...(nonzero.length < values.length ? [`${values.length - nonzero.length} at zero`] : []),
  ];
  return [
    '',
    ...rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`),
    ...(notes.length > 0 ? [`(${notes.join('; ')})`] : []),
  ];
}

export function summarize(job: Job, answer: Outcome): string {
  const { status, message, method, iterations, seconds } = answer;
  return [
    labelled('Problem', job.description),
    labelled('Status', `${status}. ${message}`),
    labelled('Method', `${method}, ${counted(iterations, 'iteration')}, ${seconds.toFixed(3)} s`),
    ...job.summarize(answer),
  ]
    .map(printable)
    .join('\n');
}
