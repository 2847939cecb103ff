// Peak memory of the whole process for a million bounded variables, with the L-BFGS store in full use.
import { minimize } from '../dist/src/index.js';
import { demand, table } from './support/measure.js';

const n = 1e6;

/** Rosenbrock valleys of varying steepness, on which conjugate gradients soon hand over to L-BFGS. */
function objectiveAndGradient(x, g) {
  let sum = 0;
  for (let j = 0; j < n; j += 2) {
    const [steepness, miss] = [10 + (j % 90), x[j + 1] - x[j] ** 2];
    sum += steepness * miss ** 2 + (1 - x[j]) ** 2;
    g[j] = -4 * steepness * miss * x[j] - 2 * (1 - x[j]);
    g[j + 1] = 2 * steepness * miss;
  }
  return sum;
}

const [lower, upper] = [-1, 1].map((sign) => new Float64Array(n).map((_, j) => sign * (0.5 + (j % 7))));
const result = minimize({ objectiveAndGradient, x0: new Float64Array(n), lower, upper });
demand(result.status === 'optimal', 'the bounded problem');
table('Bounds only', 'n', 'peak MB')(n, Math.round(process.resourceUsage().maxRSS / 1024));
