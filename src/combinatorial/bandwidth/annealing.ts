// The sparse search: each round takes a breadth-first order, and anneals it into ever narrower bands.
import { NativeMatrix } from '../../../lib/native-matrix.js';
import { fitBand } from '../../../lib/permutations.js';
import type { Scope } from '../../../lib/scope.js';
import { identity, shuffled } from '../permutation.js';
import type { Layouts } from './layouts.js';

/** An attempt at a width may visit each entry and vertex this often. */
const SWEEPS = 600;
/** Each attempt draws its temperature between these shares of the width. */
const [COLDEST, HOTTEST] = [0.01, 1];
/** Failures to gain even 1 before a round ends. */
const RETRIES = 2;
/** The first attempt of a round tries to gain this share of the width. */
const FIRST_GAIN = 0.05;
/** The search ends after this many rounds in a row that gain nothing. */
const IDLE_ROUNDS = { plain: 100, timed: 2000 };
/** In entries visited, for a solve with no time limit: a second or two. */
const DEFAULT_WORK = 5e8;
const MAX_ATTEMPT_WORK = DEFAULT_WORK / 10;
/** What a breadth-first order costs, in visits for each vertex and each entry. */
const [VERTEX_WORK, ENTRY_WORK] = [60, 5];

export class BandAnnealing {
  private readonly pattern: NativeMatrix;
  private work: number;

  constructor(
    scope: Scope,
    private readonly layouts: Layouts,
    private readonly isTimed: boolean,
  ) {
    const { vertices, starts, neighbours } = layouts.graph;
    const values = new Float64Array(neighbours.length);
    this.pattern = new NativeMatrix(scope, {
      rows: vertices,
      cols: vertices,
      columnStarts: starts,
      rowIndices: neighbours,
      values,
    });
    this.work = isTimed ? Infinity : DEFAULT_WORK;
  }

  run(): void {
    const { layouts } = this;
    layouts.classicOrder();
    const patience = this.isTimed ? IDLE_ROUNDS.timed : IDLE_ROUNDS.plain;
    for (let round = 0, idle = 0; idle < patience && !this.isOver; round++) {
      const before = layouts.width;
      layouts.iterate('annealing');
      this.narrow(round === 0 ? layouts.position : this.randomOrder());
      idle = layouts.width < before ? 0 : idle + 1;
    }
  }

  private get isOver(): boolean {
    return this.work <= 0 || this.layouts.gap === 0;
  }

  private randomOrder(): Int32Array {
    const { levels, graph, random } = this.layouts;
    levels.prefer(shuffled(identity(graph.vertices), random));
    this.work -= VERTEX_WORK * graph.vertices + ENTRY_WORK * graph.neighbours.length;
    return levels.cuthillMcKee(random() < 0.5);
  }

  /** The gain that it tries for doubles after an easy success, and shrinks after a failure. */
  private narrow(start: Int32Array): void {
    const { layouts, pattern } = this;
    const { graph, random, levels } = layouts;
    const work = Math.min(SWEEPS * (graph.neighbours.length + graph.vertices), MAX_ATTEMPT_WORK);
    const position = start.slice();
    let width = layouts.offer(position);
    for (let gain = Math.ceil(FIRST_GAIN * width), retries = 0; retries <= RETRIES && !this.isOver;) {
      const [temperature, seed] = [
        width * COLDEST * (HOTTEST / COLDEST) ** random(),
        Math.floor(random() * 2 ** 29),
      ];
      const left = fitBand(pattern, position, {
        width: Math.max(width - gain, levels.bound),
        temperature,
        work,
        seed,
      });
      this.work -= work - left;
      const reached = layouts.offer(position);
      if (reached >= width && gain === 1) retries++;
      if (reached < width) [width, retries] = [reached, 0];
      gain = left > work / 2 ? 2 * gain : left > 0 ? gain : Math.ceil(gain / 4);
    }
  }
}
