// Needs the build of .ci/sanitizers.sh, whose allocations can be made to fail.
import { describe, expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import * as linalg from '../../lib/index.js';
import { Ldl } from '../../lib/ldl.js';
import { withKernels } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import * as polycone from '../../src/index.js';
import { expectClose, expectError } from '../support/helpers.js';
import { grid, matrixOf, smallSolves, wavy } from '../support/small-solves.js';

const { failAllocations, failThreads, liveBlocks } = addon.faults;
const ALL_LATER = 1e9;

function whileFailing(first, count, work) {
  failAllocations(first, count);
  try {
    return work();
  } finally {
    failAllocations(0, 0);
  }
}

function countAllocations(work) {
  failAllocations(0, 0);
  work();
  return failAllocations(0, 0);
}

const expectNoMemory = (first, count, work) =>
  expectError(() => whileFailing(first, count, work), 'OUT_OF_MEMORY', /not enough memory/);

function dissect() {
  const base = matrixOf(linalg.SparseMatrix, grid(14), 5);
  withScope((scope) => new Ldl(scope, { base, ordering: 'dissection' }).factor());
}

it('works alone when no thread can start', () => {
  const A = new linalg.DenseMatrix(150, 150, wavy(150).flat());
  const square = (threads) => withKernels(threads, Infinity, () => A.multiply(A).data);
  failThreads(1);
  const alone = square(4);
  failThreads(0);
  expectClose(alone, square(1), 1e-10);
  expectClose(square(4), alone, 0);
});

it('reports that there is no room for more threads', () => {
  const solve = () => polycone.solveLp({ c: [1], lower: 2 }, { threads: 6 });
  expectNoMemory(0, 1, solve);
  expect(solve().objective).toBe(2);
});

const solves = [...smallSolves(polycone, linalg, { threads: 2, maxIterations: 4 }), ['dissection', dissect]];

describe.each([
  ['one allocation fails', 1],
  ['all allocations fail from one on', ALL_LATER],
])('when %s', (_, count) => {
  it.each(solves)('%s gives our error and leaks nothing', (_, solve) => {
    // The first run may grow what the addon keeps for good.
    solve();
    const [blocks, allocations] = [liveBlocks(), countAllocations(solve)];
    for (let first = 0; first < allocations; first++) {
      expectNoMemory(first, count, solve);
      expect([addon.liveObjects(), liveBlocks()]).toEqual([0, blocks]);
    }
    expect(() => whileFailing(allocations, count, solve)).not.toThrow();
  });
});

it('leaves a factor as it was when its update finds no memory', () => {
  const A = matrixOf(linalg.SparseMatrix, grid(5), 5);
  const [ones, w] = [new Float64Array(25).fill(1), new Float64Array(25).map((_, i) => Number(i % 12 === 0))];
  function withFactor(work) {
    const factor = linalg.SparseCholesky.factor(A);
    const result = work(factor);
    factor.dispose();
    return result;
  }
  const allocations = withFactor((factor) => countAllocations(() => factor.downdate(w)));
  expect(allocations).toBeGreaterThan(10);
  for (let first = 0; first < allocations; first++) {
    withFactor((factor) => {
      expectNoMemory(first, 1, () => factor.downdate(w));
      expectClose(factor.solve(A.multiply(ones)), ones);
    });
  }
});
