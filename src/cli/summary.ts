// The answer as a person wants to read it.
import type { Problem, Result } from '../index.js';

const MAX_LISTED = 20;

const short = (value: number): string => String(Number(value.toPrecision(10)));
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Names come from a file, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

function nonzeroTable(heading: [string, string], names: string[], values: Float64Array): string[] {
  const nonzero = [...values.keys()].filter((k) => values[k] !== 0);
  if (nonzero.length === 0) return [];
  const rows = [heading, ...nonzero.slice(0, MAX_LISTED).map((k) => [names[k], short(values[k])])];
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

function details(problem: Problem, result: Result): string[] {
  const { certificate, residuals } = result;
  if (certificate?.conflict)
    return [
      '',
      'Conflict',
      ...certificate.conflict.map(
        ({ kind, name, side }) => `${side} ${kind === 'row' ? 'side of row' : 'bound of'} ${name}`,
      ),
    ];
  if (certificate?.rowDuals)
    return nonzeroTable(['Row', 'Weight in the proof'], problem.rowNames, certificate.rowDuals);
  if (certificate?.direction)
    return nonzeroTable(['Variable', 'Direction'], problem.columnNames, certificate.direction);
  return [
    `Objective  ${short(result.objective)}${result.status === 'optimal' && !result.global ? ' (a local optimum)' : ''}`,
    `Residuals  ${(['primal', 'dual', 'gap'] as const).map((name) => `${name} ${residuals[name].toExponential(1)}`).join(', ')}`,
    ...nonzeroTable(['Variable', 'Value'], problem.columnNames, result.x),
    ...nonzeroTable(['Row', 'Shadow price'], problem.rowNames, result.rowDuals),
  ];
}

export function summarize(problem: Problem, result: Result): string {
  const size = [
    counted(problem.A.cols, 'variable'),
    counted(problem.A.rows, 'row'),
    counted(problem.A.nonzeros, 'nonzero'),
  ];
  return [
    `Problem    ${problem.name ? `${problem.name}: ` : ''}${size.join(', ')}`,
    `Status     ${result.status}. ${result.message}`,
    `Method     ${result.method}, ${counted(result.iterations, 'iteration')}, ${result.seconds.toFixed(3)} s`,
    ...details(problem, result),
  ]
    .map(printable)
    .join('\n');
}
