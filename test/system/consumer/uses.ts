// A user's program. The package's checks compile and run it both as an ES module and as CommonJS.
import { Model, type Result, type SdpResult, solveLp } from 'polycone';
import { type DenseMatrix, SparseMatrix } from 'polycone/linalg';
import { SolverPool } from 'polycone/server';

const problem = { c: [1], A: SparseMatrix.fromTriplets(1, 1, [0], [0], [2]), rowLower: 6 };

export function mistakes(pool: SolverPool): void {
  // @ts-expect-error c is an array
  solveLp({ c: 1 });
  // @ts-expect-error there is no such method
  void pool.solveLp(problem, { method: 'simplex' });
}

export async function types(
  pool: SolverPool,
  model: Model,
): Promise<[number, Float64Array, DenseMatrix, SdpResult]> {
  const [t, X] = [model.variable('t', { lower: 0 }), model.semidefinite('X', 2)];
  const diagonal = model.constrain(t.minus(X.diagonal()).atLeast([1, 2]));
  // @ts-expect-error the objective is a scalar
  model.minimize(X);
  model.accept(await pool.solve(model.minimize(t).compile()));
  await pool.minimize({ module: 'fit.js', data: 1, x0: [0] });
  return [
    model.value(X.at(0, 1)),
    model.dual(diagonal),
    model.value(X.plus(t)),
    await pool.solve({ C: [[1]] }),
  ];
}

const pool = new SolverPool({ size: 1 });
void pool.solveLp(problem, { signal: AbortSignal.timeout(60_000) }).then((result: Result) => {
  console.log(solveLp(problem).objective, result.x[0]);
  return pool.close();
});
