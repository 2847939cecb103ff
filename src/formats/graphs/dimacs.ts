// The graphs of the DIMACS challenges: "p edge n m", then "e i j" for each edge and "n i weight" for vertices.
import { describe } from '../../../lib/errors.js';
import { adjacencyOf, edgeCount } from '../../combinatorial/graph.js';
import { fileError } from '../input.js';
import { type Lines, byteSet } from '../lines.js';
import { Listing } from './listing.js';

export const DIMACS_COMMENTS = byteSet('cC#%');

export function readDimacs(lines: Lines): Listing {
  const listing = new Listing();
  if (!lines.nextRecord(DIMACS_COMMENTS) || lines.shortWord(0) !== 'P')
    throw fileError(lines.path, 'a DIMACS graph needs a line "p edge vertices edges" first.');
  lines.expectFields('"p edge vertices edges"', 4);
  const n = lines.size(2, 'the number of vertices');
  const stated = lines.size(3, 'the number of edges', 'entries');
  listing.announce(n, stated);
  const vertex = (k: number): number => lines.integer(k, 'a vertex', 1, n) - 1;
  for (let fields = 0; lines.nextRecord(DIMACS_COMMENTS);) {
    const type = lines.shortWord(0);
    if (type === 'E' || type === 'A') {
      fields ||= lines.count === 4 ? 4 : 3;
      lines.expectFields(fields === 3 ? '"e i j"' : '"e i j weight"', fields);
      listing.add(vertex(1), vertex(2), fields === 4 ? lines.finite(3) : undefined);
    } else if (type === 'N') {
      lines.expectFields('"n vertex weight"', 3);
      (listing.vertexWeights ??= new Float64Array(n).fill(1))[vertex(1)] = lines.finite(2);
    } else if (!['D', 'V', 'X'].includes(type)) {
      // Those three record how a geometric graph was generated.
      throw lines.error(`a line of a DIMACS graph cannot start with ${describe(lines.field(0))}.`);
    }
  }
  // Some files list each edge from both ends, and count it once.
  const isDoubled =
    listing.edges === 2 * stated && edgeCount(adjacencyOf(n, listing.ends.toArray())) === stated;
  if (!isDoubled) lines.expectCount('edges', listing.edges, stated);
  return listing;
}
