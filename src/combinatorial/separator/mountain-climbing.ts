// Local maxima of c'(x + y) - gamma x'Hy, with H the adjacency matrix plus I, over two knapsack polytopes:
// MCA, MCA_CP and MCA_GR of Hager, Hungerford and Safro, "A multilevel bilinear programming algorithm for the
// vertex separator problem".
import { zeros } from '../../../lib/allocate.js';
import { checkDeadline } from '../../../lib/runtime.js';
import type { ShoreProgram, Shores, WeightedGraph } from '../../../lib/separator.js';
import { type Vector, dot } from '../../../lib/vector.js';

export type Sides = readonly [Vector, Vector];

/** In typical vertex costs: the least gain that counts, the nudge of a cost, and the multipliers that get it. */
const [MARGIN, NUDGE, VANISHING] = [1e-5, 1e-6, 1e-5];
/** Below the nudge, so that nudged costs move the point, and above rounding. */
const [MIN_GAIN, TIE] = [1e-7, 1e-9];
const GAMMA_STEPS = 10;

/** x and y, with H x and H y. */
export class Point {
  readonly z: Sides;
  readonly products: Sides;

  constructor(n: number) {
    this.z = [zeros(n), zeros(n)];
    this.products = [zeros(n), zeros(n)];
  }

  copy(from: Point): void {
    for (const side of [0, 1]) {
      this.z[side].set(from.z[side]);
      this.products[side].set(from.products[side]);
    }
  }
}

export class BilinearProgram {
  /** The least penalty with which dropping a conflict never loses. */
  readonly gamma: number;
  private readonly costs: Sides;
  private readonly nudged: Sides;
  private readonly best: Sides;
  private readonly multipliers: Sides = [zeros(1), zeros(1)];
  private readonly nudgedPoint: Point;
  private readonly relaxedPoint: Point;

  constructor(
    readonly graph: WeightedGraph,
    readonly shores: Shores,
    private readonly unit: number,
  ) {
    const { vertices: n, costs } = graph;
    this.gamma = costs.reduce((most, cost) => Math.max(most, cost), 1);
    this.costs = [costs, costs];
    this.nudged = [zeros(n), zeros(n)];
    this.best = [zeros(n), zeros(n)];
    [this.nudgedPoint, this.relaxedPoint] = [new Point(n), new Point(n)];
  }

  value({ z, products }: Point, gamma = this.gamma): number {
    return dot(this.graph.costs, z[0]) + dot(this.graph.costs, z[1]) - gamma * dot(z[0], products[1]);
  }

  move(point: Point, side: number, target: Vector): void {
    this.graph.moveShore(target, point.z[side], point.products[side]);
  }

  /** Replaces each vector whose weight is outside its limits by its best response. */
  makeFeasible(point: Point): void {
    for (const side of [0, 1]) {
      const weight = dot(this.graph.weights, point.z[side]);
      if (weight >= this.shores.lower[side] && weight <= this.shores.upper[side]) continue;
      this.respond(point, side, this.costs, this.gamma);
      this.move(point, side, this.best[side]);
    }
  }

  /** MCA: best responses, jointly while that is better and then in turn, until neither gains. */
  climb(point: Point, costs = this.costs, gamma = this.gamma): void {
    const { best, graph, unit } = this;
    let gains: number[];
    for (;;) {
      checkDeadline();
      gains = [0, 1].map((side) => this.respond(point, side, costs, gamma));
      if (!(Math.min(...gains) > MIN_GAIN * unit)) break;
      const joint = gains[0] + gains[1] - gamma * graph.interaction(point.z[0], best[0], point.z[1], best[1]);
      if (!(joint > Math.max(...gains) + MARGIN * unit)) break;
      for (const side of [0, 1]) this.move(point, side, best[side]);
    }
    for (let side = gains[0] > gains[1] ? 0 : 1, gain = gains[side]; gain > MIN_GAIN * unit;) {
      checkDeadline();
      this.move(point, side, best[side]);
      side = 1 - side;
      gain = this.respond(point, side, costs, gamma);
    }
  }

  /** MCA_CP: nudges the costs where a multiplier vanishes, for as long as that leads higher. */
  climbWithNudges(point: Point, gamma = this.gamma): void {
    const { nudgedPoint: trial, nudged, unit } = this;
    this.climb(point, this.costs, gamma);
    for (;;) {
      for (const side of [0, 1]) {
        const program = { ...this.programOf(point, side, this.costs, gamma), tie: VANISHING * unit };
        this.graph.nudgeCosts(program, point.z[side], this.multipliers[side][0], NUDGE * unit, nudged[side]);
      }
      trial.copy(point);
      this.climb(trial, nudged, gamma);
      this.climb(trial, this.costs, gamma);
      if (!this.takeIfHigher(point, trial, gamma)) return;
    }
  }

  /** MCA_GR: climbs with ever smaller penalties and then the true one, and starts over after any gain. */
  climbWithRelaxations(point: Point): void {
    const trial = this.relaxedPoint;
    this.climbWithNudges(point);
    for (let step = 1, first = this.criticalGamma(point); step <= GAMMA_STEPS && first > 0; step++) {
      trial.copy(point);
      this.climbWithNudges(trial, first * (1 - step / GAMMA_STEPS));
      this.climbWithNudges(trial);
      if (this.takeIfHigher(point, trial, this.gamma)) [step, first] = [0, this.criticalGamma(point)];
    }
  }

  /** The penalty below which some vertex would gain by joining a shore. */
  private criticalGamma({ z, products }: Point): number {
    const { costs } = this.graph;
    let most = 0;
    for (const side of [0, 1]) {
      const [own, pressure] = [z[side], products[1 - side]];
      for (let v = 0; v < costs.length; v++)
        if (own[v] < 1 && pressure[v] > TIE) most = Math.max(most, costs[v] / pressure[v]);
    }
    return Math.min(most, this.gamma);
  }

  private takeIfHigher(point: Point, trial: Point, gamma: number): boolean {
    const isHigher = this.value(trial, gamma) > this.value(point, gamma) + MARGIN * this.unit;
    if (isHigher) point.copy(trial);
    return isHigher;
  }

  private programOf(point: Point, side: number, costs: Sides, gamma: number): ShoreProgram {
    const [lower, upper] = [this.shores.lower[side], this.shores.upper[side]];
    return {
      costs: costs[side],
      pressure: point.products[1 - side],
      gamma,
      lower,
      upper,
      tie: TIE * this.unit,
    };
  }

  private respond(point: Point, side: number, costs: Sides, gamma: number): number {
    return this.graph.bestShore(
      this.programOf(point, side, costs, gamma),
      point.z[side],
      this.best[side],
      this.multipliers[side],
    );
  }
}
