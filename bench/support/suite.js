// The nonlinear suite at benchmark sizes. A problem is built only when it is asked for.
import { SparseMatrix } from '../../dist/lib/index.js';
import { readProblem } from '../../dist/src/index.js';
import { APPLICATIONS, overPolyhedron } from '../../test/support/suite/applications.js';
import { GRIDS } from '../../test/support/suite/grids.js';
import { HOCK_SCHITTKOWSKI } from '../../test/support/suite/hock-schittkowski.js';
import { UNCONSTRAINED } from '../../test/support/suite/unconstrained.js';
import { compile } from '../../test/support/symbolic.js';
import { dataSet, isChosen } from './data.js';

const GRID_SIDES = [100, 316, 1000];
const SIZES = { entropy: [30, 100, 300], logistic: [80, 800, 4000], traffic: [6, 12, 24] };
// prettier-ignore
const POLYHEDRA = ['afiro', 'blend', 'boeing2', 'brandy', 'degen2', 'e226', 'israel', 'sc205', 'scsd8', 'sctap2', 'ship08s', 'stair'];

export function nonlinearSuite() {
  const listed = (family, problems) =>
    Object.entries(problems).map(([name, definition]) => [family, name, () => definition]);
  const sized = (family, makers, sizes) =>
    Object.entries(makers).flatMap(([name, make]) =>
      sizes(name).map((size) => [family, `${name}-${size}`, () => make(size, SparseMatrix)]),
    );
  const netlib = dataSet('netlib').filter(({ name }) => POLYHEDRA.includes(name));
  return [
    ...listed('Hock-Schittkowski', HOCK_SCHITTKOWSKI),
    ...listed('unconstrained', UNCONSTRAINED),
    ...sized('grids', GRIDS, () => GRID_SIDES),
    ...sized('applications', APPLICATIONS, (name) => SIZES[name]),
    ...netlib.map(({ name, path }) => ['Netlib polyhedra', name, () => overPolyhedron(readProblem(path))]),
  ]
    .filter(([, name]) => isChosen(name))
    .map(([family, name, define]) => ({ family, name, build: () => compile(define()) }));
}
