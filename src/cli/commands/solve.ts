import { type Problem, type SdpFileProblem, type SdpResult, readProblem, solve } from '../../index.js';
import { type Command, type Job, usageError } from '../command.js';
import { RELAX, programJob } from '../program-job.js';
import { counted, labelled, nonzeroTable, objectiveLines, short } from '../summary.js';

function describeSdp({ name, blocks, b }: SdpFileProblem): string {
  const largest = blocks.reduce((most, { size }) => Math.max(most, size), 0);
  const parts = [
    `${counted(blocks.length, 'block')} of order ${blocks.length > 1 ? 'up to ' : ''}${largest}`,
    counted(b.length, 'constraint'),
  ];
  return `${name ? `${name}: ` : ''}${parts.join(', ')}`;
}

function sdpJob(problem: SdpFileProblem): Job<SdpResult> {
  return {
    description: describeSdp(problem),
    warnings: problem.warnings,
    solve: (options) => solve(problem, options),
    summarize(result) {
      const { certificate, rowDuals, dualObjective } = result;
      if (certificate?.rowDuals)
        return nonzeroTable(['Row', 'Weight in the proof'], [], certificate.rowDuals);
      if (certificate) return [];
      const [objective, residuals] = objectiveLines(result);
      const multipliers = nonzeroTable(['Row', 'Multiplier'], [], rowDuals);
      return [objective, labelled('Dual', short(dualObjective)), residuals, ...multipliers];
    },
    report: () => ({ problem }),
  };
}

export const command: Command = {
  flags: {
    relax: RELAX,
    conflict: { help: 'for an infeasible program, find a conflict from which nothing can be left out' },
  },
  read(call) {
    const findConflict = call.has('conflict');
    const problem = readProblem<Problem | SdpFileProblem>(call.file, { relax: call.has('relax') });
    if (problem.kind === 'sdp') {
      if (findConflict) throw usageError('--conflict is for linear and quadratic programs.');
      return sdpJob(problem);
    }
    return programJob(problem, (options) => solve(problem, { ...options, findConflict }));
  },
};
