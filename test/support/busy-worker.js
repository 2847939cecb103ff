// A worker that uses the addon until it is ended. It posts a message once it is under way.
import { parentPort, workerData } from 'node:worker_threads';
import { addon } from '../../dist/lib/addon.js';
import { SparseCholesky, SparseMatrix } from '../../dist/lib/index.js';
import { solveQp } from '../../dist/src/index.js';
import { fillingQp } from './long-solves.js';

const qp = fillingQp(SparseMatrix, 300);
const solve = (onProgress) => solveQp(qp, { threads: 8, method: 'interior-point', onProgress });

const task = {
  solve: () => solve(),
  exit: () => solve(({ iteration }) => iteration < 2 || process.exit(7)),
  factor: () => SparseCholesky.factor(qp.Q),
  // The end then tends to come while the addon is making an error.
  fail() {
    try {
      addon.dot();
    } catch (error) {
      if (error.code !== 'INVALID_INPUT') throw error;
    }
  },
}[workerData];

task();
parentPort.postMessage('busy');
for (;;) task();
