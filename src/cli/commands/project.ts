import { type Problem, type SdpFileProblem, project, readPoint, readProblem } from '../../index.js';
import { type Command, usageError } from '../command.js';
import { RELAX, programJob } from '../program-job.js';

export const command: Command = {
  flags: { point: { value: 'FILE', help: 'the point to project, as a list of numbers' }, relax: RELAX },
  read(call) {
    const pointFile = call.text('point');
    if (pointFile === undefined) throw usageError('project needs --point FILE.');
    const problem = readProblem<Problem | SdpFileProblem>(call.file, { relax: call.has('relax') });
    if (problem.kind === 'sdp') throw usageError('project takes a polyhedron, not a semidefinite program.');
    const point = readPoint(pointFile, problem.A.cols);
    return programJob(problem, (options) => project({ ...problem, point }, options));
  },
};
