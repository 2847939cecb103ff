// Where each of the user's entries stands in the vector that the methods work on: first the semidefinite
// blocks, then every other entry once.
import { integers, zeros } from '../../lib/allocate.js';
import { type Vector, filled } from '../../lib/vector.js';
import { SparseMap } from './constraint-map.js';
import { Layout, type Segment } from './layout.js';
import type { SdpProgram } from './program.js';

/** Some rows and columns of one of the user's semidefinite blocks, as a block of their own. */
interface Piece {
  readonly of: Segment;
  readonly members: Int32Array;
}

function findRoot(parents: Int32Array, vertex: number): number {
  while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
  return vertex;
}

/**
 * Where no data links two sets of indices, X may be zero between them, and the block falls apart. Bounds
 * and operators can link anything.
 */
function independentSets({ layout, cost, A, leastSquares, box, Q }: SdpProgram): Int32Array[][] {
  const maps = [cost, A, ...(leastSquares ? [leastSquares.B] : [])];
  const canSplit = !box && !Q && maps.every((map) => map instanceof SparseMap);
  const parents = layout.blocks.map(({ kind, size }) =>
    integers(kind === 'semidefinite' ? size : 0).map((_, i) => (canSplit ? i : 0)),
  );
  for (const { positions } of canSplit ? maps : []) {
    for (let k = 0, b = 0; k < positions.length; k++) {
      while (layout.blocks[b].end <= positions[k]) b++;
      const { kind, offset, size } = layout.blocks[b];
      const at = positions[k] - offset;
      if (kind === 'semidefinite')
        parents[b][findRoot(parents[b], at % size)] = findRoot(parents[b], Math.floor(at / size));
    }
  }
  return parents.map((tree) => {
    const sets = new Map<number, number[]>();
    tree.forEach((_, i) => {
      const root = findRoot(tree, i);
      if (sets.has(root)) sets.get(root)!.push(i);
      else sets.set(root, [i]);
    });
    return Array.from(sets.values(), (members) => Int32Array.from(members));
  });
}

export class Embedding {
  /** The semidefinite blocks, then one free block for the single entries and the extra ones. */
  readonly layout: Layout;
  /** Where the semidefinite blocks end. */
  readonly coneEnd: number;
  /** For each single entry, its position and its mirror's in the user's vector. */
  readonly sources: Int32Array;
  private readonly mirrors: Int32Array;
  /** A user's entry is the method's times a unit: one for each piece, then one for each single entry. */
  readonly units: Vector;
  readonly pieces: Piece[] = [];
  /** For each index of each semidefinite block: its piece, or minus one minus its single entry; and its place there. */
  private readonly homes: { group: Int32Array; place: Int32Array; firstSingle: number }[] = [];

  constructor(
    private readonly program: SdpProgram,
    extraEntries: number,
  ) {
    const singles: number[] = [];
    independentSets(program).forEach((sets, b) => this.addBlock(program.layout.blocks[b], sets, singles));
    this.sources = Int32Array.from(singles);
    this.mirrors = this.sources.map((position) => program.layout.mirror(position));
    const cones = this.pieces.map(({ members }) => ({ kind: 'semidefinite' as const, size: members.length }));
    this.layout = new Layout([...cones, { kind: 'free', size: singles.length + extraEntries }]);
    this.coneEnd = this.layout.blocks[cones.length].offset;
    this.units = filled(cones.length + singles.length, 1);
    // An entry that stands for two keeps lengths only with this unit.
    singles.forEach(
      (position, k) => (this.units[cones.length + k] = position === this.mirrors[k] ? 1 : Math.SQRT1_2),
    );
  }

  private addBlock(block: Segment, sets: Int32Array[], singles: number[]): void {
    const { kind, size, offset } = block;
    const count = kind === 'semidefinite' ? size : 0;
    const home = { group: integers(count), place: integers(count), firstSingle: singles.length };
    this.homes.push(home);
    for (const members of sets) {
      const group =
        members.length > 1
          ? this.pieces.push({ of: block, members }) - 1
          : -singles.push(offset + members[0] * (size + 1));
      members.forEach((member, place) => ([home.group[member], home.place[member]] = [group, place]));
    }
    if (kind === 'symmetric')
      for (let j = 0; j < size; j++) for (let i = j; i < size; i++) singles.push(offset + i + j * size);
    if (!block.isMatrix) for (let i = 0; i < size; i++) singles.push(offset + i);
  }

  /** The method's position for one in the lower triangle that the data touches. */
  positionOf(position: number): number {
    const b = this.program.layout.blockAt(position);
    const { kind, size, offset } = this.program.layout.blocks[b];
    const { group, place, firstSingle } = this.homes[b];
    const [i, j] = [(position - offset) % size, Math.floor((position - offset) / size)];
    if (kind !== 'semidefinite') return this.coneEnd + firstSingle + position - offset - (j * (j + 1)) / 2;
    if (group[j] < 0) return this.coneEnd - 1 - group[j];
    const piece = this.layout.blocks[group[j]];
    return piece.offset + place[i] + place[j] * piece.size;
  }

  /** The index in `units` for a position of the method's. */
  groupAt(position: number): number {
    return position < this.coneEnd
      ? this.layout.blockAt(position)
      : this.pieces.length + position - this.coneEnd;
  }

  /** The user's entry over the method's, for a primal vector, or for a dual one, which keeps inner products. */
  private ratio(group: number, isDual: boolean): number {
    const single = group - this.pieces.length;
    const copies = single >= 0 && this.sources[single] !== this.mirrors[single] ? 2 : 1;
    return isDual ? 1 / (copies * this.units[group]) : this.units[group];
  }

  /** out = factor x, in the user's entries. Entries between pieces are left alone. Returns out. */
  toUser(out: Vector, x: Vector, side: 'primal' | 'dual', factor = 1): Vector {
    const { pieces, sources, mirrors, coneEnd } = this;
    let at = 0;
    pieces.forEach(({ of, members }, group) => {
      const ratio = factor * this.ratio(group, side === 'dual');
      for (const j of members) {
        const column = of.offset + j * of.size;
        for (let i = 0; i < members.length; i++) out[column + members[i]] = ratio * x[at++];
      }
    });
    for (let k = 0; k < sources.length; k++)
      out[sources[k]] = out[mirrors[k]] =
        factor * this.ratio(pieces.length + k, side === 'dual') * x[coneEnd + k];
    return out;
  }

  /** The inverse of `toUser`, times factor. The extra entries are left alone. Returns out. */
  fromUser(out: Vector, x: Vector, side: 'primal' | 'dual', factor = 1): Vector {
    const { pieces, sources, coneEnd } = this;
    let at = 0;
    pieces.forEach(({ of, members }, group) => {
      const ratio = factor / this.ratio(group, side === 'dual');
      for (const j of members) {
        const column = of.offset + j * of.size;
        for (let i = 0; i < members.length; i++) out[at++] = ratio * x[column + members[i]];
      }
    });
    for (let k = 0; k < sources.length; k++)
      out[coneEnd + k] = (factor / this.ratio(pieces.length + k, side === 'dual')) * x[sources[k]];
    return out;
  }

  userVector(): Vector {
    return zeros(this.program.layout.length);
  }
}
