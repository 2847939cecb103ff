// A large problem of each family. Each case builds its input and returns the solve, or nothing without its data.
import { SparseMatrix } from '../../dist/lib/index.js';
import * as polycone from '../../dist/src/index.js';
import { beasley } from '../../test/support/binary-programs.js';
import { nonconvexProblem } from '../../test/support/ellipsoids.js';
import { transportation } from '../../test/support/generated.js';
import { seeded } from '../../test/support/random.js';
import { GRIDS } from '../../test/support/suite/grids.js';
import { compile } from '../../test/support/symbolic.js';
import { dataFile } from './data.js';
import { binaryRelaxation, hankel, symmetric } from './nearest-instances.js';
import { randomGraph } from './random-graph.js';

const { readAssignment, readBinaryQp, readGraph, readProblem } = polycone;
const made = (solver, build, method) => () => {
  const problem = build();
  return (options) => polycone[solver](problem, { method, ...options });
};
const filed =
  (solver, [set, name], read, method) =>
  () => {
    const path = dataFile(set, name);
    return path && made(solver, () => read(path), method)();
  };
const program = (set, name, method) => filed('solve', [set, name], readProblem, method);

function noisy(n) {
  const random = seeded(1);
  return { matrix: symmetric(n, (i, j) => (i === j ? 1 : random.between(-1, 1))) };
}

function withPoint(path) {
  const model = readProblem(path);
  return { ...model, point: seeded(1).vector(model.c.length) };
}

export const LARGE_CASES = {
  'LP, pds-20': program('lp-large', 'pds-20'),
  'LP, ken-18': program('lp-large', 'ken-18'),
  'LP, osa-30': program('lp-large', 'osa-30'),
  'LP, rail507': program('lp-large', 'rail507'),
  'LP by snipal, transportation': made('solveLp', () => transportation(SparseMatrix, 400, 600), 'snipal'),
  'QP, cont-300': program('maros-meszaros', 'cont-300'),
  'QP, boyd2': program('maros-meszaros', 'boyd2'),
  'projection, pds-10': filed('project', ['lp-large', 'pds-10'], withPoint),
  'minimize, torsion': made('minimize', () => compile(GRIDS.torsion(316, SparseMatrix))),
  'SDP, control8': program('sdplib', 'control8'),
  'SDP, thetaG11': program('sdplib', 'thetag11'),
  'SDP, maxG55': program('sdplib', 'maxg55'),
  'theta, 700 vertices': made('lovaszTheta', () => randomGraph(700, 50_000)),
  'theta-plus, 700 vertices': made('lovaszTheta', () => ({ ...randomGraph(700, 50_000), plus: true })),
  'binary QP, 500 variables': made('binaryQpBound', () => beasley(500)),
  'binary QP with cuts': filed('binaryQpBound', ['biq', 'be200.3.1'], (path) => ({
    ...readBinaryQp(path),
    cuts: true,
  })),
  'correlation, order 1500': made('nearestCorrelation', () => noisy(1500)),
  'doubly nonnegative, order 400': made('nearestDoublyNonnegative', () => ({ matrix: hankel(400) })),
  'least squares SDP, be250.1': filed('leastSquaresSdp', ['biq', 'be250.1'], (path) => ({
    ...binaryRelaxation(path),
    lower: 0,
  })),
  'doubly stochastic, order 4000': made('nearestDoublyStochastic', () => noisy(4000)),
  'assignment, tai100a': filed('quadraticAssignment', ['qaplib', 'tai100a'], readAssignment),
  'separator, wing': filed('vertexSeparator', ['graphs', 'wing'], readGraph),
  'ellipsoids, n = 800': made('minimizeOverEllipsoids', () => nonconvexProblem(seeded(1), 800)),
};
