// These run the built package, since a thread cannot load TypeScript.
import { availableParallelism } from 'node:os';
import { inspect } from 'node:util';
import { sparse } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { afterAll, describe, expect, it } from 'vitest';
import { DenseMatrix, SparseMatrix } from '../../dist/lib/index.js';
import * as polycone from '../../dist/src/index.js';
import { AbortError, SolverPool } from '../../dist/src/server/index.js';
import { transportation } from '../support/generated.js';
import { expectClose, range } from '../support/helpers.js';
import { endlessProjection } from '../support/long-solves.js';
import { seeded } from '../support/random.js';

const pool = new SolverPool({ size: 2 });
afterAll(() => pool.close());

const failure = (promise) => promise.then(expect.unreachable, (error) => error);
const valley = (data) => ({ module: 'test/server/modules/valley.js', data, x0: [-1.2, 1] });
const tiny = (lower) => ({ c: [1], lower });
const endless = (on, options) =>
  on.project(endlessProjection.problem, { ...endlessProjection.options, ...options });

describe('a solve in the pool', () => {
  it('gives the answer and the progress of a direct call', async () => {
    const lp = transportation(SparseMatrix, 6, 7);
    const seen = [];
    const result = await pool.solveLp(lp, {
      threads: 1,
      onProgress: ({ iteration }) => void seen.push(iteration),
    });
    expect({ ...result, seconds: 0 }).toEqual({ ...polycone.solveLp(lp, { threads: 1 }), seconds: 0 });
    expect(seen).toEqual(range(result.iterations).map((k) => k + 1));
    expect(inspect(result)).toMatch(/^optimal: /);
  });

  it('takes every form of matrix, and leaves the input whole', async () => {
    const rows = [
      [0, 2],
      [3, 2],
    ];
    for (const A of [rows, new DenseMatrix(2, 2, [0, 3, 2, 2]), new Matrix(rows), sparse(rows)]) {
      const c = Float64Array.of(3, 5);
      expectClose((await pool.solveLp({ sense: 'maximize', c, A, rowUpper: [12, 18], lower: 0 })).x, [2, 6]);
      expect([...c]).toEqual([3, 5]);
    }
  });

  it('solves the problem as it was when it was given', async () => {
    const lower = new Float64Array(1);
    const results = await Promise.all(range(6).map((k) => pool.solveLp(tiny(lower.fill(k)))));
    expect(results.map(({ objective }) => objective)).toEqual(range(6));
  });

  it('takes callbacks from a factory, or by name', async () => {
    expectClose((await pool.minimize(valley({ a: 2 }))).x, [2, 4], 1e-4);
    const module = new URL('modules/distance.js', import.meta.url);
    expectClose(
      (await pool.minimize({ module, data: { target: [3, -1] }, x0: [0, 0], lower: 0 })).x,
      [3, 0],
      1e-6,
    );
  });

  it.each([
    [() => pool.solveLp({ c: [NaN] }), 'INVALID_INPUT', /c\[0\]/],
    [() => pool.solveLp(tiny(0), { tolerence: 1 }), 'INVALID_OPTION', /tolerance/],
    [() => pool.solveLp(tiny(0), { signal: true }), 'INVALID_OPTION', /AbortSignal/],
    [() => pool.solveLp(null), 'INVALID_INPUT', /must be an object/],
    [() => pool.run('writeProblem', {}), 'INVALID_INPUT', /no solver/],
    [() => pool.minimize({ objective: () => 0, x0: [0] }), 'INVALID_INPUT', /problem.objective .* module/],
    [() => pool.minimize({ module: 'missing.js', x0: [0] }), 'INVALID_INPUT', /Cannot load .*missing/],
    [() => pool.solveLp({ ...tiny(0), extra: Promise.resolve() }), 'INVALID_INPUT', /cannot cross/],
  ])('rejects bad input with our error (%#)', async (call, code, pattern) => {
    const error = await failure(call());
    expect(error).toBeInstanceOf(polycone.PolyconeError);
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(pattern)]);
  });

  it("passes a callback's exception through", async () => {
    const error = await failure(pool.minimize(valley({ fault: 'throw' })));
    expect([error instanceof RangeError, error.code, error.message]).toEqual([
      true,
      'NO_DATA',
      'No data for today.',
    ]);
    const own = new Error('mine');
    const onProgress = () => {
      throw own;
    };
    expect(await failure(endless(pool, { onProgress }))).toBe(own);
  });
});

describe('stopping', () => {
  it('returns the best point when onProgress asks', async () => {
    expect((await endless(pool, { onProgress: () => false })).status).toBe('stopped');
  });

  it('rejects on an abort, with its reason and the best point', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort('enough');
    const error = await failure(endless(pool, { signal: controller.signal, onProgress }));
    expect(error).toBeInstanceOf(AbortError);
    expect([error.cause, error.result.status, error.result.x.length]).toEqual(['enough', 'stopped', 2]);
  });

  it('fails only the job whose thread dies or hangs, and replaces the thread', async () => {
    const outcomes = await Promise.allSettled([
      pool.minimize(valley({ fault: 'exit' })),
      pool.minimize(valley({ fault: 'hang' }), { signal: AbortSignal.timeout(100) }),
      pool.minimize(valley({ fault: 'exit' })),
      ...range(3).map((k) => pool.solveLp(tiny(k))),
    ]);
    expect(outcomes.map(({ value, reason }) => value?.objective ?? reason.code)).toEqual([
      'WORKER_DIED',
      'ABORT_ERR',
      'WORKER_DIED',
      0,
      1,
      2,
    ]);
  });

  it('settles each job once under random aborts', async () => {
    const random = seeded(3);
    const outcomes = await Promise.allSettled(
      range(150).map((k) =>
        pool.solveLp(tiny(k), random() < 0.5 ? {} : { signal: AbortSignal.timeout(k % 20) }),
      ),
    );
    outcomes.forEach(({ value, reason }, k) =>
      expect(value?.objective ?? reason.name).toBeOneOf([k, 'AbortError']),
    );
    expect([pool.running, pool.waiting]).toEqual([0, 0]);
  });
});

it('bounds its queue, frees the place of an aborted job, and closes', async () => {
  const small = new SolverPool({ size: 1, maxQueue: 1 });
  const controller = new AbortController();
  const running = failure(endless(small));
  const waiting = failure(small.solveLp(tiny(0), { signal: controller.signal }));
  expect((await failure(small.solveLp(tiny(0)))).code).toBe('QUEUE_FULL');
  controller.abort();
  expect(await waiting).toMatchObject({ name: 'AbortError', result: undefined });
  const accepted = failure(small.solveLp(tiny(0)));
  await small.close({ force: true });
  expect([(await running).cause.code, (await accepted).cause.code]).toEqual(['DISPOSED', 'DISPOSED']);
  expect((await failure(small.solveLp(tiny(0)))).code).toBe('DISPOSED');
  expect([small.threads, pool.threads]).toEqual([availableParallelism(), availableParallelism() >> 1 || 1]);
});

it('finishes its jobs before it closes', async () => {
  const results = Promise.all(range(5).map((k) => pool.solveLp(tiny(k))));
  await pool.close();
  expect((await results).map(({ objective }) => objective)).toEqual(range(5));
});
