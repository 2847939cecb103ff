// A graph as a file lists it, before loops and repeats are dropped.
import { requireRoomForGraph } from '../../combinatorial/graph.js';
import { Lines, byteSet } from '../lines.js';
import { integerList, realList } from '../number-list.js';

export const COMMENTS = byteSet('#%');

export class Listing {
  vertices = 0;
  /** The ends of the edges, one edge after another, from 0. */
  readonly ends = integerList();
  /** Empty, or one for each edge. */
  readonly weights = realList();
  vertexWeights?: Float64Array;
  /** Where the vertices are not simply numbered from 1. */
  labels?: Float64Array | string[];
  readonly warnings: string[] = [];

  get edges(): number {
    return this.ends.length / 2;
  }

  /** Takes the sizes that a header states. */
  announce(vertices: number, edges: number): void {
    requireRoomForGraph(vertices, edges);
    this.vertices = vertices;
  }

  add(u: number, v: number, weight?: number): void {
    this.ends.push(u);
    this.ends.push(v);
    if (weight !== undefined) this.weights.push(weight);
  }

  /** For each edge, the first one that joins the same vertices. */
  firstListings(): Int32Array {
    const ends = this.ends.toArray();
    const used = ends.reduce((most, v) => Math.max(most, v + 1), 0);
    const [head, next] = [new Int32Array(used).fill(-1), new Int32Array(this.edges)];
    for (let k = this.edges - 1; k >= 0; k--) {
      const low = Math.min(ends[2 * k], ends[2 * k + 1]);
      next[k] = head[low];
      head[low] = k;
    }
    const [firsts, seenFrom, seenAt] = [
      new Int32Array(this.edges),
      new Int32Array(used).fill(-1),
      new Int32Array(used),
    ];
    for (let low = 0; low < used; low++) {
      for (let k = head[low]; k >= 0; k = next[k]) {
        const high = ends[2 * k] + ends[2 * k + 1] - low;
        if (seenFrom[high] !== low) seenAt[high] = k;
        seenFrom[high] = low;
        firsts[k] = seenAt[high];
      }
    }
    return firsts;
  }
}

/** No graph format has an end mark, and any may hold names. */
export function readListing(path: string, read: (lines: Lines) => Listing): Listing {
  return Lines.read(path, (lines) => {
    const listing = read(lines);
    const names = Array.isArray(listing.labels) ? listing.labels : [];
    listing.warnings.push(...lines.cutWarnings(), ...lines.encodingWarnings(names));
    return listing;
  });
}
