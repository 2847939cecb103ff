// A checked semidefinite program, as a minimization over one flat vector.
import { zeros } from '../../lib/allocate.js';
import { type Box, leastNorm } from '../../lib/box.js';
import { checkDimension, isList, readVector } from '../../lib/check.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { describe, invalidInput } from '../../lib/errors.js';
import { readMatrix } from '../../lib/matrix-input.js';
import { requireMemory } from '../../lib/memory.js';
import type { Vector } from '../../lib/vector.js';
import { readNumber, readSense } from '../core/fields.js';
import { readBound, readNames } from '../polyhedron/polyhedron.js';
import { type Shape, isEntries, readCoefficients, readMap, readSymmetricBlock } from './coefficients.js';
import type { ConstraintMap, SparseMap } from './constraint-map.js';
import { Layout, entriesOf } from './layout.js';
import { COPIES, requireRoomForBlocks, sdpBytes } from './memory.js';
import { isOperator } from './operator.js';
import type { BlockKind } from './problem.js';
import { type QuadraticTerm, readQuadraticTerm } from './quadratic-term.js';

type Fields = Record<string, unknown>;

// prettier-ignore
export const SDP_FIELDS = [
  'blocks', 'C', 'A', 'b', 'rowLower', 'rowUpper', 'lower', 'upper', 'Q', 'leastSquares', 'offset', 'sense', 'rowNames',
  'kind', 'name', 'warnings',
];

export interface SdpProgram {
  readonly layout: Layout;
  /** 1 to minimize and -1 to maximize. `cost`, `Q` and `offset` are already multiplied by it. */
  readonly sign: number;
  /** <C, X>, as a map of one row. */
  readonly cost: SparseMap;
  readonly offset: number;
  readonly A: ConstraintMap;
  readonly rowLower: Vector;
  readonly rowUpper: Vector;
  readonly rowNames?: readonly string[];
  /** Entry bounds over the whole vector, if there are any. They leave out what the blocks' kinds imply. */
  readonly box?: Box;
  readonly Q?: QuadraticTerm;
  readonly leastSquares?: { readonly B: ConstraintMap; readonly target: Vector };
}

const KINDS: readonly unknown[] = ['semidefinite', 'symmetric', 'nonnegative', 'free'] satisfies BlockKind[];

interface GivenBlock {
  kind: BlockKind;
  size: number;
  lower?: unknown;
  upper?: unknown;
}

function readBlock(value: unknown, field: string): GivenBlock {
  const given = (typeof value === 'object' && value !== null ? value : { size: value }) as Fields;
  const { kind = 'semidefinite', size, lower, upper, ...others } = given;
  const [unknown] = Object.keys(others);
  if (unknown)
    throw invalidInput(`${field} has no field ${unknown}. A block has kind, size, lower and upper.`);
  if (!KINDS.includes(kind))
    throw invalidInput(`${field}.kind must be one of ${KINDS.join(', ')}, not ${describe(kind)}.`);
  if (checkDimension(size, `The size of ${field}`) === 0)
    throw invalidInput(`The size of ${field} must be positive.`);
  return { kind: kind as BlockKind, size: size as number, lower, upper };
}

/** Without `blocks`, the first matrix among the data sets the order. */
function impliedBlock({ C, A }: Fields): GivenBlock {
  const candidates: [unknown, string][] = [
    [C, 'C'],
    [Array.isArray(A) ? A[0] : undefined, 'A[0]'],
  ];
  const found = candidates.find(([value]) => value !== undefined && !isEntries(value));
  if (!found)
    throw invalidInput('The problem needs blocks, such as [n], since no matrix gives the order of X.');
  const size = (found[0] instanceof DenseMatrix ? found[0] : readMatrix(...found)).rows;
  if (size === 0) throw invalidInput(`${found[1]} has no rows.`);
  return { kind: 'semidefinite', size };
}

function readBlocks(fields: Fields): GivenBlock[] {
  const { blocks } = fields;
  if (blocks === undefined) return [impliedBlock(fields)];
  if (!isList(blocks) || blocks.length === 0)
    throw invalidInput(`blocks must be a list of at least one block, such as [3], not ${describe(blocks)}.`);
  requireRoomForBlocks(blocks.length);
  return Array.from(blocks, (block, k) => readBlock(block, `blocks[${k}]`));
}

const SIDES = ['lower', 'upper'] as const;

function statesBounds(fields: Fields, blocks: GivenBlock[]): boolean {
  return SIDES.some(
    (side) => fields[side] !== undefined || blocks.some((block) => block[side] !== undefined),
  );
}

/** The least that any method needs. Each adds its own estimate when it is chosen. */
function requireRoom(blocks: GivenBlock[], hasBounds: boolean): void {
  const entries = blocks.reduce((sum, block) => sum + entriesOf(block), 0);
  requireMemory(
    sdpBytes(entries, 0, COPIES.least, hasBounds),
    `A semidefinite program in ${entries} entries`,
  );
}

function readBox(fields: Fields, blocks: GivenBlock[], layout: Layout): Box | undefined {
  const [lower, upper] = SIDES.map((side) => {
    const none = side === 'lower' ? -Infinity : Infinity;
    const bound = zeros(layout.length).fill(none);
    blocks.forEach((block, k) => {
      const [value, field] =
        block[side] === undefined ? [fields[side], side] : [block[side], `blocks[${k}].${side}`];
      if (value === undefined) return;
      const entries = readSymmetricBlock(value, field, layout.blocks[k]);
      if (entries.includes(-none)) throw invalidInput(`${field} must not be ${-none}.`);
      bound.set(entries, layout.blocks[k].offset);
    });
    return bound;
  });
  return lower.some(Number.isFinite) || upper.some(Number.isFinite) ? { lower, upper } : undefined;
}

function readRows(
  fields: Fields,
  shape: Shape,
): Pick<SdpProgram, 'A' | 'rowLower' | 'rowUpper' | 'rowNames'> {
  const { b, rowLower, rowUpper } = fields;
  const sides = [b, rowLower, rowUpper].filter((side) => side !== undefined);
  if (b !== undefined && sides.length > 1)
    throw invalidInput('Give either b, or rowLower and rowUpper, but not both.');
  const A = readMap(fields.A, 'A', shape, sides.find(isList)?.length);
  if (A.rows > 0 && sides.length === 0)
    throw invalidInput('The constraints A need b, or rowLower and rowUpper.');
  const equal = b === undefined ? undefined : readVector(b, 'b', A.rows);
  return {
    A,
    rowLower: equal ?? readBound(rowLower, 'rowLower', A.rows, -Infinity),
    rowUpper: equal ?? readBound(rowUpper, 'rowUpper', A.rows, Infinity),
    rowNames: readNames(fields.rowNames, 'rowNames', A.rows),
  };
}

function readLeastSquares(value: unknown, shape: Shape, sign: number): SdpProgram['leastSquares'] {
  if (value === undefined) return undefined;
  const { B, target } = (value ?? {}) as Fields;
  if (B === undefined) throw invalidInput('leastSquares needs B and target.');
  if (sign < 0) throw invalidInput('A leastSquares term can only be minimized.');
  const map = readMap(
    B,
    'leastSquares.B',
    shape,
    isList(target) && !isOperator(B) ? target.length : undefined,
  );
  return { B: map, target: readVector(target, 'leastSquares.target', map.rows) };
}

export function readSdpProgram(fields: Fields): SdpProgram {
  const sign = readSense(fields.sense);
  const blocks = readBlocks(fields);
  const hasBounds = statesBounds(fields, blocks);
  requireRoom(blocks, hasBounds);
  const layout = new Layout(blocks);
  const shape = { layout, isListed: fields.blocks !== undefined };
  const cost = readCoefficients(fields.C, 'C', shape);
  for (let p = 0; p < cost.nonzeros; p++) cost.matrix.values[p] *= sign;
  return {
    layout,
    sign,
    cost,
    offset: sign * readNumber(fields.offset, 'offset', 0),
    ...readRows(fields, shape),
    box: hasBounds ? readBox(fields, blocks, layout) : undefined,
    Q: readQuadraticTerm(fields.Q, layout, sign),
    leastSquares: readLeastSquares(fields.leastSquares, shape, sign),
  };
}

/** The gradient of the objective at X = 0. */
export function linearCost({ layout, cost, leastSquares }: SdpProgram): Vector {
  const out = zeros(layout.length);
  cost.addAdjoint(out, 1, Float64Array.of(1));
  leastSquares?.B.addAdjoint(out, -1, leastSquares.target);
  return out;
}

/** The size of the sides that X = 0 breaks: the norm of b, for equalities. */
export function sideNorm({ rowLower, rowUpper }: SdpProgram): number {
  return leastNorm({ lower: rowLower, upper: rowUpper });
}
