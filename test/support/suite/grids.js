// Problems on a square grid, after Averick, Carter, More and Xue, "The MINPACK-2 test problem collection".
// Each cell has the corners x1 to x4, and is cut into two triangles. Boundary values are fixed variables.
import { each } from '../symbolic.js';

/** `node` gives the bounds and the start at a point of the unit square. */
function onGrid(side, formula, constants, node, boundary = () => 0) {
  const h = 1 / (side - 1);
  const [x0, lower, upper] = [0, 1, 2].map(() => new Float64Array(side * side));
  for (let k = 0; k < x0.length; k++) {
    const [i, j] = [k % side, Math.floor(k / side)];
    const isInside = Math.min(i, j) > 0 && Math.max(i, j) < side - 1;
    [lower[k], x0[k], upper[k]] = isInside ? node(i * h, j * h) : new Array(3).fill(boundary(i * h, j * h));
  }
  const cell = (e) => {
    const k = e + Math.floor(e / (side - 1));
    return [[k, k + 1, k + side, k + side + 1], constants?.(((k % side) + 0.5) * h)];
  };
  return { x0, lower, upper, sums: [{ formula, elements: each((side - 1) ** 2, cell) }] };
}

const ACROSS = '((x2 - x1)^2 + (x4 - x3)^2)';
const ALONG = '((x3 - x1)^2 + (x4 - x2)^2)';
const MEAN = '(x1 + x2 + x3 + x4) / 4';

function torsion(side) {
  return onGrid(side, `(${ACROSS} + ${ALONG}) / 4 - ${5 / (side - 1) ** 2} * ${MEAN}`, undefined, (s, t) => {
    const distance = Math.min(s, t, 1 - s, 1 - t);
    return [-distance, distance, distance];
  });
}

function bearing(side) {
  const [hs, ht] = [(2 * Math.PI) / (side - 1), 20 / (side - 1)];
  const formula = `c1 * (${ht / hs / 4} * ${ACROSS} + ${hs / ht / 4} * ${ALONG}) - ${hs * ht} * c2 * ${MEAN}`;
  const constants = (s) => [(1 + 0.1 * Math.cos(2 * Math.PI * s)) ** 3, 0.1 * Math.sin(2 * Math.PI * s)];
  return onGrid(side, formula, constants, (s) => [0, Math.max(0, Math.sin(2 * Math.PI * s)), Infinity]);
}

function obstacle(side) {
  return onGrid(side, `(${ACROSS} + ${ALONG}) / 4 - ${1 / (side - 1) ** 2} * ${MEAN}`, undefined, (s, t) => {
    const wave = Math.sin(9.2 * s) * Math.sin(9.3 * t);
    return [wave ** 3, wave ** 3, wave ** 2 + 0.02];
  });
}

function surface(side) {
  const h = 1 / (side - 1);
  const triangle = (corner) => `sqrt(${h * h} + (x2 - ${corner})^2 + (x3 - ${corner})^2)`;
  const arch = (s) => 1 - (2 * s - 1) ** 2;
  const node = (s, t) => {
    const dome = 1.2 - 8 * ((s - 0.5) ** 2 + (t - 0.5) ** 2);
    return [dome, Math.max(dome, arch(s)), Infinity];
  };
  return onGrid(side, `${h / 2} * (${triangle('x1')} + ${triangle('x4')})`, undefined, node, arch);
}

/** Each takes the number of nodes along a side. */
export const GRIDS = { torsion, bearing, obstacle, surface };
