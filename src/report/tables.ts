// The report's tables: what binds at the answer and at what price, or the proof that there is no answer.
import { rounded } from '../../lib/display.js';
import type { Outcome, Result } from '../core/result.js';
import { isVectorResult, rowValues } from '../formats/solution.js';
import type { Constraints } from '../polyhedron/polyhedron.js';
import { type Html, markup, section } from './html.js';

const MAX_ROWS = 200;
/** A row or variable within this share of a bound is shown as being on it. */
const BINDING_TOLERANCE = 1e-7;

type Cell = string | number;
type Namer = (k: number) => string;

function cell(value: Cell): Html {
  return typeof value === 'number'
    ? markup`<td class="number">${rounded(value, 8)}</td>`
    : markup`<td>${value}</td>`;
}

/** The listed indices of largest weight, as rows. */
function table(
  title: string,
  note: string,
  heads: string[],
  listed: number[],
  weights: ArrayLike<number>,
  rowOf: (k: number) => Cell[],
): Html | undefined {
  if (listed.length === 0) return undefined;
  const rows = listed
    .sort((k, l) => Math.abs(weights[l]) - Math.abs(weights[k]))
    .slice(0, MAX_ROWS)
    .map(rowOf);
  const head = heads.map(
    (text, k) => markup`<th class="${typeof rows[0][k] === 'number' && 'number'}">${text}</th>`,
  );
  const body = rows.map((row) => markup`<tr>${row.map(cell)}</tr>`);
  return section(
    title,
    `${note}${listed.length > MAX_ROWS ? ` The first ${MAX_ROWS} of ${listed.length} are shown.` : ''}`,
    markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`,
  );
}

const nonzeros = (values: Float64Array): number[] => [...values.keys()].filter((k) => values[k] !== 0);

function vectorTable(
  title: string,
  note: string,
  heads: string[],
  values: Float64Array,
  nameOf: Namer,
): Html | undefined {
  return table(title, note, heads, nonzeros(values), values, (k) => [nameOf(k), values[k]]);
}

/** The side that the k-th value lies on, and that bound. */
function sideOf(
  value: number,
  k: number,
  lower: Constraints['lower'],
  upper: Constraints['upper'],
): Cell[] | undefined {
  const [low, high] = [lower, upper].map((bounds) => {
    const bound = (typeof bounds === 'number' ? bounds : bounds?.[k]) ?? NaN;
    return Math.abs(value - bound) <= BINDING_TOLERANCE * (1 + Math.abs(value)) ? bound : undefined;
  });
  if (low === undefined) return high === undefined ? undefined : ['upper', high];
  return [high === undefined ? 'lower' : 'equal', low];
}

function answerTables(
  result: Result,
  problem: Constraints,
  rowName: Namer,
  columnName: Namer,
): (Html | undefined)[] {
  const { x, rowDuals, boundDuals } = result;
  const activity = rowValues(result, problem);
  const rowSide = (i: number): Cell[] | undefined =>
    activity && sideOf(activity[i], i, problem.rowLower, problem.rowUpper);
  const boundSide = (j: number): Cell[] | undefined => sideOf(x[j], j, problem.lower, problem.upper);
  const knowsBounds = problem.lower !== undefined || problem.upper !== undefined;
  const rows = activity ? [...rowDuals.keys()].filter(rowSide) : nonzeros(rowDuals);
  const bounds = knowsBounds ? [...x.keys()].filter(boundSide) : nonzeros(boundDuals);
  return [
    table(
      'Binding constraints',
      `${rows.length} of ${rowDuals.length} rows. A shadow price is the objective's change per unit of the bound.`,
      ['Row', 'Side', 'Bound', 'Shadow price'],
      rows,
      rowDuals,
      (i) => [rowName(i), ...(rowSide(i) ?? ['', '']), rowDuals[i]],
    ),
    table(
      'Binding bounds',
      `${bounds.length} of ${x.length} variables.`,
      ['Variable', 'Side', 'Bound', 'Shadow price'],
      bounds,
      boundDuals,
      (j) => [columnName(j), ...(boundSide(j) ?? ['', x[j]]), boundDuals[j]],
    ),
    vectorTable('Variables', 'Those that are not zero, largest first.', ['Variable', 'Value'], x, columnName),
  ];
}

export function tables(result: Outcome, problem: Constraints): (Html | undefined)[] {
  const { certificate = {}, rowDuals, ...own } = result as Partial<Result> & Constraints;
  const rowName: Namer = (i) => (problem.rowNames ?? own.rowNames)?.[i] ?? `row ${i}`;
  const columnName: Namer = (j) => (problem.columnNames ?? own.columnNames)?.[j] ?? `x${j}`;
  const { conflict, rowDuals: ray, direction } = certificate;
  if (conflict) {
    const rowOf = (k: number): Cell[] => [conflict[k].name, conflict[k].kind, conflict[k].side];
    return [
      table('Conflict', 'These cannot all hold.', ['Name', 'Kind', 'Side'], [...conflict.keys()], [], rowOf),
    ];
  }
  if (ray)
    return [
      vectorTable(
        'Proof of infeasibility',
        'This sum of rows contradicts the bounds.',
        ['Row', 'Weight'],
        ray,
        rowName,
      ),
    ];
  if (direction instanceof Float64Array)
    return [
      vectorTable(
        'Proof of unboundedness',
        'The objective improves without end this way.',
        ['Variable', 'Direction'],
        direction,
        columnName,
      ),
    ];
  if (isVectorResult(result)) return answerTables(result, problem, rowName, columnName);
  if (!(rowDuals instanceof Float64Array)) return [];
  return [
    vectorTable(
      'Shadow prices',
      "The objective's change per unit of each row's bound.",
      ['Row', 'Shadow price'],
      rowDuals,
      rowName,
    ),
  ];
}
