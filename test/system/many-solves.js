// Runs 100,000 solves without a turn of the event loop, and prints the memory in use after each 10,000.
import { addon } from '../../dist/lib/addon.js';
import * as linalg from '../../dist/lib/index.js';
import * as polycone from '../../dist/src/index.js';
import { PROBLEMS, smallSolves } from '../support/small-solves.js';

const SOLVES = 100_000;
/** Every family takes one turn in this many; the others go to the quick solves below. */
const FAMILY_INTERVAL = 10;
const options = { threads: 1, maxIterations: 3 };

const families = smallSolves(polycone, linalg, options).map(([, solve]) => solve);
const kept = new polycone.Solver(PROBLEMS.solveLp, options);
const parabola = { objective: ([x]) => (x - 1) ** 2, x0: [0], lower: -1 };

function useOnce(object, use) {
  use(object);
  object.dispose();
}

const quick = [
  (k) => kept.solve({ rowUpper: 1 + (k % 3) }),
  () => polycone.project(PROBLEMS.project, options),
  () => polycone.solveQp(PROBLEMS.solveQp, options),
  () => polycone.minimize(parabola, options),
  () => useOnce(new polycone.Solver({ c: [1], lower: 2 }), (solver) => solver.solve()),
  () => useOnce(linalg.SparseCholesky.factor([[4]]), (factor) => factor.solve([1])),
  () => polycone.nearestDoublyStochastic(PROBLEMS.nearestDoublyStochastic, options),
];

function inUse() {
  globalThis.gc();
  const { rss, heapUsed, heapTotal, arrayBuffers } = process.memoryUsage();
  return { heap: heapUsed + arrayBuffers, native: rss - heapTotal, objects: addon.liveObjects() };
}

const samples = [];
for (let k = 1; k <= SOLVES; k++) {
  if (k % FAMILY_INTERVAL) quick[k % quick.length](k);
  else families[(k / FAMILY_INTERVAL) % families.length]();
  if (k % 10_000 === 0) samples.push(inUse());
}
console.log(JSON.stringify(samples));
