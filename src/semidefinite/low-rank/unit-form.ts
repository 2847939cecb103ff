// A diagonal program as  min <C, V V'>  over rows of length 1. A row whose length may vary is the sum of two rows
// of fixed lengths, which reach every point of a spherical shell.
import { zeros } from '../../../lib/allocate.js';
import { type Csc, Triplets, scaled } from '../../../lib/csc.js';
import { combineRows, outerProduct, rowDots } from '../../../lib/factor-rows.js';
import { type Vector, clip, combine, dot, norm, normInf, scale } from '../../../lib/vector.js';
import { type SdpProgram, linearCost } from '../program.js';
import { type SdpPoint, subtractMultipliers } from '../residuals.js';
import {
  type DiagonalProgram,
  completeDual,
  completePrimal,
  endsOf,
  singleValue,
} from './diagonal-program.js';
import { factorOf, resized, widthFor } from './factor.js';

export class UnitForm {
  /** The coupled entries. The second rows of those that vary come after them. */
  readonly nodes: number;
  readonly rows: number;
  /** The cost of the nodes, when each has the upper bound 1 and the largest entry is 1. */
  readonly cost: Csc;
  /** The cost of the unit rows. */
  readonly splitCost: Csc;
  /** The program's objective is `unit` times the form's, plus `constant`. */
  readonly unit: number;
  readonly constant: number = 0;
  /** For each node: its greatest length, its least over that, and its second row or -1. */
  private readonly radius: Vector;
  private readonly inner: Vector;
  private readonly partner: Int32Array;

  constructor(
    private readonly program: SdpProgram,
    private readonly parts: DiagonalProgram,
  ) {
    const { coupled, singles, slacks } = parts;
    let rows = (this.nodes = coupled.length);
    this.radius = Float64Array.from(coupled, ({ upper }) => Math.sqrt(upper.value));
    // X stays semidefinite as its diagonal grows, so an entry that costs nothing may as well be at its upper bound.
    this.inner = Float64Array.from(coupled, ({ cost, lower, upper }) =>
      cost > 0 ? Math.sqrt(lower.value / upper.value) : 1,
    );
    this.partner = Int32Array.from(this.inner, (inner) => (inner < 1 ? rows++ : -1));
    this.rows = rows;
    const cost = scaled(this.nodeCost(), this.radius, this.radius);
    this.unit = normInf(cost.values) || 1;
    this.cost = scaled(cost, undefined, undefined, 1 / this.unit);
    this.splitCost = rows > this.nodes ? this.split(this.cost) : this.cost;
    for (const single of singles) this.constant += single.cost * singleValue(single);
    for (const { row, slack, own } of slacks)
      if (slack.cost !== 0) this.constant += (slack.cost * program.rowLower[row]) / own;
  }

  private nodeCost(): Csc {
    const { cost, layout } = this.program;
    const nodeAt = new Map(this.parts.coupled.map(({ position }, i) => [position, i]));
    const entries = new Triplets();
    this.parts.coupled.forEach((diagonal, i) => entries.add(i, i, diagonal.cost));
    cost.forEach((_, column, value) => {
      if (cost.copies[column] === 1) return;
      const [i, j] = endsOf(layout, cost.positions[column]).map((position) => nodeAt.get(position)!);
      entries.add(i, j, value);
      entries.add(j, i, value);
    });
    return entries.toCsc(this.nodes, this.nodes);
  }

  /** The unit rows of a node, with their lengths. */
  private piecesOf(i: number): [row: number, length: number][] {
    const pieces: [number, number][] = [[i, (1 + this.inner[i]) / 2]];
    if (this.partner[i] >= 0) pieces.push([this.partner[i], (1 - this.inner[i]) / 2]);
    return pieces;
  }

  private split({ columnStarts, rowIndices, values }: Csc): Csc {
    const pieces = Array.from(this.inner, (_, i) => this.piecesOf(i));
    const entries = new Triplets();
    for (let j = 0, p = 0; j < this.nodes; j++) {
      for (; p < columnStarts[j + 1]; p++)
        for (const [row, a] of pieces[rowIndices[p]])
          for (const [column, b] of pieces[j]) entries.add(row, column, a * b * values[p]);
    }
    return entries.toCsc(this.rows, this.rows);
  }

  /** The factor of the nodes. */
  private joined(V: Vector): Vector {
    const width = V.length / this.rows;
    const out = zeros(this.nodes * width);
    for (let i = 0; i < this.nodes; i++) {
      const own = out.subarray(i * width, (i + 1) * width);
      for (const [row, length] of this.piecesOf(i))
        combine(own, 1, own, length, V.subarray(row * width, (row + 1) * width));
    }
    return out;
  }

  /** The nodes' multipliers, from those of the unit rows. */
  nodeMultipliers(V: Vector, multipliers: Vector): Vector {
    const factor = this.joined(V);
    return rowDots(zeros(this.nodes), factor, factor).map((squared, i) => {
      const sum = multipliers[i] + (this.partner[i] < 0 ? 0 : multipliers[this.partner[i]]);
      if (sum <= 0) return sum;
      return this.parts.coupled[i].lower.value > 0 ? sum / Math.max(squared, this.inner[i] ** 2) : 0;
    });
  }

  /** The dual objective of the nodes' multipliers. */
  dualValue(multipliers: Vector): number {
    return this.parts.coupled.reduce(
      (sum, { lower, upper }, i) =>
        sum + multipliers[i] * (multipliers[i] > 0 ? lower.value / upper.value : 1),
      0,
    );
  }

  /** The unit rows of a given X, in at most `most` columns and one more that lets pairs of rows open. */
  unitRows(X: Vector, most: number): Vector {
    const { nodes, radius, program, parts } = this;
    const homes = parts.coupled.map(
      ({ position }) => program.layout.blocks[program.layout.blockAt(position)],
    );
    const index = homes.map(({ offset, size }, i) => (parts.coupled[i].position - offset) / (size + 1));
    const entry = (i: number, j: number): number =>
      homes[i] === homes[j]
        ? X[homes[i].offset + index[i] + index[j] * homes[i].size] / (radius[i] * radius[j])
        : 0;
    const { factor, rank } = factorOf(nodes, entry, most);
    const width = widthFor(rank + 1);
    const V = zeros(this.rows * width);
    V.set(resized(factor, nodes, width));
    for (let i = 0; i < nodes; i++) {
      if (this.partner[i] < 0) continue;
      const [[first, a], [second, b]] = this.piecesOf(i).map(
        ([row, length]) => [V.subarray(row * width, (row + 1) * width), length] as const,
      );
      const length = norm(first);
      const cosine = length > 0 ? clip((dot(first, first) + a * a - b * b) / (2 * a * length), -1, 1) : 0;
      second.set(first);
      scale(first, length > 0 ? cosine / length : 0, first);
      first[rank] = Math.sqrt(1 - cosine ** 2);
      combine(second, 1 / b, second, -a / b, first);
    }
    return V;
  }

  private primal(V: Vector): Vector {
    const { program, parts, nodes } = this;
    const X = zeros(program.layout.length);
    const factor = this.joined(V);
    const width = factor.length / nodes;
    if (nodes > 0) combineRows(factor, this.radius, factor, zeros(nodes), factor);
    let node = 0;
    for (const { size, offset, end } of program.layout.blocks) {
      if (node === nodes || parts.coupled[node].position >= end) continue;
      const own = zeros(size * width);
      for (; node < nodes && parts.coupled[node].position < end; node++) {
        const row = (parts.coupled[node].position - offset) / (size + 1);
        own.set(factor.subarray(node * width, (node + 1) * width), row * width);
      }
      outerProduct(X.subarray(offset, end), size, own);
    }
    completePrimal(program, parts, X);
    return X;
  }

  /** The dense point of the program. */
  point(V: Vector, nodeMultipliers: Vector): SdpPoint {
    const { program, parts, unit, radius } = this;
    const multipliers = nodeMultipliers.map((value, i) => (unit * value) / radius[i] ** 2);
    const { y, Z } = completeDual(program, parts, multipliers);
    return { X: this.primal(V), y, Z, S: subtractMultipliers(linearCost(program), program, y, Z) };
  }
}
