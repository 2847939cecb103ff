import { oneOf, readerOf } from '../core/options.js';
import { type GraphFormat, detectFormat } from './graphs/detect.js';
import { readDimacs } from './graphs/dimacs.js';
import { readEdgeList } from './graphs/edge-list.js';
import { readGset } from './graphs/gset.js';
import { Listing, readListing } from './graphs/listing.js';
import { readMetis } from './graphs/metis.js';
import { reading } from './input.js';
import type { Lines } from './lines.js';
import { forEachStored, readMarketHeader } from './matrix-market.js';
import { stemOf } from './output.js';

/**
 * A graph as read from a file. It can be passed wherever a `Graph` is wanted.
 *
 * @example
 * const { vertices, edges, labels } = readGraph('examples/petersen.clq');
 */
export interface GraphFile {
  name: string;
  format: GraphFormat;
  vertices: number;
  /** Edge k joins `edges[2 * k]` and `edges[2 * k + 1]`. There are no loops or repeats. */
  edges: Int32Array;
  /** What the file calls each vertex. */
  labels: Float64Array | string[];
  edgeWeights?: Float64Array;
  vertexWeights?: Float64Array;
  warnings: string[];
}

function readPattern(lines: Lines): Listing {
  const listing = new Listing();
  const header = readMarketHeader(lines);
  if (header.rows !== header.cols)
    throw lines.error(`the matrix of a graph must be square, but is ${header.rows} by ${header.cols}.`);
  listing.announce(header.rows, header.isArray ? 0 : header.entries);
  forEachStored(lines, header, (i, j, value) => listing.add(i, j, header.width === 1 ? value : undefined));
  return listing;
}

const READERS: Record<GraphFormat, (lines: Lines) => Listing> = {
  dimacs: readDimacs,
  gset: readGset,
  metis: readMetis,
  'edge-list': readEdgeList,
  'matrix-market': readPattern,
};

const readOptions = readerOf({ format: oneOf('auto', ...(Object.keys(READERS) as GraphFormat[])) });

function withoutRepeats(listing: Listing): Pick<GraphFile, 'edges' | 'edgeWeights' | 'warnings'> {
  const [ends, weights, firsts] = [
    listing.ends.toArray(),
    listing.weights.toArray(),
    listing.firstListings(),
  ];
  let count = 0;
  const weightsDiffer = weights.some((weight, k) => weight !== weights[firsts[k]]);
  for (let k = 0; k < firsts.length; k++) {
    if (firsts[k] !== k || ends[2 * k] === ends[2 * k + 1]) continue;
    ends[2 * count] = ends[2 * k];
    ends[2 * count + 1] = ends[2 * k + 1];
    if (weights.length > 0) weights[count] = weights[k];
    count++;
  }
  const warnings = [...listing.warnings];
  if (weightsDiffer) warnings.push('Some edges are listed with more than one weight. The first was kept.');
  return {
    edges: ends.slice(0, 2 * count),
    ...(weights.length > 0 && { edgeWeights: weights.slice(0, count) }),
    warnings,
  };
}

function labelsOf({ labels, vertices }: Listing): GraphFile['labels'] {
  return labels ?? new Float64Array(vertices).map((_, v) => v + 1);
}

/**
 * Reads a graph from a DIMACS, Gset, METIS, edge list or Matrix Market file, which may be gzipped.
 *
 * @example
 * readGraph('examples/petersen.clq').vertices; // 10
 */
export function readGraph(path: string, options?: { format?: GraphFormat | 'auto' }): GraphFile {
  const asked = readOptions(options).format;
  return reading(path, 'problem', () => {
    const format = asked === 'auto' ? detectFormat(path) : asked;
    const listing = readListing(path, READERS[format]);
    const { vertices, vertexWeights } = listing;
    return {
      name: stemOf(path),
      format,
      vertices,
      labels: labelsOf(listing),
      ...(vertexWeights && { vertexWeights }),
      ...withoutRepeats(listing),
    };
  });
}
