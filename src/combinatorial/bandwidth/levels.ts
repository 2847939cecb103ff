// Breadth-first orders: that of Cuthill and McKee, "Reducing the bandwidth of sparse symmetric matrices", and the
// lower bound that levels give.
import type { Adjacency } from '../graph.js';
import { identity, inverse } from '../permutation.js';

/** The search for the end of a long path stops after this many sweeps. Two or three are the rule. */
const MAX_SWEEPS = 8;

export function bandwidthOf({ vertices, starts, neighbours }: Adjacency, position: Int32Array): number {
  let width = 0;
  for (let v = 0; v < vertices; v++)
    for (let p = starts[v]; p < starts[v + 1]; p++)
      width = Math.max(width, position[neighbours[p]] - position[v]);
  return width;
}

export class Levels {
  /** No order has a smaller bandwidth. It rises with the sweeps that are made. */
  bound = 0;
  /** The same graph, with each vertex's neighbours in the order in which a sweep takes them. */
  private readonly neighbours: Int32Array;
  private readonly order: Int32Array;
  private readonly seenIn: Int32Array;
  private sweeps = 0;
  private preferred: Int32Array;

  constructor(private readonly graph: Adjacency) {
    const { vertices, neighbours } = graph;
    [this.neighbours, this.order, this.seenIn] = [neighbours.length, vertices, vertices].map(
      (length) => new Int32Array(length),
    );
    this.preferred = identity(vertices);
    // The first vertex of an order has all its neighbours on one side, and any vertex has half on some side.
    const degrees = this.preferred.map((v) => this.degree(v));
    const least = degrees.reduce(
      (found, degree) => (degree > 0 ? Math.min(found || degree, degree) : found),
      0,
    );
    this.bound = Math.max(least, Math.ceil(degrees.reduce((a, b) => Math.max(a, b), 0) / 2));
  }

  degree(v: number): number {
    return this.graph.starts[v + 1] - this.graph.starts[v];
  }

  /** Later sweeps take vertices in this order. */
  prefer(order: Int32Array): void {
    const { starts, neighbours } = this.graph;
    this.preferred = order;
    const next = starts.slice();
    for (const v of this.preferred)
      for (let p = starts[v]; p < starts[v + 1]; p++) this.neighbours[next[neighbours[p]]++] = v;
  }

  /** The position of each vertex. Each component starts at its most preferred vertex, or as far as can be from it. */
  cuthillMcKee(fromPeriphery: boolean): Int32Array {
    const before = this.sweeps;
    let first = 0;
    for (const root of this.preferred) {
      if (this.seenIn[root] > before) continue;
      let found = this.sweep(root, first);
      // George and Liu's pseudo-peripheral vertex.
      for (let k = 0, depth = 0; fromPeriphery && found.depth > depth && k < MAX_SWEEPS; k++) {
        const last = this.order.subarray(found.lastLevel, found.end);
        depth = found.depth;
        found = this.sweep(
          last.reduce((a, b) => (this.degree(b) < this.degree(a) ? b : a)),
          first,
        );
      }
      first = found.end;
    }
    return inverse(this.order.toReversed());
  }

  /** Writes the component of `root` into the order, from `first` on. */
  private sweep(root: number, first: number): { depth: number; lastLevel: number; end: number } {
    const { order, seenIn, neighbours } = this;
    const { starts } = this.graph;
    const mark = (seenIn[(order[first] = root)] = ++this.sweeps);
    for (let depth = 0, lastLevel = first, end = first + 1; ; depth++) {
      const levelEnd = end;
      for (let at = lastLevel; at < levelEnd; at++) {
        for (let p = starts[order[at]], last = starts[order[at] + 1]; p < last; p++)
          if (seenIn[neighbours[p]] !== mark) seenIn[(order[end++] = neighbours[p])] = mark;
      }
      if (end === levelEnd) return { depth, lastLevel, end };
      // The vertices within k steps of the root lie within k bandwidths of it, on either side.
      this.bound = Math.max(this.bound, Math.ceil((end - first - 1) / (2 * (depth + 1))));
      lastLevel = levelEnd;
    }
  }
}
