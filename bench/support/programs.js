// A set of programs against npm highs, and Netlib against native Clp. Reading files is not timed.
import { spawnSync } from 'node:child_process';
import { readProblem, solve } from '../../dist/src/index.js';
import { dataSet } from './data.js';
import { hasHighs, timeHighs } from './highs.js';
import { ms, summarize, table, timeSolve } from './measure.js';
import { skip } from './peers.js';

const SHIFT = 0.01;
const hasClp = !spawnSync('clp', ['-quit']).error || skip('Clp', 'apt-get install coinor-clp');

/** Clp's own figure for the solve, which moves in steps of 10 ms. */
function timeClp(path, limit) {
  const { stdout } = spawnSync('clp', [path, '-seconds', String(limit), '-solve'], { encoding: 'utf8' });
  return Number(/Optimal objective .* time ([\d.]+)/.exec(stdout)?.[1] ?? Infinity);
}

export async function comparePrograms(set, limit) {
  const files = dataSet(set);
  if (files.length === 0) return;
  const names = ['ours', 'highs', 'Clp'];
  const row = table(`Each of ${set}, ms`, 'problem', ...names);
  const rows = [];
  for (const { name, path, objective } of files) {
    const problem = readProblem(path);
    const isRight = (result) =>
      result.status === 'optimal' &&
      Math.abs(result.objective - objective) <= 1e-5 * (1 + Math.abs(objective));
    rows.push([
      timeSolve(() => isRight(solve(problem, { threads: 1, timeLimit: limit }))),
      hasHighs ? await timeHighs(problem, objective, limit) : undefined,
      hasClp && set === 'netlib' ? timeClp(path, limit) : undefined,
    ]);
    row(name, ...rows.at(-1).map(ms));
  }
  summarize(`${set} (times shifted by 10 ms; a failure counts as ${limit} s)`, names, rows, limit, SHIFT);
}
