// A model and its solution as JSON. The format is in docs/modelling.md.
import { invalidInput } from '../../lib/errors.js';
import { type Fields, isFields, readStored, withFileBytes } from '../formats/json-reader.js';
import { jsonPieces } from '../formats/json.js';
import { writeText } from '../formats/output.js';
import { asOutcome } from '../formats/read-solution.js';
import { type Entries, type Shape, countOf, isSquare, readShape } from './shape.js';
import type { Solution } from './solution.js';
import { type Atom, type Declaration, type Relation, Statement, tablesOf } from './statement.js';
import { type Table, tabulate } from './table.js';

const FORMAT_VERSION = 1;
const FORMAT = 'polycone-model';

export interface Stored {
  readonly name: string;
  readonly statement: Statement;
  readonly solution?: Solution;
}

function storedAtom(atom: Atom, first: number): Atom & { first: number } {
  const [left, right] = tablesOf(atom);
  return { ...atom, left, right: atom.right && right, first };
}

export function writeModel(path: string, { name, statement, solution }: Stored): void {
  const { variables, atoms, constraints, objective } = statement;
  const fields = {
    name,
    variables,
    atoms: atoms.flatMap((atom, first) => (atom ? [storedAtom(atom, first)] : [])),
    constraints,
    objective,
    solution,
  };
  writeText(
    path,
    'model',
    jsonPieces({ formatVersion: FORMAT_VERSION, format: FORMAT, ...fields } as { formatVersion: number }),
  );
}

function check(holds: boolean, field: string): asserts holds {
  if (!holds) throw invalidInput(`This is not a whole saved model: ${field} is missing or malformed.`);
}

function readList(value: unknown, field: string): Fields[] {
  check(Array.isArray(value) && value.every(isFields), field);
  return value;
}

function readChoice<const T extends string>(value: unknown, field: string, ...choices: T[]): T {
  check(choices.includes(value as T), field);
  return value as T;
}

function readTable(value: unknown, shape: Shape, columnCount: number): Table {
  const { starts, columns, values } = (value ?? {}) as Table;
  check([starts, columns, values].every(Array.isArray) && starts.length === countOf(shape) + 1, 'a table');
  check(
    starts.every((start, k) => Number.isInteger(start) && start >= (starts[k - 1] ?? 0)),
    "a table's starts",
  );
  check(
    columns.length === starts.at(-1) &&
      columns.every((column) => Number.isInteger(column) && column >= 0 && column < columnCount),
    "a table's columns",
  );
  check(values.length === columns.length && values.every(Number.isFinite), "a table's values");
  return tabulate(countOf(shape), (entry, k) => entry.addEntry({ starts, columns, values }, k, 1));
}

function readBounded(fields: Fields): { name: string; shape: Shape; lower: Entries; upper: Entries } {
  const [name, shape] = [fields.name, readShape(fields.shape, 'A shape')];
  check(typeof name === 'string', 'a name');
  const read = (side: unknown, none: number): Entries => {
    const isBound = (entry: unknown): boolean => entry === none || Number.isFinite(entry);
    check(
      Array.isArray(side) ? side.length === countOf(shape) && side.every(isBound) : isBound(side),
      `a bound of ${name}`,
    );
    return side as Entries;
  };
  return { name, shape, lower: read(fields.lower, -Infinity), upper: read(fields.upper, Infinity) };
}

function readDeclaration(fields: Fields): Omit<Declaration, 'first'> {
  const variable = {
    ...readBounded(fields),
    structure: readChoice(fields.structure, 'a structure', 'general', 'symmetric', 'semidefinite'),
  };
  check(variable.structure === 'general' || isSquare(variable.shape), `the shape of ${variable.name}`);
  return variable;
}

function readAtom(fields: Fields, columns: number): Atom {
  const [kind, shape] = [
    readChoice(fields.kind, 'an atom', 'l1', 'squares', 'product'),
    readShape(fields.shape, 'A shape'),
  ];
  const right = kind === 'product' ? readTable(fields.right, shape, columns) : undefined;
  return { kind, shape, left: readTable(fields.left, shape, columns), right };
}

/** Declares everything again in its order, so that a file passes the checks that a program does. */
function readStatement(fields: Fields): Statement {
  const statement = new Statement();
  const owners = [...readList(fields.variables, 'variables'), ...readList(fields.atoms, 'atoms')];
  for (const owner of owners.sort((a, b) => Number(a.first) - Number(b.first))) {
    check(owner.first === statement.columns, 'the first column of a variable');
    if ('structure' in owner) statement.declare(readDeclaration(owner));
    else statement.addAtom('An atom', readAtom(owner, statement.columns));
  }
  for (const constraint of readList(fields.constraints, 'constraints')) {
    const { name, ...sides } = readBounded(constraint);
    const order: Relation['order'] = readChoice(constraint.order, 'an order', 'entrywise', 'semidefinite');
    statement.constrain(
      { ...sides, order, table: readTable(constraint.table, sides.shape, statement.columns) },
      name,
    );
  }
  const { sense, table } = (fields.objective ?? {}) as Fields;
  statement.setObjective({
    sense: readChoice(sense, 'the sense', 'minimize', 'maximize'),
    table: readTable(table, [], statement.columns),
  });
  return statement;
}

function readSolutionPart(value: unknown): Solution {
  const { result, values, variableDuals, duals } = (value ?? {}) as Solution;
  check(
    [values, variableDuals, duals].every((list) => list instanceof Float64Array) &&
      values.length === variableDuals.length,
    'the solution',
  );
  return { result: asOutcome(result), values, variableDuals, duals };
}

export function readModel<T>(path: string, build: (stored: Stored) => T): T {
  return withFileBytes(path, 'model', (bytes) => {
    const fields = readStored(bytes, 'model', FORMAT_VERSION);
    readChoice(fields.format, 'format', FORMAT);
    check(typeof fields.name === 'string', 'name');
    const solution = fields.solution === undefined ? undefined : readSolutionPart(fields.solution);
    return build({ name: fields.name, statement: readStatement(fields), solution });
  });
}
