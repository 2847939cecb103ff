// One small problem for each entry point, as data that can cross to a thread.
const range = (n) => [...Array(n).keys()];
const square = (n, entry) => range(n).map((i) => range(n).map((j) => entry(i, j)));
const moduleUrl = (name) => new URL(`../server/modules/${name}.js`, import.meta.url).href;

const wavy = square(6, (i, j) => (i === j ? 1 : Math.sin(i * j + i + j)));
const decay = square(6, (i, j) => 1 / (1 + Math.abs(i - j)));
const ring = { vertices: 12, edges: range(12).map((v) => [v, (v + 5) % 12]) };
const polyhedron = { A: wavy.slice(0, 3), rowUpper: 1, lower: -1, upper: 2 };
const unitTrace = { A: [square(6, (i, j) => Number(i === j))], b: [1] };

export const SAMPLES = {
  solve: { C: wavy, ...unitTrace },
  solveLp: { c: wavy[4], ...polyhedron },
  solveQp: { Q: decay, c: wavy[4], ...polyhedron },
  solveSdp: { C: wavy, ...unitTrace, lower: -0.1 },
  minimize: {
    module: moduleUrl('valley'),
    x0: [-1.2, 1],
    upper: 0.9,
  },
  project: { point: wavy[3].map((entry) => 5 * entry + 2), ...polyhedron },
  nearestDoublyStochastic: { matrix: wavy },
  solveBirkhoffQp: { module: moduleUrl('identity'), C: wavy },
  nearestCorrelation: { matrix: wavy },
  nearestDoublyNonnegative: { matrix: wavy },
  leastSquaresSdp: { matrix: wavy, ...unitTrace, lower: 0 },
  quadraticAssignment: { A: wavy, B: decay },
  assignmentBound: { A: wavy, B: decay },
  reduceBandwidth: ring,
  minimizeOverEllipsoids: {
    Q: [
      [-2, 0],
      [0, 1],
    ],
    c: [1, 1],
    ellipsoids: [{ radius: 2 }, { center: [1, 0], radius: 2 }],
  },
  vertexSeparator: ring,
  lovaszTheta: ring,
  binaryQpBound: { Q: wavy },
};
