import type { Monitor } from '../../core/monitor.js';
import type { Adjacency } from '../graph.js';
import { identity } from '../permutation.js';
import { Levels, bandwidthOf } from './levels.js';

/** What the methods share during one solve: the graph, and the best positions so far. */
export class Layouts {
  readonly levels: Levels;
  width: number;

  constructor(
    readonly graph: Adjacency,
    public position: Int32Array,
    readonly random: () => number,
    private readonly monitor: Monitor,
  ) {
    this.levels = new Levels(graph);
    this.width = bandwidthOf(graph, position);
  }

  /** The share of the width that a better order could save. */
  get gap(): number {
    return this.width && 1 - this.levels.bound / this.width;
  }

  iterate(phase: string): void {
    this.monitor.iterate(phase, this.gap, this.width);
  }

  /** Returns the width of these positions. */
  offer(position: Int32Array): number {
    const width = bandwidthOf(this.graph, position);
    if (width < this.width) [this.width, this.position] = [width, position.slice()];
    return width;
  }

  /** Reverse Cuthill-McKee: neighbours go by ascending degree. */
  classicOrder(): Int32Array {
    const { levels } = this;
    this.iterate('rcm');
    levels.prefer(identity(this.graph.vertices).sort((u, v) => levels.degree(u) - levels.degree(v) || u - v));
    const position = levels.cuthillMcKee(true);
    this.offer(position);
    return position;
  }
}
