// The relaxation of a mixed-binary program is lifted already. This sorts its multipliers into the program's rows.
import { copyOf, flags, integers, zeros } from '../../../../lib/allocate.js';
import { ENTRY } from '../../../../lib/factor-rows.js';
import type { Vector } from '../../../../lib/vector.js';
import { type SdpProgram, linearCost } from '../../../semidefinite/program.js';
import { type Lifted, type LiftedForm, absorbEqualities, partialSlack } from './lifted.js';

/** In the order of the program's rows, after that of the corner. Indices are those of Y. */
interface Rows {
  readonly binaries: readonly number[];
  readonly pairs: readonly (readonly [number, number])[];
  readonly equalities: Vector;
  readonly trace: number;
}

export function liftBinary(program: SdpProgram, { binaries, pairs, equalities, trace }: Rows): LiftedForm {
  const order = program.layout.blocks[0].size;
  const [kinds, isBinary] = [flags(order ** 2).fill(ENTRY.nonnegative), flags(order)];
  // These entries are squares.
  for (let i = 0; i < order; i++) kinds[i * (order + 1)] = ENTRY.free;
  for (const i of binaries) [isBinary[i], kinds[i], kinds[i * order]] = [1, ENTRY.free, ENTRY.free];
  for (const [i, j] of pairs) kinds[i + j * order] = kinds[j + i * order] = ENTRY.zero;
  const problem: Lifted = {
    order,
    cost: linearCost(program),
    kinds,
    listed: integers(0),
    isBinary,
    equalities,
  };
  const firstPair = 1 + binaries.length;
  return {
    problem,
    trace: (actual) => (trace < Infinity ? trace : actual),
    point(X, dual) {
      const [y, Z, S] = [zeros(program.A.rows), dual.W, partialSlack(problem, dual)];
      y[0] = dual.corner;
      binaries.forEach((i, k) => (y[1 + k] = dual.binary[i]));
      pairs.forEach(([i, j], k) => {
        y[firstPair + k] = Z[i + j * order];
        Z[i + j * order] = Z[j + i * order] = 0;
      });
      y.set(absorbEqualities(problem, S), firstPair + pairs.length);
      return { X, y, S, Z };
    },
    start({ X, y, Z }) {
      const W = copyOf(Z!);
      pairs.forEach(([i, j], k) => (W[i + j * order] = W[j + i * order] += y[firstPair + k]));
      return { Y: X, W };
    },
  };
}
