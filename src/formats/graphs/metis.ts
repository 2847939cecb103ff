// The graph format of METIS (Karypis): "n m [fmt [ncon]]", then a line of neighbours for each vertex.
import { fileError } from '../input.js';
import type { Lines } from '../lines.js';
import { realList } from '../number-list.js';
import { COMMENTS, Listing } from './listing.js';

/** The digits of fmt say whether there are vertex sizes, vertex weights and edge weights. */
function readLayout(lines: Lines): { sizes: number; weights: number; stride: number } {
  const code = lines.count > 2 ? lines.field(2).padStart(3, '0') : '000';
  if (!/^[01]{3}$/.test(code))
    throw lines.error(`the third number must be up to three binary digits, not ${code}.`);
  const weights = lines.count > 3 ? lines.size(3, 'the number of vertex weights') || 1 : 1;
  return { sizes: Number(code[0]), weights: Number(code[1]) * weights, stride: 1 + Number(code[2]) };
}

export function readMetis(lines: Lines): Listing {
  const listing = new Listing();
  if (!lines.nextRecord(COMMENTS)) throw fileError(lines.path, 'it is empty.');
  lines.expectFields('"vertices edges [fmt [ncon]]"', 2, 4);
  const n = lines.size(0, 'the number of vertices');
  const stated = lines.size(1, 'the number of edges', 'entries');
  listing.announce(n, stated);
  const { sizes, weights, stride } = readLayout(lines);
  const first = sizes + weights;
  const vertexWeights = realList();
  let v = 0;
  while (lines.next()) {
    lines.split();
    if (lines.count > 0 ? COMMENTS[lines.firstByte(0)] : v >= n || first > 0) continue;
    if (v >= n) throw lines.error(`the header states ${n} vertices, but there are more lines.`);
    if (lines.count < first || (lines.count - first) % stride !== 0)
      throw lines.error('a weight is missing.');
    if (weights > 0) vertexWeights.push(lines.finite(sizes));
    for (let k = first; k < lines.count; k += stride)
      listing.add(v, lines.integer(k, 'a neighbour', 1, n) - 1, stride > 1 ? lines.finite(k + 1) : undefined);
    v++;
  }
  // Editors drop the blank lines of isolated vertices at the end, so only the count of edges proves a cut.
  if (first > 0 || listing.edges < 2 * stated) lines.expectCount('vertices', v, n);
  lines.expectCount('edges', listing.edges / 2, stated);
  refuseOneWayEdges(lines.path, listing);
  if (weights > 0) listing.vertexWeights = vertexWeights.toArray();
  if (weights > 1) listing.warnings.push(`Each vertex has ${weights} weights. The first was kept.`);
  return listing;
}

/** A stray or a lost blank line shifts all later lists. A vertex is then not listed by those that it lists. */
function refuseOneWayEdges(path: string, listing: Listing): void {
  const ends = listing.ends.toArray();
  const balance = new Float64Array(ends.reduce((most, v) => Math.max(most, v + 1), 0));
  for (let p = 0; p < ends.length; p += 2) {
    balance[ends[p]] += ends[p + 1] + 1;
    balance[ends[p + 1]] -= ends[p] + 1;
  }
  const v = balance.findIndex((sum) => sum !== 0);
  if (v >= 0) {
    const rule = 'METIS lists each edge from both ends, and a blank line is a vertex';
    throw fileError(path, `the neighbours of vertex ${v + 1} are not the vertices that list it. ${rule}.`);
  }
}
