// No value may crash or hang a function of the addon. Valid calls are recorded and then spoilt, so that they get
// past the first checks. .ci/sanitizers.sh runs this too, and sees the stray accesses that do not crash.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { addon } from '../../lib/addon.js';
import { PolyconeError } from '../../lib/errors.js';
import { kernelPaths, useKernelPath, withKernels } from '../../lib/runtime.js';
import { expectError, range } from '../support/helpers.js';
import * as spoil from '../support/kernel-calls.js';
import { seeded } from '../support/random.js';
import { smallSolves } from '../support/small-solves.js';

// prettier-ignore
const CONTROLS = [
  'useErrorClass', 'usePath', 'configure', 'watchFlag', 'watchInterrupt', 'unwatch', 'stopRequested', 'dispose',
  'liveObjects', 'preferHugePages',
];
const KERNELS = Object.keys(addon).filter((name) => name !== 'paths' && !CONTROLS.includes(name));
/** Some arguments are amounts of work, which only the clock cuts short. */
const MILLISECONDS_PER_CALL = 10;
const { copied, isArray } = spoil;

// The library is loaded while recording, since it takes some functions from the addon only once.
const { calls, made } = await spoil.recordCalls(KERNELS, async () => {
  const modules = [await import('../../src/index.js'), await import('../../lib/index.js')];
  for (const [, solve] of smallSolves(...modules, { threads: 1, maxIterations: 30 })) solve();
  const { penalizeEntries } = await import('../../lib/factor-rows.js');
  const { Slacks } = await import('../../lib/slacks.js');
  const vector = seeded(1).vector;
  const slacks = new Slacks({ own: (handle) => handle }, { lower: vector(5, -2, -1), upper: vector(5) });
  slacks.center(slacks, 1, 1, 0.1, 10);
  for (const listed of [Int32Array.of(), Int32Array.of(0, 3, 7)]) {
    const conditions = { order: 5, cost: vector(25), kinds: Int8Array.from(vector(25, 0, 3)), listed };
    penalizeEntries(vector(40), conditions, vector(40), vector(25), 2, vector(25));
  }
});
const liveObjects = addon.liveObjects;
vi.spyOn(addon, 'liveObjects').mockImplementation(() => liveObjects() - made.size);
afterAll(() => made.forEach((_, handle) => addon.dispose(handle)));

/** Returns a number or our error. */
function attempt(name, args) {
  try {
    return withKernels(1, performance.now() + MILLISECONDS_PER_CALL, () => addon[name](...args));
  } catch (error) {
    if (error instanceof PolyconeError) return error;
    throw error;
  }
}

const takesHandle = (name) => /live object/.test(attempt(name, [0]).message);
const usesOfHandles = KERNELS.filter(takesHandle).flatMap((name) => [...new Set(calls.get(name))]);
const oneOfEachKind = [...new Map([...made].map(([handle, { name }]) => [name, handle])).values()];

/** The calls of a function, with those that made the objects of other recorded calls. */
function samplesOf(name) {
  const makers = usesOfHandles.map(({ args }) => made.get(args[0])).filter((call) => call.name === name);
  return [...new Set([...(calls.get(name) ?? []), ...makers.slice(0, 2), ...makers.slice(-2)])];
}

/** If the spoilt call makes an object, that object then stands in for the valid one. */
function survive(call, args) {
  const before = liveObjects();
  const outcome = attempt(call.name, args);
  if (liveObjects() === before) return outcome;
  for (const use of usesOfHandles)
    if (made.get(use.args[0]) === call) survive(use, copied(use.args).with(0, outcome));
  addon.dispose(outcome);
  return outcome;
}

function eachArgument(name, values, check) {
  for (const call of samplesOf(name))
    call.args.forEach((valid, k) =>
      values(valid).forEach((value) => check(call, copied(call.args).with(k, value))),
    );
}

describe.each(KERNELS)('%s', (name) => {
  const random = seeded(Number(process.env.POLYCONE_TEST_SEED ?? 1));

  it('is called by one of the solves in test/support/small-solves.js', () => {
    expect(calls.has(name)).toBe(true);
  });

  it('refuses values of the wrong type', () => {
    const [{ args }] = samplesOf(name);
    const outcomes = args.flatMap((valid, k) =>
      spoil.wrongTypes(valid).map((value) => attempt(name, copied(args).with(k, value)).code),
    );
    expect(new Set(outcomes)).toEqual(new Set(['INVALID_INPUT']));
  });

  it('survives odd numbers, entries, lengths and buffers', () => {
    const odd = (valid) =>
      isArray(valid)
        ? [...spoil.oddContents(valid, random), ...spoil.oddBuffers(valid)]
        : spoil.oddNumbers(valid);
    expect(() => eachArgument(name, odd, survive)).not.toThrow();
  });

  it.each(kernelPaths)('survives overlapping arrays, and odd entries in all at once (%s)', (path) => {
    const sprinkle = (value) => (value instanceof Float64Array ? spoil.sprinkled(value, random) : value);
    useKernelPath(path);
    expect(() => {
      for (const call of samplesOf(name).flatMap((sample) => Array(8).fill(sample))) {
        survive(call, spoil.overlapping(call.args, random));
        survive(call, copied(call.args).map(sprinkle));
      }
    }).not.toThrow();
    useKernelPath(kernelPaths[0]);
  });
});

it.each(KERNELS.filter(takesHandle))('%s refuses disposed objects and those of another kind', (name) => {
  const [{ args }] = samplesOf(name);
  const maker = made.get(args[0]);
  const disposed = addon[maker.name](...copied(maker.args));
  addon.dispose(disposed);
  const isRefused = (handle) => /live object/.test(survive({ name }, copied(args).with(0, handle)).message);
  expect([disposed, -1, NaN, Infinity, 2 ** 32 + args[0]].every(isRefused)).toBe(true);
  // A graph can be made in two ways.
  expect(oneOfEachKind.filter((handle) => !isRefused(handle)).length).toBeOneOf([1, 2]);
});

it('survives a thread that writes to the arrays meanwhile', async () => {
  const memory = new SharedArrayBuffer(1 << 20);
  // The first word is the number of words in use. Each wrong word is put right again, so that checks can pass.
  const script = `
    const words = new Int32Array(require('node:worker_threads').workerData);
    for (;;) {
      const at = 2 + Math.floor(Math.random() * Atomics.load(words, 0));
      const right = Atomics.exchange(words, at, 0x7ff77f7f);
      for (let wait = 0; wait < 100; wait++) Atomics.load(words, 1);
      Atomics.compareExchange(words, at, 0x7ff77f7f, right);
    }`;
  const writer = new Worker(script, { eval: true, workerData: memory });
  await once(writer, 'online');
  function inMemory(args) {
    let end = 8;
    const share = (array) => spoil.placed(array, memory, (end += 8 * array.length) - 8 * array.length);
    const shared = args.map((value) => (isArray(value) ? share(value) : value));
    Atomics.store(new Int32Array(memory), 0, end / 4);
    return shared;
  }
  try {
    for (const call of KERNELS.flatMap(samplesOf))
      range(20).forEach(() => survive({ name: call.name }, inMemory(call.args)));
  } finally {
    await writer.terminate();
  }
  expect(addon.liveObjects()).toBe(0);
});

it('refuses shared memory for the arrays that a kernel indexes by in place', () => {
  for (const name of ['coarsenGraph', 'growShore', 'refineSeparator', 'dealPieces', 'annealSeparator']) {
    const [{ args }] = samplesOf(name);
    const k = args.findIndex(isArray);
    const shared = spoil.placed(args[k], new SharedArrayBuffer(args[k].byteLength));
    expectError(() => addon[name](...copied(args).with(k, shared)), 'INVALID_INPUT', /shared memory/);
  }
});

it('refuses sizes whose products would be zero in 32 bits', () => {
  const [n, none, noIndices] = [65536, new Float64Array(0), new Int32Array(0)];
  const vector = new Float64Array(n);
  const wrongLength = {
    gemm: [n, n, n, none, 0, none, 0, none],
    cholesky: [vector, none],
    eigenpairs: [n, none, vector, 0, n, none, 0],
    swapsCreate: [n, 1, none, none, none, new Int32Array(n), new Int32Array(n)],
    roundGreedily: [n, none, new Int32Array(2 * n)],
    assignmentPotentials: [vector, none],
    rowDots: [n, vector, none, none],
  };
  for (const [name, args] of Object.entries(wrongLength))
    expectError(() => addon[name](...args), 'INVALID_INPUT', /wrong length/);
  expectError(() => addon.createProjector(1, Int32Array.of(n), Int32Array.of(0)), 'TOO_LARGE', /32-bit/);
  const noRows = [0, 0, Int32Array.of(0), noIndices, none, noIndices];
  expectError(() => addon.createBlocks(1, Int32Array.of(n), ...noRows), 'INVALID_INPUT', /range/);
});

it.each(CONTROLS)('%s survives any values', (name) => {
  const values = [...spoil.wrongTypes(1), ...spoil.oddNumbers(-5), ...spoil.oddBuffers(Int32Array.of(0))];
  for (const value of values) {
    for (const args of [[value], [1, value, value]]) {
      if (name === 'dispose' && made.has(args[0])) continue;
      expect(attempt(name, args)).toSatisfy((outcome) => outcome >= 0 || outcome.code === 'INVALID_INPUT');
      addon.useErrorClass(PolyconeError);
      addon.unwatch();
    }
  }
});
