// The nearest correlation matrix against Dykstra's alternating projections on the same kernels, and its variants.
import { withKernels } from '../dist/lib/runtime.js';
import { withScope } from '../dist/lib/scope.js';
import { SemidefiniteProjector } from '../dist/lib/semidefinite-projector.js';
import { combine, norm } from '../dist/lib/vector.js';
import { nearestCorrelation } from '../dist/src/index.js';
import { seeded } from '../test/support/random.js';
import { demand, ratio, table } from './support/measure.js';
import { symmetric } from './support/nearest-instances.js';

const TOLERANCE = 1e-8;
const random = seeded(1);

let decompositions = 0;
const { project } = SemidefiniteProjector.prototype;
SemidefiniteProjector.prototype.project = function (w, out) {
  decompositions++;
  project.call(this, w, out);
};

function measured(work) {
  const started = performance.now();
  decompositions = 0;
  const answer = work();
  return { answer, count: decompositions, seconds: (performance.now() - started) / 1000 };
}

function solve(problem) {
  const result = nearestCorrelation(problem, { tolerance: TOLERANCE, threads: 1 });
  demand(result.status === 'optimal', result.message);
  return result;
}

/** Higham, "Computing the nearest correlation matrix". It stops at the same error of the diagonal as we do. */
function dykstra({ rows: n, data }) {
  return withScope((scope) => {
    const projector = new SemidefiniteProjector(scope, Int32Array.of(n), Int32Array.of(0));
    // With the correction, each round changes only the diagonal of the matrix that is projected.
    const [corrected, X] = [data.slice(), data.slice()];
    for (let error = Infinity; error > TOLERANCE;) {
      projector.project(corrected, X);
      error = 0;
      for (let at = 0; at < n * n; at += n + 1) {
        corrected[at] += 1 - X[at];
        error = Math.max(error, Math.abs(1 - X[at]));
      }
    }
    combine(X, 1, X, -1, data);
    return norm(X);
  });
}

/** A factor model's correlations, mixed with noise except in a leading block. */
function noisy(n, noise, clean = 0) {
  const loadings = Array.from({ length: n }, () => random.vector(8).with(0, random.between(0, 1.5)));
  const sizes = loadings.map((v) => 1.1 * Math.hypot(...v));
  return symmetric(n, (i, j) => {
    const exact =
      loadings[i].reduce((sum, entry, k) => sum + entry * loadings[j][k], 0) / (sizes[i] * sizes[j]);
    return i === j ? 1 : i < clean ? exact : (1 - noise) * exact + noise * random.between(-1, 1);
  });
}

let row = table(
  'Order 1000 to 1e-8, one thread',
  'input',
  'eigendecompositions',
  'seconds',
  "Dykstra's",
  'its seconds',
  'speedup',
);
for (const [name, matrix] of [
  ['uniform in [-1, 1]', symmetric(1000, (i, j) => (i === j ? 1 : random.between(-1, 1)))],
  ['factor model, 10% noise', noisy(1000, 0.1)],
]) {
  const [ours, theirs] = [
    () => solve({ matrix }).distance,
    () => withKernels(1, Infinity, () => dykstra(matrix)),
  ].map(measured);
  demand(Math.abs(ours.answer - theirs.answer) < 1e-6 * ours.answer, name);
  row(
    name,
    ours.count,
    ratio(ours.seconds),
    theirs.count,
    ratio(theirs.seconds),
    ratio(theirs.seconds / ours.seconds),
  );
}

const n = 300;
row = table(
  `Variants at order ${n} to 1e-8, one thread`,
  'variant',
  'Newton steps',
  'eigendecompositions',
  'seconds',
);
const matrix = noisy(n, 0.2, n / 5);
for (const [name, fields] of Object.entries({
  plain: {},
  'a fixed block of 60': { fixed: symmetric(n, (i) => Number(i < n / 5)) },
  'bounds of -0.3 and 0.5': { lower: -0.3, upper: 0.5 },
  'weights from 0.1 to 10': { weights: symmetric(n, () => random.between(0.1, 10)) },
  '30% of the weights zero': { weights: symmetric(n, () => Number(random() > 0.3)) },
})) {
  const { answer, count, seconds } = measured(() => solve({ matrix, ...fields }));
  row(name, answer.iterations, count, ratio(seconds));
}
