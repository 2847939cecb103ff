// Locates sensors from noisy distances to their neighbours, by the relaxation of Biswas and Ye in least squares form.
// X stands for [I U; U' U'U], where column i of U is the position of sensor i.
// Usage: node examples/sensor-network.js [picture.svg]
import { writeFileSync } from 'node:fs';
import { solveSdp } from 'polycone';

const [RANGE, NOISE] = [0.3, 0.03];
let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const anchors = [0.05, 0.5, 0.95].flatMap((x) => [0.05, 0.5, 0.95].map((y) => [x, y]));
const sensors = Array.from({ length: 60 }, () => [random(), random()]);
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);

/** The squared length of a difference is g'Xg, for a g with these entries. */
function square(g) {
  const pairs = g.flatMap((left, k) => g.slice(k).map((right) => [left[0], right[0], left[1] * right[1]]));
  const [i, j, value] = [0, 1, 2].map((k) => pairs.map((pair) => pair[k]));
  return { i, j, value };
}

const readings = sensors
  .flatMap((p, s) => [
    ...anchors.map((a) => [
      distance(p, a),
      [
        [0, a[0]],
        [1, a[1]],
        [s + 2, -1],
      ],
    ]),
    ...sensors.slice(0, s).map((q, t) => [
      distance(p, q),
      [
        [t + 2, 1],
        [s + 2, -1],
      ],
    ]),
  ])
  .filter(([length]) => length < RANGE);

const result = solveSdp(
  {
    blocks: [sensors.length + 2],
    A: [
      [0, 0],
      [1, 1],
      [0, 1],
    ].map(([i, j]) => ({ i: [i], j: [j], value: [1] })),
    b: [1, 1, 0],
    leastSquares: {
      B: readings.map(([, g]) => square(g)),
      target: readings.map(([length]) => (length * (1 + NOISE * (2 * random() - 1))) ** 2),
    },
  },
  { method: 'qsdpnal' },
);

const found = result.X[0].toArray().slice(2);
const error = Math.sqrt(sensors.reduce((sum, p, s) => sum + distance(p, found[s]) ** 2, 0) / sensors.length);
console.log(
  `${result.status}: ${readings.length} readings place the sensors to within ${error.toFixed(3)}, in root mean square`,
);

if (process.argv[2]) {
  const at = ([x, y]) => [x, 1 - y].map((value) => (20 + 360 * value).toFixed(1));
  const circle = ([x, y], style) => `<circle cx="${x}" cy="${y}" ${style}/>`;
  const shapes = [
    ...anchors.map((a) => circle(at(a), 'r="6" fill="#222"')),
    ...sensors.map((p) => circle(at(p), 'r="5" fill="none" stroke="#888"')),
    ...found.map((p) => circle(at(p), 'r="2.5" fill="#c33"')),
  ];
  const frame =
    '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="400"><rect width="400" height="400" fill="#fff"/>';
  writeFileSync(process.argv[2], `${frame}\n${shapes.join('\n')}\n</svg>\n`);
}
