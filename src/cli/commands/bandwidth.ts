import { type BandwidthResult, readGraph, reduceBandwidth } from '../../index.js';
import type { Command, Job } from '../command.js';
import { listed } from '../permutation-lines.js';
import { counted, labelled } from '../summary.js';

export const command: Command = {
  flags: {
    format: {
      value: 'NAME',
      help: 'dimacs, gset, metis, edge-list or matrix-market, if the file is ambiguous',
    },
  },
  read(call): Job<BandwidthResult> {
    const graph = readGraph(call.file, { format: call.text('format') as 'auto' | undefined });
    return {
      description: `${graph.name}: ${counted(graph.vertices, 'vertex', 'vertices')}, ${counted(graph.edges.length / 2, 'edge')}`,
      warnings: graph.warnings,
      solve: (options) => reduceBandwidth(graph, options),
      json: (answer) => ({ ...answer, labels: graph.labels }),
      summarize: ({ objective, initialBandwidth, bound, order }) => [
        labelled(
          'Bandwidth',
          `${objective}, from ${initialBandwidth} as given; no order goes below ${bound}`,
        ),
        labelled(
          'Order',
          listed(order, (v) => String(graph.labels[v])),
        ),
      ],
    };
  },
};
