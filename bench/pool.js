// SolverPool: the event loop's delay, throughput, aborts, and how soon a stop takes effect.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { SparseMatrix } from '../dist/lib/index.js';
import { SolverPool } from '../dist/src/server/index.js';
import { transportation } from '../test/support/generated.js';
import { fillingQp } from '../test/support/long-solves.js';
import { seeded } from '../test/support/random.js';
import { SAMPLES } from '../test/support/samples.js';
import { demand, ms, ratio, table } from './support/measure.js';

const range = (n) => [...Array(n).keys()];
const random = seeded(1);
const secondsSince = (start) => (performance.now() - start) / 1000;

/** Solves a second with every thread busy, and the event loop's delay meanwhile. */
async function saturate(pool, [solver, problem], seconds, onProgress) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  const start = performance.now();
  let solved = 0;
  delay.enable();
  const client = async () => {
    for (; secondsSince(start) < seconds; solved++)
      demand((await pool[solver](problem, { threads: 1, onProgress })).status === 'optimal', solver);
  };
  await Promise.all(range(2 * pool.size).map(client));
  delay.disable();
  return { rate: solved / secondsSince(start), delay: delay.percentile(99) / 1e9 };
}

async function throughput() {
  const row = table(
    'A saturated pool',
    'job',
    'one worker, solves/s',
    'two',
    'ratio',
    'delay at the 99th percentile, ms',
  );
  const loads = {
    'LP, 40,000 variables': ['solveLp', transportation(SparseMatrix, 200, 200)],
    'LP, 10,000 variables': ['solveLp', transportation(SparseMatrix, 100, 100)],
    'QP, 2,500 variables': ['solveQp', fillingQp(SparseMatrix, 2500)],
  };
  const pools = [1, 2].map((size) => new SolverPool({ size }));
  for (const [name, load] of Object.entries(loads)) {
    const best = [0, 0];
    // The first round warms the compiler, and taking turns spreads a slow spell of the machine.
    for (let round = 0; round < 4; round++)
      for (const k of [0, 1]) best[k] = Math.max(best[k], (await saturate(pools[k], load, 3)).rate);
    const { delay } = await saturate(pools[1], load, 3, () => {});
    row(name, ...best.map(ratio), ratio(best[1] / best[0]), ms(delay));
  }
  await Promise.all(pools.map((pool) => pool.close()));
}

async function randomAborts(count) {
  const pool = new SolverPool({ size: 2 });
  const samples = Object.entries(SAMPLES);
  const expected = await Promise.all(
    samples.map(async ([solver, problem]) => (await pool[solver](problem)).objective),
  );
  const tally = { solved: 0, 'aborted while waiting': 0, 'aborted while running': 0, 'lost or wrong': count };
  let next = 0;
  async function client() {
    while (next++ < count) {
      const k = Math.floor(random() * samples.length);
      const signal = random() < 0.5 ? AbortSignal.timeout(Math.floor(40 * random() ** 2)) : undefined;
      const outcome = await pool[samples[k][0]](samples[k][1], { signal }).then(
        ({ objective }) => objective === expected[k] && 'solved',
        (error) =>
          error.name === 'AbortError' &&
          signal?.aborted &&
          `aborted while ${error.result ? 'running' : 'waiting'}`,
      );
      if (!outcome) continue;
      tally[outcome]++;
      tally['lost or wrong']--;
    }
  }
  await Promise.all(range(6).map(client));
  await pool.close();
  table(
    `${count} jobs of ${samples.length} kinds, half with an abort at a random time`,
    ...Object.keys(tally),
  )(...Object.values(tally));
  demand(tally['lost or wrong'] === 0, 'a job was lost');
}

async function stopping() {
  const row = table(
    'The longest wait for a stop, of three',
    'work',
    'abort, ms',
    'with the best point',
    'time limit, ms',
  );
  const ring = (n) => ({ vertices: n, edges: range(n).map((v) => [v, (v + 1) % n]) });
  const symmetric = (n) =>
    range(n).map((i) => Float64Array.from(range(n), (j) => (i === j ? 1 : Math.sin(i * j + i + j))));
  const works = [
    ['Ordering, n = 200,000', 'solveQp', fillingQp(SparseMatrix, 200_000), 'interior-point'],
    ['Sparse factorization, n = 15,000', 'solveQp', fillingQp(SparseMatrix, 15_000), 'interior-point'],
    ['Eigensolver, n = 2,500', 'nearestCorrelation', { matrix: symmetric(2500) }, 'auto'],
    ['Semidefinite interior point, n = 1,500', 'lovaszTheta', ring(1500), 'interior-point'],
  ];
  const pool = new SolverPool({ size: 1 });
  for (const [name, solver, problem, method] of works) {
    let [abort, limit, answered] = [0, 0, 0];
    for (const timeLimit of [1, 1.6, 2.3]) {
      const controller = new AbortController();
      const aborted = pool[solver](problem, { method, threads: 1, signal: controller.signal }).catch(
        (error) => error,
      );
      await sleep(1000 * timeLimit);
      const start = performance.now();
      controller.abort();
      answered += Number((await aborted).result?.status === 'stopped');
      abort = Math.max(abort, secondsSince(start));
      const { status, seconds } = await pool[solver](problem, { method, threads: 1, timeLimit });
      demand(status === 'time-limit', `${name} ended as ${status}`);
      limit = Math.max(limit, seconds - timeLimit);
    }
    row(name, ms(abort), `${answered} of 3`, ms(limit));
  }
  await pool.close();
}

const only = new RegExp(process.env.POLYCONE_BENCH_ONLY ?? '');
if (only.test('throughput')) await throughput();
if (only.test('aborts')) await randomAborts(1000);
if (only.test('stopping')) await stopping();
