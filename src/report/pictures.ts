// The data of the report's two pictures, which assets/report.js draws.
import { isList } from '../../lib/check.js';
import { DenseMatrix } from '../../lib/dense-matrix.js';
import { readMatrix } from '../../lib/matrix-input.js';
import { SparseMatrix } from '../../lib/sparse-matrix.js';
import type { Outcome } from '../core/result.js';
import { Trace } from '../core/trace.js';
import { isOperator } from '../polyhedron/operator.js';
import type { SdpResult } from '../semidefinite/problem.js';

/** A larger matrix is drawn with several entries to a cell. */
const MAX_CELLS = 240;

export interface Course {
  readonly seconds: number[];
  readonly phases: string[];
  readonly series: Record<string, (number | null)[]>;
}

export interface Picture {
  readonly title: string;
  readonly isPattern: boolean;
  readonly rows: number;
  readonly cols: number;
  readonly height: number;
  readonly width: number;
  /** By rows: the number of nonzeros in each cell of a pattern, or else its entry of largest magnitude. */
  readonly cells: number[];
}

/** A logarithmic axis has no place for zero. */
const plotted = (value: number): number | null =>
  value > 0 && value < Infinity ? Number(value.toPrecision(3)) : null;

export function courseOf(result: Outcome): Course {
  const { history } = result as Partial<SdpResult>;
  if (history?.length && 'primal' in history[0]) {
    const names = ['primal', 'dual', 'gap'] as const;
    return {
      seconds: history.map(({ seconds }) => seconds),
      phases: history.map(({ phase }) => phase),
      series: Object.fromEntries(names.map((name) => [name, history.map((entry) => plotted(entry[name]))])),
    };
  }
  const points = Trace.of(result);
  const isMixed = points.some(({ method }) => method !== points[0].method);
  const { primal, dual, gap } = result.residuals;
  const last = points.slice(-1).map((point) => ({ ...point, seconds: result.seconds, error: NaN }));
  const all = [...points, ...last];
  return {
    seconds: all.map(({ seconds }) => seconds),
    phases: all.map(({ method, phase }) => (isMixed && method !== phase ? `${method}: ${phase}` : phase)),
    series: {
      "method's error": all.map(({ error }) => plotted(error)),
      'verified residual': all.map((point) =>
        point === last[0] ? plotted(Math.max(primal, dual, gap)) : null,
      ),
    },
  };
}

function draw(title: string, given: unknown, isPattern = given instanceof SparseMatrix): Picture | undefined {
  const matrix = given instanceof DenseMatrix ? given : readMatrix(given, 'matrix');
  const { rows, cols } = matrix;
  if (rows * cols === 0) return undefined;
  const [height, width] = [Math.min(rows, MAX_CELLS), Math.min(cols, MAX_CELLS)];
  const cells = new Float64Array(height * width);
  const add = (i: number, j: number, value: number): void => {
    const at = Math.floor((i * height) / rows) * width + Math.floor((j * width) / cols);
    if (isPattern) cells[at] += Number(value !== 0);
    else if (Math.abs(value) > Math.abs(cells[at]) && Number.isFinite(value)) cells[at] = value;
  };
  for (let j = 0; j < cols; j++) {
    if (matrix instanceof DenseMatrix) for (let i = 0; i < rows; i++) add(i, j, matrix.data[i + j * rows]);
    else
      for (let p = matrix.columnStarts[j]; p < matrix.columnStarts[j + 1]; p++)
        add(matrix.rowIndices[p], j, matrix.values[p]);
  }
  return {
    title,
    isPattern,
    rows,
    cols,
    height,
    width,
    cells: Array.from(cells, (value) => Number(value.toPrecision(4))),
  };
}

/** The given matrix; or the answer, if that is a matrix; or the pattern of the problem. */
export function pictureOf(
  result: Outcome,
  problem: { A?: unknown; Q?: unknown },
  matrix: unknown,
): Picture | undefined {
  if (matrix !== undefined)
    return draw(matrix instanceof SparseMatrix ? 'Sparsity pattern' : 'Heat map', matrix);
  const blocks = [(result as { X?: unknown }).X].flat();
  const [largest] = blocks.filter((block) => block instanceof DenseMatrix).sort((a, b) => b.rows - a.rows);
  if (largest)
    return draw(`Heat map of X${blocks.length > 1 ? `, block ${blocks.indexOf(largest)}` : ''}`, largest);
  if (!('x' in result)) return undefined;
  const isDrawable = (data: unknown): boolean =>
    data !== undefined && !isOperator(data) && !(isList(data) && data.length === 0);
  const pattern = (name: 'A' | 'Q'): Picture | undefined =>
    isDrawable(problem[name]) ? draw(`Sparsity pattern of ${name}`, problem[name], true) : undefined;
  return pattern('A') ?? pattern('Q');
}
