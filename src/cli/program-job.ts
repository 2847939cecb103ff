// What `solve` and `project` share: a problem in a vector, with names from its file.
import { type Problem, type Result, writeSolution } from '../index.js';
import type { Flag, Job } from './command.js';
import { counted, nonzeroTable, objectiveLines } from './summary.js';

export const RELAX: Flag = { help: 'treat integer variables as continuous' };

function details(problem: Problem, result: Result): string[] {
  const { certificate } = result;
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
    ...objectiveLines(result),
    ...nonzeroTable(['Variable', 'Value'], problem.columnNames, result.x),
    ...nonzeroTable(['Row', 'Shadow price'], problem.rowNames, result.rowDuals),
  ];
}

export function programJob(problem: Problem, solve: Job<Result>['solve']): Job<Result> {
  const { A, name, columnNames, rowNames, warnings } = problem;
  const size = [counted(A.cols, 'variable'), counted(A.rows, 'row'), counted(A.nonzeros, 'nonzero')];
  return {
    description: `${name ? `${name}: ` : ''}${size.join(', ')}`,
    warnings,
    tolerance: 1e-8,
    solve,
    summarize: (result) => details(problem, result),
    json: (result) => ({ ...result, columnNames, rowNames }),
    write: (path, result) => writeSolution(path, result, problem),
    report: () => ({ problem }),
  };
}
