/** A compiled problem with its Hessian as a `hessian` callback. One matrix is filled anew at each call. */
export function withHessian(problem, SparseMatrix) {
  const n = problem.x0.length;
  const { rows, cols, add } = problem.sparseHessian();
  const triangle = new Float64Array(rows.length);
  const places = [...rows.keys()];
  const mirrored = places.filter((k) => rows[k] !== cols[k]);
  const both = (own, other) => places.map((k) => own[k]).concat(mirrored.map((k) => other[k]));
  const matrix = SparseMatrix.fromTriplets(
    n,
    n,
    both(rows, cols),
    both(cols, rows),
    places.concat(mirrored).map((k) => k + 1),
  );
  const sources = Int32Array.from(matrix.values, (k) => k - 1);
  const hessian = (x) => {
    add(x, triangle.fill(0));
    for (let p = 0; p < sources.length; p++) matrix.values[p] = triangle[sources[p]];
    return matrix;
  };
  return { ...problem, hessian };
}
