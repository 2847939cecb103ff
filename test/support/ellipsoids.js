// The test problems of Hager and Phan, "An ellipsoidal branch and bound algorithm for global optimization".

const dot = (u, v) => u.reduce((sum, entry, i) => sum + entry * v[i], 0);

/** The rows of a product of three reflectors. */
export function rotation(random, n) {
  let rows = Array.from({ length: n }, (_, i) => new Float64Array(n).map((_, j) => Number(i === j)));
  for (let k = 0; k < 3; k++) {
    const w = random.vector(n);
    rows = rows.map((row) => {
      const share = (2 * dot(row, w)) / dot(w, w);
      return row.map((entry, j) => entry - share * w[j]);
    });
  }
  return rows;
}

/** U diag(values) U' */
export function withSpectrum(U, values) {
  return U.map((row) => row.map((entry, k) => entry * values[k])).map((row) =>
    U.map((other) => dot(row, other)),
  );
}

/** An indefinite objective over m ellipsoids, each centered along the major axis of the first. */
export function nonconvexProblem(random, n, m = 2) {
  const [U, squares, center] = [rotation(random, n), random.vector(n, 0, 60), random.vector(n, 0, 100)];
  const major = squares.indexOf(Math.max(...squares));
  const ellipsoids = [
    {
      center,
      A: withSpectrum(
        U,
        squares.map((square) => 1 / square),
      ),
    },
  ];
  const moved = center.map((entry, i) => entry + 0.8 * Math.sqrt(squares[major]) * U[i][major]);
  while (ellipsoids.length < m)
    ellipsoids.push({
      center: moved,
      A: withSpectrum(
        rotation(random, n),
        random.vector(n, 0, 60).map((square) => 1 / square),
      ),
    });
  return { Q: withSpectrum(rotation(random, n), random.vector(n, -60, 60)), c: random.vector(n), ellipsoids };
}

/** A convex objective over m ellipsoids x'A x + b'x + c <= 0 that all just hold one point. */
export function convexProblem(random, n, m, isSingular = false) {
  const point = random.vector(n, -50, 50);
  const ellipsoids = Array.from({ length: m }, () => {
    const [U, values, b] = [rotation(random, n), random.vector(n, 0, 100), random.vector(n, -100, 100)];
    const A = withSpectrum(U, values);
    const center = withSpectrum(
      U,
      values.map((value) => -0.5 / value),
    ).map((row) => dot(row, b));
    const d = point.map((entry, i) => entry - center[i]);
    return {
      A,
      center,
      radius: Math.sqrt(
        dot(
          d,
          A.map((row) => dot(row, d)),
        ) + random.between(0, 10),
      ),
    };
  });
  const values = random.vector(n, 0, 200).fill(0, 0, Number(isSingular));
  return { Q: withSpectrum(rotation(random, n), values), c: random.vector(n, -100, 100), ellipsoids };
}
