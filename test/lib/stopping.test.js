import { expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { SparseMatrix } from '../../lib/index.js';
import { Ldl } from '../../lib/ldl.js';
import { uninterrupted, withKernels, withStopFlag } from '../../lib/runtime.js';
import { withScope } from '../../lib/scope.js';
import { solveQp } from '../../src/index.js';
import { expectError } from '../support/helpers.js';
import { endlessProjection, fillingQp } from '../support/long-solves.js';
import { started } from '../support/processes.js';

const qp = fillingQp(SparseMatrix, 200);
const small = fillingQp(SparseMatrix, 30);
const newFlag = (value) => new Int32Array(new SharedArrayBuffer(4)).fill(value);
const pastDeadline = (work) => withKernels(1, 0, work);
const stopped = (work) => withStopFlag(newFlag(1), () => withKernels(1, Infinity, work, true));

it.each([pastDeadline, stopped])(
  'interrupts the pattern, the ordering and the factorization (%#)',
  (limited) => {
    withScope((scope) => {
      // A pattern of 30 rows is too short to be checked while it is built, which leaves the ordering.
      const empty = SparseMatrix.fromTriplets(30, 30, [], [], []);
      for (const base of [qp.Q, empty])
        expectError(
          () => limited(() => new Ldl(scope, { base, ordering: 'minimum-degree' })),
          'INTERRUPTED',
          /kernel/,
        );
      const ldl = new Ldl(scope, { base: fillingQp(SparseMatrix, 1200).Q });
      expectError(() => limited(() => ldl.factor()), 'INTERRUPTED', /kernel/);
      expect(limited(() => uninterrupted(() => ldl.factor()))).toBe(-1);
    });
  },
);

it('ends a solve as stopped, and leaves later ones alone', () => {
  const flag = newFlag(0);
  const result = withStopFlag(flag, () => solveQp(qp, { onProgress: () => void flag.fill(1) }));
  expect([result.status, result.iterations, result.x.length]).toEqual(['stopped', 1, 200]);
  expect(solveQp(small).status).toBe('optimal');
});

it('watches only memory that cannot be detached', () => {
  expectError(() => addon.watchFlag(new Int32Array(1)), 'INVALID_INPUT', /shared/);
});

it('takes Ctrl-C for one solve, and then gives it back', async () => {
  const script = `
    const { interruptible, project } = require('polycone');
    const { problem, options } = ${JSON.stringify(endlessProjection)};
    const onProgress = ({ iteration }) => void (iteration === 1 && console.log('solving'));
    console.log(interruptible(() => project(problem, { ...options, onProgress })).status);
    setTimeout(() => {}, 60000);`;
  const { child, printed, ended } = started(process.execPath, ['-e', script]);
  await printed('stdout', /solving/);
  child.kill('SIGINT');
  await printed('stdout', /stopped/);
  child.kill('SIGINT');
  expect(await ended).toEqual([null, 'SIGINT']);
});
