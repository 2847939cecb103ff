// A user's program. The package's checks compile and run it both as an ES module and as CommonJS.
import { type Result, solveLp } from 'polycone';
import { SparseMatrix } from 'polycone/linalg';
import { SolverPool } from 'polycone/server';

const problem = { c: [1], A: SparseMatrix.fromTriplets(1, 1, [0], [0], [2]), rowLower: 6 };

export function mistakes(pool: SolverPool): void {
  // @ts-expect-error c is an array
  solveLp({ c: 1 });
  // @ts-expect-error there is no such method
  void pool.solveLp(problem, { method: 'simplex' });
}

const pool = new SolverPool({ size: 1 });
void pool.solveLp(problem, { signal: AbortSignal.timeout(60_000) }).then((result: Result) => {
  console.log(solveLp(problem).objective, result.x[0]);
  return pool.close();
});
