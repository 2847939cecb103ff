// A random point onto each Netlib polyhedron, against Ipopt and npm highs, on one thread.
import { SparseMatrix } from '../dist/lib/index.js';
import { project, readProblem } from '../dist/src/index.js';
import { seeded } from '../test/support/random.js';
import { dataSet } from './support/data.js';
import { hasHighs, timeHighs } from './support/highs.js';
import { hasIpopt, prepareIpopt } from './support/ipopt.js';
import { ms, summarize, table, timeSolve } from './support/measure.js';

const LIMIT = 5;
const NAMES = ['ours', 'Ipopt', 'highs'];

function asNonlinear(model, point) {
  const objective = (x) => {
    let sum = 0;
    for (let j = 0; j < x.length; j++) sum += (x[j] - point[j]) ** 2 / 2;
    return sum;
  };
  const gradient = (x, out) => {
    for (let j = 0; j < x.length; j++) out[j] = x[j] - point[j];
  };
  return { ...model, x0: new Float64Array(point.length), objective, gradient };
}

async function compare(model) {
  const point = seeded(1).vector(model.c.length);
  const diagonal = Int32Array.from(point.keys());
  let result;
  const ours = timeSolve(
    () => (result = project({ ...model, point }, { threads: 1, timeLimit: LIMIT })).status === 'optimal',
  );
  const hessian = { rows: diagonal, cols: diagonal, add: (x, out) => out.fill(1) };
  const Q = SparseMatrix.fromTriplets(
    point.length,
    point.length,
    diagonal,
    diagonal,
    point.map(() => 1),
  );
  const asQp = {
    ...model,
    Q,
    c: point.map((value) => -value),
    offset: point.reduce((sum, value) => sum + value ** 2 / 2, 0),
  };
  return [
    ours,
    hasIpopt ? timeSolve(prepareIpopt(asNonlinear(model, point), hessian, 1e-8, LIMIT)) : undefined,
    hasHighs ? await timeHighs(asQp, result.objective, LIMIT) : undefined,
  ];
}

const files = dataSet('netlib');
if (files.length > 0) {
  const row = table('Each polyhedron, ms', 'polyhedron', ...NAMES);
  const rows = [];
  for (const { name, path } of files) {
    rows.push(await compare(readProblem(path)));
    row(name, ...rows.at(-1).map(ms));
  }
  summarize(`Projection (a failure counts as ${LIMIT} s)`, NAMES, rows, LIMIT, 0);
}
