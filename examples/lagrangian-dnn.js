// A lower bound for a binary quadratic program by the Lagrangian-DNN relaxation of Kim, Kojima and Toh. Each step
// of its bisection is one projection onto the doubly nonnegative cone.
import { nearestDoublyNonnegative } from 'polycone';

// Minimize x'Qx over x of zeros and ones.
const N = 10;
const range = (n) => [...Array(n).keys()];
const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));
const Q = square(N, (i, j) => Math.round(10 * Math.sin(1 + i * j + 3 * (i + j))));

// The matrices act on u = (1, x, 1 - x). The penalty is zero just where x + (1 - x) = 1 and x (1 - x) = 0.
const n = 2 * N + 1;
const isX = (i) => i >= 1 && i <= N;
const cost = square(n, (i, j) => (isX(i) && isX(j) ? Q[i - 1][j - 1] : 0));
const penalty = square(n, (i, j) => {
  if (i === 0 || j === 0) return i === j ? N : -1;
  return i === j ? 1 : Math.abs(i - j) === N ? 1.5 : 0;
});
const norm = (entries) => Math.hypot(...entries.flat());
const lambda = (1e3 * norm(cost)) / norm(penalty);

// With G = cost + lambda penalty - y e e', every binary point has a value of y + u'Gu, and |u|^2 is N + 1.
// So y is a bound if -G projects to zero, and otherwise the projection says how much to take off.
let [low, high, bound, warmStart] = [-(N + 1) * norm(cost), 0, -Infinity];
while (high - low > 1e-3) {
  const y = (low + high) / 2;
  const matrix = square(n, (i, j) => (i + j === 0 ? y : 0) - cost[i][j] - lambda * penalty[i][j]);
  warmStart = nearestDoublyNonnegative({ matrix }, { tolerance: 1e-10, warmStart });
  const excess = (N + 1) * norm([...warmStart.X.data]);
  bound = Math.max(bound, y - excess);
  if (excess < 1e-3) low = y;
  else high = y;
}

const valueOf = (bits) =>
  Q.reduce(
    (sum, row, i) => sum + row.reduce((part, q, j) => part + q * ((bits >> i) & (bits >> j) & 1), 0),
    0,
  );
console.log(`bound ${bound.toFixed(2)}, optimum ${Math.min(...range(2 ** N).map(valueOf))}`);
