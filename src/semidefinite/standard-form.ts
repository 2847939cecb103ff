// The scaled program that every method solves:
//   minimize <C, x> + <x, Q x> / 2  subject to  A x = b,  the blocks semidefinite and in `box`,
// with each single entry in an interval, where it may have a quadratic cost of its own. An inequality has a single
// entry for its slack, and a row of a least squares term one for its residual.
import { zeros } from '../../lib/allocate.js';
import { type Box, leastNorm } from '../../lib/box.js';
import {
  type Vector,
  clip,
  combine,
  filled,
  indicesWhere,
  multiplyEach,
  norm,
  scale,
} from '../../lib/vector.js';
import { operatorNorm } from '../iterative/lanczos.js';
import { admissible } from '../polyhedron/polyhedron.js';
import { type ConstraintMap, SparseMap } from './constraint-map.js';
import { Embedding } from './embedding.js';
import type { Layout } from './layout.js';
import { rowNormsOf } from './operator.js';
import { type SdpProgram, linearCost, sideNorm } from './program.js';
import type { QuadraticTerm } from './quadratic-term.js';
import type { SdpPoint } from './residuals.js';
import { areSparse, embeddedEntries, equilibrate } from './scaling.js';

export interface Intervals extends Box {
  readonly curvature: Vector;
}

export class StandardForm {
  readonly layout: Layout;
  /** Where the semidefinite blocks end and the single entries start. */
  readonly coneEnd: number;
  readonly A: ConstraintMap;
  readonly b: Vector;
  readonly C: Vector;
  readonly Q?: QuadraticTerm;
  /** About the greatest eigenvalue of Q. */
  readonly sizeOfQ: number;
  readonly intervals: Intervals;
  /** Bounds on the entries of the semidefinite blocks. */
  readonly box?: Box;
  readonly inequalities: Int32Array;
  /** The coefficient of a slack or a residual in its row is minus this. The slacks come last. */
  readonly slackWeight = 1;
  readonly rowScale: Vector;
  /** The user's X is x times this and the embedding's units; the duals have their own factor. */
  readonly primalScale: number;
  readonly dualScale: number;
  /** What the user's residuals are divided by. */
  readonly userSizes: { readonly b: number; readonly C: number };
  readonly embedding: Embedding;
  /** The row of each residual, then of each slack. */
  private readonly extraRows: Int32Array;

  constructor(readonly program: SdpProgram) {
    const { A, rowLower, rowUpper, leastSquares } = program;
    const maps = leastSquares ? [A, leastSquares.B] : [A];
    const rows = A.rows + (leastSquares?.B.rows ?? 0);
    this.inequalities = indicesWhere(A.rows, (i) => rowLower[i] !== rowUpper[i]);
    this.extraRows = Int32Array.from([...indicesWhere(rows, (i) => i >= A.rows), ...this.inequalities]);
    const embedding = (this.embedding = new Embedding(program, this.extraRows.length));
    [this.layout, this.coneEnd] = [embedding.layout, embedding.coneEnd];
    this.rowScale = zeros(rows);
    this.A = areSparse(maps) ? this.sparseMap(maps) : this.operatorMap(maps);

    this.b = zeros(rows);
    for (let i = 0; i < rows; i++)
      this.b[i] =
        this.rowScale[i] *
        (i >= A.rows ? leastSquares!.target[i - A.rows] : rowLower[i] === rowUpper[i] ? rowLower[i] : 0);
    [this.intervals, this.box] = this.bounds();
    const gradient = linearCost(program);
    this.userSizes = { b: 1 + sideNorm(program), C: 1 + norm(gradient) };
    this.C = embedding.fromUser(zeros(this.layout.length), gradient, 'dual');
    const costSize = norm(this.C);
    if (leastSquares) embedding.fromUser(this.C, linearCost({ ...program, leastSquares: undefined }), 'dual');
    const curvature = program.Q ? operatorNorm(program.layout.length, this.symmetricQ(program.Q)) : 0;

    this.primalScale = this.typicalSize(curvature > 0 ? costSize / curvature : 0);
    this.dualScale = costSize || this.primalScale * curvature || 1;
    for (const part of [
      this.b,
      this.intervals.lower,
      this.intervals.upper,
      ...(this.box ? [this.box.lower, this.box.upper] : []),
    ])
      for (let i = 0; i < part.length; i++) part[i] /= this.primalScale;
    scale(this.C, 1 / this.dualScale, this.C);
    for (let k = 0; k < rows - A.rows; k++) {
      const weight = this.slackWeight / this.rowScale[A.rows + k];
      this.intervals.curvature[embedding.sources.length + k] =
        (weight * weight * this.primalScale) / this.dualScale;
    }
    this.sizeOfQ = (curvature * this.primalScale) / this.dualScale;
    this.Q = program.Q && this.embeddedQ(program.Q);
  }

  private sparseMap(maps: SparseMap[]): SparseMap {
    const { embedding, layout, rowScale, extraRows } = this;
    // The closed forms of Q need the user's units.
    if (!this.program.Q) equilibrate(embedding, maps);
    const entries = embeddedEntries(embedding, maps);
    let map = SparseMap.from(entries, rowScale.length, layout);
    rowScale.set(map.rowNorms().map((size) => 1 / (size || 1)));
    if (extraRows.length > 0) {
      extraRows.forEach((row, k) =>
        entries.add(row, layout.length - extraRows.length + k, -this.slackWeight / rowScale[row]),
      );
      map = SparseMap.from(entries, rowScale.length, layout);
    }
    const { rowIndices, values } = map.matrix;
    for (let p = 0; p < map.nonzeros; p++) values[p] *= rowScale[rowIndices[p]];
    return map;
  }

  private operatorMap(maps: ConstraintMap[]): ConstraintMap {
    const { embedding, layout, rowScale, extraRows, program, slackWeight } = this;
    const [user, own, scaled] = [embedding.userVector(), zeros(layout.length), zeros(rowScale.length)];
    const partOf = (y: Vector, k: number): Vector =>
      k === 0 ? y.subarray(0, program.A.rows) : y.subarray(program.A.rows);
    maps.forEach((map, k) =>
      partOf(rowScale, k).set(rowNormsOf(map, program.layout).map((size) => 1 / (size || 1))),
    );
    const firstExtra = layout.length - extraRows.length;
    return {
      rows: rowScale.length,
      apply(out, x) {
        embedding.toUser(user, x, 'primal');
        maps.forEach((map, k) => map.apply(partOf(out, k), user));
        multiplyEach(out, out, rowScale);
        extraRows.forEach((row, k) => (out[row] -= slackWeight * x[firstExtra + k]));
      },
      addAdjoint(out, factor, y) {
        multiplyEach(scaled, y, rowScale);
        user.fill(0);
        maps.forEach((map, k) => map.addAdjoint(user, 1, partOf(scaled, k)));
        embedding.fromUser(own, user, 'dual');
        extraRows.forEach((row, k) => (own[firstExtra + k] = -slackWeight * y[row]));
        combine(out, 1, out, factor, own);
      },
    };
  }

  private bounds(): [Intervals, Box | undefined] {
    const { embedding, layout, coneEnd, program, inequalities } = this;
    const length = program.box ? layout.length : layout.length - coneEnd;
    const [lower, upper] = [filled(length, -Infinity), filled(length, Infinity)];
    if (program.box) {
      embedding.fromUser(lower, program.box.lower, 'primal');
      embedding.fromUser(upper, program.box.upper, 'primal');
    }
    const first = program.box ? coneEnd : 0;
    embedding.sources.forEach((source, k) => {
      if (this.isInCone(source)) lower[first + k] = Math.max(lower[first + k], 0);
    });
    inequalities.forEach((row, k) => {
      const [at, factor] = [length - inequalities.length + k, this.rowScale[row] / this.slackWeight];
      [lower[at], upper[at]] = [factor * program.rowLower[row], factor * program.rowUpper[row]];
    });
    const box = { lower: lower.subarray(0, first), upper: upper.subarray(0, first) };
    return [
      { lower: lower.subarray(first), upper: upper.subarray(first), curvature: zeros(length - first) },
      box.lower.some(Number.isFinite) || box.upper.some(Number.isFinite) ? box : undefined,
    ];
  }

  private isInCone(source: number): boolean {
    const { layout } = this.program;
    const { kind } = layout.blocks[layout.blockAt(source)];
    return kind === 'nonnegative' || kind === 'semidefinite';
  }

  /** The size of what forces x away from zero; failing that, the objective's own scale, or the nearest bound. */
  private typicalSize(unconstrained: number): number {
    const boxes = this.box ? [this.intervals, this.box] : [this.intervals];
    const forced = boxes.map(leastNorm);
    const nearest = (least: number, side: number): number =>
      side !== 0 ? Math.min(least, Math.abs(side)) : least;
    const reach = Math.min(
      ...boxes.flatMap(({ lower, upper }) => [
        lower.reduce(nearest, Infinity),
        upper.reduce(nearest, Infinity),
      ]),
    );
    return norm(Float64Array.of(norm(this.b), ...forced)) || unconstrained || (reach < Infinity ? reach : 1);
  }

  private symmetricQ(Q: QuadraticTerm): QuadraticTerm['apply'] {
    return (out, v) => {
      const symmetric = v.slice();
      this.program.layout.symmetrize(symmetric);
      Q.apply(out, symmetric);
    };
  }

  private embeddedQ({ apply, solveShifted }: QuadraticTerm): QuadraticTerm {
    const { embedding, layout, extraRows } = this;
    const [given, found] = [embedding.userVector(), embedding.userVector()];
    const [ratio, firstExtra] = [this.primalScale / this.dualScale, layout.length - extraRows.length];
    return {
      apply(out, v) {
        apply(found, embedding.toUser(given, v, 'primal'));
        embedding.fromUser(out, found, 'dual', ratio).fill(0, firstExtra);
      },
      solveShifted:
        solveShifted &&
        ((out, v, t) => {
          solveShifted(found, embedding.toUser(given, v, 'primal'), t * ratio);
          embedding.fromUser(out, found, 'primal').set(v.subarray(firstExtra), firstExtra);
        }),
    };
  }

  userPrimal(x: Vector): Vector {
    return this.embedding.toUser(this.embedding.userVector(), x, 'primal', this.primalScale);
  }

  /** The multiplier of a single entry goes to its cone if that is the bound it presses on, and else to Z. */
  userDuals(y: Vector, s: Vector, z?: Vector): Omit<SdpPoint, 'X'> {
    const { embedding, program, dualScale } = this;
    const { box, layout } = program;
    const S = embedding.toUser(embedding.userVector(), s, 'dual', dualScale);
    const Z =
      box && (z ? embedding.toUser(embedding.userVector(), z, 'dual', dualScale) : embedding.userVector());
    for (const at of embedding.sources) {
      const [total, mirror] = [S[at], layout.mirror(at)];
      const isCones = total > 0 && this.isInCone(at) && !(box && box.lower[at] > 0);
      S[at] = S[mirror] = isCones ? total : 0;
      if (box && Z) Z[at] = Z[mirror] = isCones ? 0 : admissible(total, box.lower[at], box.upper[at]);
    }
    return { y: multiplyEach(zeros(program.A.rows), y, this.rowScale, dualScale), S, Z };
  }

  /** The inverse of `userPrimal` and `userDuals`, with the slacks and the residuals filled in. */
  fromUser({ X, y, S, Z }: SdpPoint): Required<SdpPoint> {
    const { embedding, layout, coneEnd, extraRows, intervals, dualScale } = this;
    const own = (v: Vector | undefined, side: 'primal' | 'dual', size: number): Vector =>
      v ? embedding.fromUser(zeros(layout.length), v, side, 1 / size) : zeros(layout.length);
    const [x, s, z] = [
      own(X, 'primal', this.primalScale),
      own(S, 'dual', dualScale),
      own(Z, 'dual', dualScale),
    ];
    for (let i = coneEnd; i < layout.length; i++) [s[i], z[i]] = [s[i] + z[i], 0];
    const duals = this.rowScale.map((factor, i) => (i < y.length ? y[i] / (factor * dualScale) : 0));
    const values = zeros(this.A.rows);
    this.A.apply(values, x);
    extraRows.forEach((row, k) => {
      const at = layout.length - extraRows.length + k;
      x[at] = clip(
        (values[row] - this.b[row]) / this.slackWeight,
        intervals.lower[at - coneEnd],
        intervals.upper[at - coneEnd],
      );
      if (row >= y.length) duals[row] = (-intervals.curvature[at - coneEnd] * x[at]) / this.slackWeight;
      s[at] = this.slackWeight * duals[row];
    });
    return { X: x, y: duals, S: s, Z: z };
  }
}
