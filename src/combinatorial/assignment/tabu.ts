// Strategies around the robust tabu search: alone, and as the local search of a population. The latter follows
// Fleurent and Ferland, "Genetic hybrids for the quadratic assignment problem".
import type { Placement } from '../../../lib/permutations.js';
import { identity, shuffled } from '../permutation.js';
import { type Search, cheapest } from './search.js';

/** Walks that run side by side. It is fixed, so that the answer does not depend on the number of threads. */
const BROOD = 8;
/**
 * Short walks and much crossing suit structured problems, and long walks suit random ones. So the first
 * population is quick, and each later one is larger and walks further. Walks are in steps for each item.
 */
const [FIRST_POPULATION, POPULATION_GROWTH, MAX_POPULATION] = [16, 1.2, 64];
const [FIRST_WALK, WALK_GROWTH, MAX_WALK] = [2, 2, 2000];
/** Walks that are not crossed start this many doublings longer. */
const LONE_WALK_DOUBLINGS = 3;
/** Tenures as shares of n. No one value suits all problems, so each walk draws its own. */
const [LEAST_TENURE, MOST_TENURE] = [0.05, 1];
/** Members differ in at least this share of the items, or else only the better stays. */
const NICHE = 0.1;
/** A population is given up after this many children for each member that brought it no new best. */
const PATIENCE = 6;
/** The search ends once this many attempts have come to the same best on their own. */
const CONFIRMATIONS = 4;
/** Costs that differ by this share differ by rounding. */
const SAME_COST = 1e-11;
/** A step costs as much as if there were this many more items. */
const STEP_OVERHEAD = 30;

/** The child keeps what its parents share, takes the rest from either where it can, and fills up by chance. */
function crossed({ random }: Search, mother: Int32Array, father: Int32Array): Int32Array {
  const [child, isTaken] = [mother.map(() => -1), new Uint8Array(mother.length)];
  for (const i of shuffled(identity(mother.length), random)) {
    const choices = random() < 0.5 ? [mother[i], father[i]] : [father[i], mother[i]];
    const place = choices.find((choice) => !isTaken[choice]);
    if (place !== undefined) isTaken[(child[i] = place)] = 1;
  }
  const open = shuffled(
    mother.filter((place) => !isTaken[place]),
    random,
  );
  let next = 0;
  return child.map((place) => (place < 0 ? open[next++] : place));
}

/** The places whose items differ, with twins taken as one. */
function distance(
  { model: { itemKinds } }: Search,
  p: Int32Array,
  q: Int32Array,
  kindAt: Int32Array,
): number {
  let count = 0;
  for (let i = 0; i < p.length; i++) kindAt[p[i]] = itemKinds[i];
  for (let i = 0; i < q.length; i++) count += Number(kindAt[q[i]] !== itemKinds[i]);
  return count;
}

/** The child takes the place of a member that is like it, or else of the worst, if it is the better one. */
function admit(search: Search, members: Placement[], child: Placement): void {
  const { n } = search.problem;
  const room = new Int32Array(n);
  const distances = members.map(({ permutation }) => distance(search, permutation, child.permutation, room));
  const nearest = Math.min(...distances);
  const worst = members.reduce((found, member, k) => (member.cost > members[found].cost ? k : found), 0);
  const rival = nearest <= NICHE * n ? distances.indexOf(nearest) : worst;
  if (child.cost < members[rival].cost) members[rival] = child;
}

export class TabuStrategy {
  /** What each finished attempt reached. */
  private readonly results: number[] = [];

  /** A step uses about n^2 of the `work`. */
  constructor(
    private readonly search: Search,
    private work: number,
  ) {}

  /** Populations, of which the first holds the best permutation so far. */
  evolvePopulations(): void {
    for (let round = 0; !this.isOver; round++) {
      const size = Math.min(FIRST_POPULATION * POPULATION_GROWTH ** round, MAX_POPULATION);
      const members = this.walk(this.starts(round === 0), round);
      while (members.length < size && !this.isOver) members.push(...this.walk(this.starts(false), round));
      this.results.push(this.evolve(members, round));
    }
  }

  /** Independent walks, of which the first starts from the best permutation so far. */
  walkAlone(): void {
    for (let round = 0; !this.isOver; round++)
      this.results.push(cheapest(this.walk(this.starts(round === 0), round + LONE_WALK_DOUBLINGS)).cost);
  }

  /** The share of the confirmations that is still missing. */
  private get doubt(): number {
    const { cost: best } = this.search.incumbent.best;
    return (
      1 - this.results.filter((cost) => cost - best <= SAME_COST * Math.abs(best)).length / CONFIRMATIONS
    );
  }

  private get isOver(): boolean {
    return this.work <= 0 || this.doubt <= 0 || this.search.incumbent.isOptimal;
  }

  private starts(withBest: boolean): Int32Array[] {
    const { search } = this;
    return Array.from({ length: BROOD }, (_, k) =>
      withBest && k === 0 ? search.incumbent.best.permutation : search.randomPermutation(),
    );
  }

  private evolve(members: Placement[], round: number): number {
    const { search } = this;
    let best = cheapest(members).cost;
    for (let idle = 0; idle < PATIENCE * members.length && !this.isOver;) {
      const children = Array.from({ length: BROOD }, () => {
        const [mother, father] = shuffled(identity(members.length), search.random);
        return crossed(search, members[mother].permutation, members[father].permutation);
      });
      for (const child of this.walk(children, round)) admit(search, members, child);
      const { cost } = cheapest(members);
      idle = best - cost > SAME_COST * Math.abs(best) ? 0 : idle + BROOD;
      best = cost;
    }
    return best;
  }

  private walk(starts: Int32Array[], round: number): Placement[] {
    const { search } = this;
    const { n } = search.problem;
    const steps = n * Math.min(FIRST_WALK * WALK_GROWTH ** round, MAX_WALK);
    search.iterate('tabu', this.doubt);
    // Building the tables takes as long as n / 2 steps.
    this.work -= starts.length * (steps + n / 2) * (n + STEP_OVERHEAD) ** 2;
    return search.walk(
      starts.map((start) => {
        const tenure = n * LEAST_TENURE * (MOST_TENURE / LEAST_TENURE) ** search.random();
        return { start, steps, leastTenure: Math.ceil(tenure / 2), mostTenure: Math.ceil(1.5 * tenure) + 2 };
      }),
    );
  }
}
