import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { rounded } from '../../lib/display.js';
import { invalidInput } from '../../lib/errors.js';
import type { MatrixLike } from '../../lib/matrix-input.js';
import { summarized } from '../core/display.js';
import { type Rule, readerOf } from '../core/options.js';
import type { Outcome } from '../core/result.js';
import { writeText } from '../formats/output.js';
import { isVectorResult } from '../formats/solution.js';
import { Html, dataElement, markup, section } from './html.js';
import { type Course, type Picture, courseOf, pictureOf } from './pictures.js';
import { tables } from './tables.js';

export interface ReportOptions {
  /** The problem that was solved, for its names, its bounds and the pattern of its A. */
  problem?: object;
  title?: string;
  /** A matrix to draw instead of the default: as a pattern if it is a SparseMatrix, else as a heat map. */
  matrix?: MatrixLike;
}

/** The page may run what it holds, and fetch nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";
const TONES: Partial<Record<Outcome['status'], string>> = {
  optimal: 'good',
  feasible: 'good',
  infeasible: 'bad',
  unbounded: 'bad',
};

function optional<T>(type: string, wanted: string): Rule<T | undefined> {
  return { fallback: undefined, wanted, accepts: (value) => typeof value === type && value !== null };
}

const readOptions = readerOf<ReportOptions>({
  problem: optional('object', 'an object'),
  title: optional('string', 'a string'),
  matrix: optional('object', 'a matrix'),
});

/** The plotting library's file and our own. */
function assets(library: string, own: string): Html {
  const require = createRequire(import.meta.url);
  const paths = [
    require.resolve(`uplot/dist/${library}`),
    join(dirname(require.resolve('polycone/package.json')), 'assets', own),
  ];
  return new Html(paths.map((path) => readFileSync(path, 'utf8')).join('\n'));
}

function outcome(result: Outcome): Html {
  const { status, message, objective, global, residuals, method, iterations, seconds } = result;
  const figures = [
    [global ? 'Objective (global)' : 'Objective', rounded(objective, 10)],
    ['Method', method],
    ['Iterations', iterations],
    ['Seconds', rounded(seconds, 3)],
    ['Primal residual', residuals.primal.toExponential(1)],
    ['Dual residual', residuals.dual.toExponential(1)],
    ['Gap', residuals.gap.toExponential(1)],
  ];
  return markup`<p id="outcome"><strong class="${TONES[status]}">${status}</strong> ${message}</p>
<dl>${figures.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function courseSection({ seconds }: Course, { iterations }: Outcome): Html {
  const title = 'Residuals against time';
  if (seconds.length > 0)
    return section(
      title,
      'The shading marks the phases. Drag to zoom, and double-click to go back.',
      markup`<div id="chart"></div><ul id="phases"></ul>`,
    );
  return section(
    title,
    iterations === 0
      ? 'The solve took no iterations.'
      : 'This result no longer has the record of its iterations.',
  );
}

function pictureSection({ title, isPattern, rows, cols, height, width }: Picture): Html {
  const binned = isPattern
    ? ' A darker cell holds more nonzeros.'
    : ' A cell shows its entry of largest magnitude.';
  const note = `${rows} by ${cols}.${rows > height || cols > width ? binned : ''}`;
  return section(
    title,
    note,
    markup`<canvas id="matrix" role="img" aria-label="${title}"></canvas><div id="scale"></div><p id="cell" class="note"></p>`,
  );
}

/**
 * Writes one self-contained HTML page about any result: its outcome, its residuals against time, what binds and at
 * what price, and a picture of its matrix.
 *
 * @example
 * const problem = readProblem('examples/portfolio.qps');
 * writeReport('portfolio.html', solve(problem), { problem });
 */
export function writeReport(path: string, result: Outcome, options?: ReportOptions): void {
  if (typeof result?.residuals?.primal !== 'number')
    throw invalidInput('The result must be one that a solver returned.');
  const { problem = {}, matrix, title: given } = readOptions(options);
  const title = given || (problem as { name?: string }).name || 'polycone report';
  const [course, picture] = [courseOf(result), pictureOf(result, problem, matrix)];
  const page = markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${assets('uPlot.min.css', 'report.css')}</style>
<h1>${title}</h1>
${outcome(result)}
<main>
${courseSection(course, result)}
${picture && pictureSection(picture)}
${tables(result, problem)}
${!isVectorResult(result) && section('Answer', 'In short.', markup`<pre>${inspect(summarized({ ...result }))}</pre>`)}
</main>
${dataElement('data', { course, picture })}
<script>${assets('uPlot.iife.min.js', 'report.js')}</script>
</html>
`;
  writeText(path, 'report', [page.source]);
}
