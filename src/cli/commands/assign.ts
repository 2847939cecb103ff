import { basename } from 'node:path';
import { type AssignmentResult, quadraticAssignment, readAssignment } from '../../index.js';
import type { Command, Job } from '../command.js';
import { listed } from '../permutation-lines.js';
import { counted, labelled } from '../summary.js';

export const command: Command = {
  flags: {
    maximize: { help: 'seek the greatest sum, as in graph matching' },
    bound: { help: 'also compute a bound, and so a proved gap' },
  },
  read(call): Job<AssignmentResult> {
    const problem = {
      ...readAssignment(call.file),
      sense: call.has('maximize') ? 'maximize' : 'minimize',
    } as const;
    return {
      description: `${basename(call.file)}: ${counted(problem.A.rows, 'item')}`,
      warnings: problem.warnings,
      solve: (options) => quadraticAssignment(problem, { ...options, bound: call.has('bound') }),
      summarize: ({ objective, bound, residuals, permutation }) => [
        labelled('Objective', String(objective)),
        ...(bound === undefined
          ? []
          : [labelled('Bound', `${bound}, a gap of ${(100 * residuals.gap).toFixed(2)}%`)]),
        labelled('Places', `${listed(permutation, String)} (counted from 0)`),
      ],
    };
  },
};
