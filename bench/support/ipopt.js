import { nativePeer } from './peers.js';

const ipopt = nativePeer('ipopt');
export const hasIpopt = ipopt !== undefined;

/**
 * Prepares a problem of `minimize` for Ipopt, outside the timing, and returns the function that solves it.
 * `hessian` is the lower triangle: { rows, cols, add(x, out) }.
 */
export function prepareIpopt(problem, hessian, tolerance, seconds) {
  const n = problem.x0.length;
  const A = problem.A ?? {
    rows: 0,
    columnStarts: new Int32Array(n + 1),
    rowIndices: new Int32Array(0),
    values: new Float64Array(0),
  };
  const aCols = new Int32Array(A.values.length);
  for (let j = 0; j < n; j++) aCols.fill(j, A.columnStarts[j], A.columnStarts[j + 1]);
  const [x, gradient, values] = [n, n, hessian.rows.length].map((length) => new Float64Array(length));
  const prepared = {
    x,
    gradient,
    hessian: values,
    hessianRows: hessian.rows,
    hessianCols: hessian.cols,
    aRows: A.rowIndices,
    aCols,
    aValues: A.values,
    lower: expand(problem.lower, n, -Infinity),
    upper: expand(problem.upper, n, Infinity),
    rowLower: expand(problem.rowLower, A.rows, -Infinity),
    rowUpper: expand(problem.rowUpper, A.rows, Infinity),
    value: () => problem.objective(x),
    fillGradient: () => problem.gradient(x, gradient.fill(0)),
    fillHessian: () => hessian.add(x, values.fill(0)),
  };
  // Status 1 is Ipopt's "acceptable" level, which counts in its favor.
  return () => [0, 1].includes(ipopt.solve(prepared, Float64Array.from(problem.x0), tolerance, seconds));
}

export function expand(bound, length, none) {
  return typeof bound === 'object' ? Float64Array.from(bound) : new Float64Array(length).fill(bound ?? none);
}
