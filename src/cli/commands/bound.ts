import { basename } from 'node:path';
import {
  type BoundResult,
  type Outcome,
  assignmentBound,
  binaryQpBound,
  lovaszTheta,
  readAssignment,
  readBinaryQp,
  readGraph,
} from '../../index.js';
import { type Call, type Command, type Job, usageError } from '../command.js';
import { counted, labelled, objectiveLines, short } from '../summary.js';

type Reading = Pick<Job, 'description' | 'warnings' | 'solve'> & { readonly bounds: string };

function theta(call: Call): Reading {
  const graph = readGraph(call.file, { format: call.text('format') as 'auto' | undefined });
  const complement = call.has('complement');
  return {
    description: `${graph.name}: ${counted(graph.vertices, 'vertex', 'vertices')}, ${counted(graph.edges.length / 2, 'edge')}`,
    warnings: graph.warnings,
    bounds: `no ${complement ? 'clique' : 'stable set'} is larger`,
    solve: (options) => lovaszTheta({ ...graph, complement, plus: call.kind === 'theta-plus' }, options),
  };
}

function binaryQp(call: Call): Reading {
  const problem = readBinaryQp(call.file);
  return {
    description: `${problem.name}: ${counted(problem.c.length, 'binary variable')}`,
    warnings: problem.warnings,
    bounds: 'no binary point costs less',
    solve: (options) => binaryQpBound({ ...problem, cuts: call.has('cuts') }, options),
  };
}

function assignment(call: Call): Reading {
  const problem = readAssignment(call.file);
  return {
    description: `${basename(call.file)}: ${counted(problem.A.rows, 'item')}`,
    warnings: problem.warnings,
    bounds: 'no permutation costs less',
    solve: (options) => assignmentBound(problem, options),
  };
}

const THETA = { read: theta, flags: ['complement', 'format'] };
const KINDS: Record<string, { read: (call: Call) => Reading; flags: string[] }> = {
  theta: THETA,
  'theta-plus': THETA,
  'binary-qp': { read: binaryQp, flags: ['cuts'] },
  assignment: { read: assignment, flags: [] },
};

const FLAGS: Command['flags'] = {
  complement: { help: 'for theta: use the complement of the graph, and so bound its cliques' },
  format: {
    value: 'NAME',
    help: 'for theta: dimacs, gset, metis, edge-list or matrix-market, if the file is ambiguous',
  },
  cuts: { help: 'for binary-qp: tighten the bound by three inequalities for each pair' },
  matrices: { help: "keep the relaxation's matrices and multipliers in the JSON" },
};

const BULKY = ['X', 'S', 'rowDuals', 'boundDuals'];

export const command: Command = {
  kinds: Object.keys(KINDS),
  flags: FLAGS,
  read(call): Job {
    const { read, flags } = KINDS[call.kind];
    const stray = Object.keys(FLAGS).find(
      (flag) => call.has(flag) && flag !== 'matrices' && !flags.includes(flag),
    );
    if (stray) throw usageError(`--${stray} does not apply to bound ${call.kind}.`);
    const { bounds, ...job } = read(call);
    return {
      ...job,
      json: (answer) =>
        Object.fromEntries(
          Object.entries(answer).filter(([key]) => call.has('matrices') || !BULKY.includes(key)),
        ) as unknown as Outcome,
      summarize(answer) {
        const { relaxedObjective } = answer as Partial<BoundResult>;
        return [
          labelled('Bound', `${short(answer.objective)} (${bounds})`),
          ...(relaxedObjective === undefined ? [] : [labelled('Relaxed', short(relaxedObjective))]),
          objectiveLines(answer)[1],
        ];
      },
    };
  },
};
