// Constraint maps that a user gives as functions.
import { zeros } from '../../lib/allocate.js';
import { checkDimension } from '../../lib/check.js';
import { Triplets } from '../../lib/csc.js';
import { invalidInput } from '../../lib/errors.js';
import { type Vector, combine, dot, norm, normInf } from '../../lib/vector.js';
import { checkAttached, takeReturned } from '../core/fields.js';
import { randomDirection } from '../iterative/lanczos.js';
import { type ConstraintMap, SparseMap, image } from './constraint-map.js';
import type { Layout } from './layout.js';
import type { ConstraintOperator } from './problem.js';

/** Up to this many rows times entries, reading off the entries is quick, and lets every method run. */
const MAX_PROBED = 2e7;
const ADJOINT_TOLERANCE = 1e-8;

export function isOperator(value: unknown): value is ConstraintOperator {
  return typeof value === 'object' && value !== null && ('apply' in value || 'adjoint' in value);
}

export function checkFinite(out: Vector, field: string): void {
  if (Number.isNaN(normInf(out))) throw invalidInput(`${field} gave a value that is not finite.`);
}

/** The functions see only copies, so they cannot harm the iterates. */
function guarded(given: ConstraintOperator, field: string, layout: Layout): ConstraintMap {
  const rows = checkDimension(given.rows, `${field}.rows`);
  const [flat, short] = [new Float64Array(layout.length), new Float64Array(rows)];
  return {
    rows,
    apply(out, x) {
      flat.set(x);
      takeReturned(short, given.apply(layout.views(flat), short.fill(0)), `${field}.apply`);
      if (!Number.isNaN(normInf(x))) checkFinite(short, `${field}.apply`);
      out.set(short);
    },
    addAdjoint(out, factor, y) {
      short.set(y);
      given.adjoint(short, layout.views(flat.fill(0)));
      checkAttached(flat, `${field}.adjoint`);
      if (!Number.isNaN(normInf(y))) checkFinite(flat, `${field}.adjoint`);
      layout.symmetrize(flat);
      combine(out, 1, out, factor, flat);
    },
  };
}

function checkAdjoint(map: ConstraintMap, field: string, layout: Layout): void {
  const [x, y, back] = [
    randomDirection(layout.length, 1),
    randomDirection(map.rows, 2),
    zeros(layout.length),
  ];
  layout.symmetrize(x);
  const forth = image(map, x);
  map.addAdjoint(back, 1, y);
  const [left, right] = [dot(forth, y), dot(x, back)];
  if (Math.abs(left - right) > ADJOINT_TOLERANCE * (norm(forth) + norm(back))) {
    throw invalidInput(
      `${field}.adjoint is not the adjoint of ${field}.apply: for random X and y, y'A(X) is ${left} but <A'(y), X> is ${right}.`,
    );
  }
}

function probed(map: ConstraintMap, layout: Layout): SparseMap {
  const entries = new Triplets();
  const [unit, row] = [zeros(map.rows), zeros(layout.length)];
  for (let k = 0; k < map.rows; unit[k++] = 0) {
    unit[k] = 1;
    map.addAdjoint(row.fill(0), 1, unit);
    for (let at = 0; at < row.length; at++)
      if (row[at] !== 0 && layout.mirror(at) >= at) entries.add(k, at, row[at]);
  }
  return SparseMap.from(entries, map.rows, layout);
}

export function readOperator(given: ConstraintOperator, field: string, layout: Layout): ConstraintMap {
  if (typeof given.apply !== 'function' || typeof given.adjoint !== 'function')
    throw invalidInput(`As an operator, ${field} needs rows and the functions apply and adjoint.`);
  const map = guarded(given, field, layout);
  checkAdjoint(map, field, layout);
  return map.rows * layout.length <= MAX_PROBED ? probed(map, layout) : map;
}

/** Random symmetric matrices give each row's norm to about a fifth, which is enough for scaling. */
const NORM_PROBES = 16;

export function rowNormsOf(map: ConstraintMap, layout: Layout): Vector {
  if (map instanceof SparseMap) return map.rowNorms();
  const sums = zeros(map.rows);
  for (let probe = 0; probe < NORM_PROBES; probe++) {
    const x = randomDirection(layout.length, probe).map(Math.sign);
    layout.symmetrize(x);
    image(map, x).forEach((value, row) => (sums[row] += value * value));
  }
  return sums.map((sum) => Math.sqrt(sum / NORM_PROBES));
}
