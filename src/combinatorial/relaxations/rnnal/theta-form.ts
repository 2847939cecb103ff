// Theta as the relaxation of  max w'x  with x_i x_j = 0 on the edges, and the way to Lovasz's form with trace 1.
import { flags, integers, zeros } from '../../../../lib/allocate.js';
import { ENTRY } from '../../../../lib/factor-rows.js';
import type { Vector } from '../../../../lib/vector.js';
import type { SparseMap } from '../../../semidefinite/constraint-map.js';
import { type SdpProgram, linearCost } from '../../../semidefinite/program.js';
import { type SdpPoint, subtractMultipliers } from '../../../semidefinite/residuals.js';
import type { Lifted, LiftedDual, LiftedForm } from './lifted.js';

/** Up to this share of all pairs, the edges are visited one by one. */
const MAX_LISTED_SHARE = 0.1;

function liftedProblem({ A, box }: SdpProgram, roots: Vector): Lifted {
  const [n, order] = [roots.length, roots.length + 1];
  const [cost, kinds] = [zeros(order ** 2), flags(order ** 2)];
  const { positions, mirrors } = A as SparseMap;
  const lifted = (at: number): number => at + Math.floor(at / n) + order + 1;
  for (let j = 1; box && j < order; j++) kinds.fill(ENTRY.nonnegative, j * order + 1, (j + 1) * order);
  positions.forEach(
    (at, k) => (kinds[lifted(at)] = kinds[lifted(mirrors[k])] = at === mirrors[k] ? ENTRY.free : ENTRY.zero),
  );
  roots.forEach((root, i) => (cost[(i + 1) * (order + 1)] = -(root ** 2)));
  const listed =
    !box && positions.length < (MAX_LISTED_SHARE * n * n) / 2 ? positions.map(lifted) : integers(0);
  return { order, cost, kinds, listed, isBinary: flags(order).fill(1, 1), equalities: zeros(0) };
}

/** out(i, j) = scales[i] scales[j] matrix(i + 1, j + 1) */
function scaledCore(matrix: Vector, scales: Vector): Vector {
  const n = scales.length;
  const out = zeros(n * n);
  for (let j = 0; j < n; j++)
    for (let i = 0, at = (j + 1) * (n + 1) + 1; i < n; i++)
      out[i + j * n] = scales[i] * scales[j] * matrix[at + i];
  return out;
}

/** The reverse, with zeros in the first row and column. */
function bordered(core: Vector, scales: Vector): Vector {
  const n = scales.length;
  const out = zeros((n + 1) ** 2);
  for (let j = 0; j < n; j++)
    for (let i = 0, at = (j + 1) * (n + 1) + 1; i < n; i++)
      out[at + i] = scales[i] * scales[j] * core[i + j * n];
  return out;
}

/**
 * The lifted slack is [t -h'; -h diag(2 h - w) - W], with h = -binary / 2. If it is semidefinite, then so is
 * t I - sqrt(w) sqrt(w)' - t D W D for D = diag(sqrt(w) / h), since (2 h - w) w is at most h^2.
 */
function lovaszPoint(
  program: SdpProgram,
  roots: Vector,
  Y: Vector,
  { W, binary, corner }: LiftedDual,
): SdpPoint {
  const n = roots.length;
  const A = program.A as SparseMap;
  const total = roots.reduce((sum, root, i) => sum + root ** 2 * Y[(i + 1) * (n + 2)], 0);
  const X = scaledCore(
    Y,
    roots.map((root) => root / Math.sqrt(total) || 0),
  );
  if (!(total > 0)) X[0] = 1;
  const t = Math.max(-corner, 0);
  const M = scaledCore(
    W,
    roots.map((root, i) => (2 * Math.sqrt(t) * root) / Math.max(-binary[i + 1], root ** 2) || 0),
  );
  const y = zeros(A.rows);
  A.forEach((row, column) => {
    y[row] = M[A.positions[column]];
    M[A.positions[column]] = M[A.mirrors[column]] = 0;
  });
  y[0] = -t;
  const Z = program.box && M;
  return { X, y, Z, S: subtractMultipliers(linearCost(program), program, y, Z) };
}

function liftedStart(program: SdpProgram, roots: Vector, { X, y, Z }: SdpPoint): { Y: Vector; W: Vector } {
  const order = roots.length + 1;
  const t = roots.reduce(
    (sum, a, j) => roots.reduce((inner, b, i) => inner + a * b * X[i + j * roots.length], sum),
    0,
  );
  const Y = bordered(
    X,
    roots.map((root) => (root > 0 && t > 0 ? Math.sqrt(t) / root : 0)),
  );
  for (let i = 1; i < order; i++) Y[i] = Y[i * order] = Y[i * (order + 1)];
  Y[0] = Number(t > 0);
  const M = subtractMultipliers(zeros(X.length), program, y.slice().fill(0, 0, 1), Z);
  const W = bordered(
    M,
    roots.map((root) => (y[0] < 0 ? root / Math.sqrt(-y[0]) : 0)),
  );
  return { Y, W: W.map((entry) => -entry) };
}

/** `roots` are the square roots of the weights. Row 0 of the program is the trace, and the others are the edges. */
export function liftTheta(program: SdpProgram, roots: Vector): LiftedForm {
  return {
    problem: liftedProblem(program, roots),
    trace: (actual) => actual,
    point: (Y, dual) => lovaszPoint(program, roots, Y, dual),
    start: (point) => liftedStart(program, roots, point),
  };
}
