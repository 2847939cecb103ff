// Theta of random graphs against CSDP, on one thread each, and the size that only we reach.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DenseMatrix } from '../dist/lib/index.js';
import { lovaszTheta, readProblem, solve, writeProblem } from '../dist/src/index.js';
import { csdpPeer } from './support/csdp.js';
import { demand, ms, ratio, table } from './support/measure.js';
import { randomGraph } from './support/random-graph.js';

/** CSDP is stopped at this many times our time, and the ratio is then a lower bound. */
const PATIENCE = 15;

function thetaProblem({ vertices, edges }) {
  const [all, pairs] = [[...Array(vertices).keys()], [...Array(edges.length / 2).keys()]];
  const ends = (side) => [...all, ...pairs.map((k) => edges[2 * k + side])];
  return {
    C: new DenseMatrix(vertices, vertices, new Float64Array(vertices ** 2).fill(1)),
    A: {
      row: [...all.map(() => 0), ...pairs.map((k) => k + 1)],
      i: ends(0),
      j: ends(1),
      value: ends(0).fill(1),
    },
    b: [1, ...pairs.map(() => 0)],
    sense: 'maximize',
  };
}

const csdp = csdpPeer(1);
if (csdp) {
  const folder = mkdtempSync(join(tmpdir(), 'polycone-'));
  const path = join(folder, 'theta.dat-s');
  const row = table('Theta, ms', 'vertices', 'constraints', 'ours', 'CSDP', 'CSDP over ours');
  for (const [vertices, count] of [
    [250, 3000],
    [500, 3000],
    [400, 9000],
    [700, 9000],
  ]) {
    writeProblem(path, thetaProblem(randomGraph(vertices, count)));
    const ours = solve(readProblem(path), { threads: 1 });
    demand(ours.status === 'optimal', 'theta');
    const theirs = csdp(path, Math.ceil(PATIENCE * ours.seconds));
    const isCut = Number.isNaN(theirs.objective);
    demand(isCut || Math.abs(theirs.objective / ours.objective - 1) < 1e-5, 'the two values of theta');
    const mark = isCut ? 'over ' : '';
    row(
      vertices,
      count + 1,
      ms(ours.seconds),
      mark + ms(theirs.seconds),
      mark + ratio(theirs.seconds / ours.seconds),
    );
  }
  rmSync(folder, { recursive: true });
}

const row = table(
  'Theta with a million constraints',
  'vertices',
  'constraints',
  'status',
  'theta',
  'seconds',
  'peak MB',
);
const large = lovaszTheta(randomGraph(2000, 1_050_000));
row(
  2000,
  large.rowDuals.length,
  large.status,
  large.objective.toFixed(4),
  large.seconds.toFixed(0),
  Math.round(process.resourceUsage().maxRSS / 1024),
);
