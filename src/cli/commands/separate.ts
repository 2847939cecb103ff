import { type SeparatorResult, readGraph, vertexSeparator } from '../../index.js';
import type { Command, Job } from '../command.js';
import { counted, labelled, short } from '../summary.js';

const MAX_LISTED = 20;

export const command: Command = {
  flags: {
    format: {
      value: 'NAME',
      help: 'dimacs, gset, metis, edge-list or matrix-market, if the file is ambiguous',
    },
    'min-shore': { value: 'NUMBER', help: 'the least weight of a shore (one vertex)' },
    'max-shore': { value: 'NUMBER', help: 'the greatest weight of a shore (0.6 of the total)' },
  },
  read(call): Job<SeparatorResult> {
    const graph = readGraph(call.file, { format: call.text('format') as 'auto' | undefined });
    const problem = { ...graph, minShore: call.number('min-shore'), maxShore: call.number('max-shore') };
    return {
      description: `${graph.name}: ${counted(graph.vertices, 'vertex', 'vertices')}, ${counted(graph.edges.length / 2, 'edge')}`,
      warnings: graph.warnings,
      solve: (options) => vertexSeparator(problem, options),
      json: (answer) => ({ ...answer, labels: graph.labels }),
      summarize({ objective, separator, shoreWeights, residuals }) {
        if (residuals.primal > 0) return [];
        const listed = Array.from(separator.subarray(0, MAX_LISTED), (v) => graph.labels[v]).join(' ');
        const more = separator.length > MAX_LISTED ? ` and ${separator.length - MAX_LISTED} more` : '';
        return [
          labelled('Cost', short(objective)),
          labelled('Shores', `weights ${shoreWeights.map(short).join(' and ')}`),
          labelled('Separator', (listed || 'empty') + more),
        ];
      },
    };
  },
};
