// The public test sets. They are not part of this repository; see docs/benchmarks.md.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { SparseMatrix } from '../../dist/lib/index.js';
import { skip } from './peers.js';

const ROOT = process.env.POLYCONE_DATA ?? join(import.meta.dirname, '../../../shared/data');

/** Whether an instance matches the `--only` pattern of this run. */
export const isChosen = (name) => new RegExp(process.env.POLYCONE_BENCH_ONLY ?? '').test(name);

function wholeSet(set) {
  const folder = join(ROOT, set);
  if (!existsSync(folder)) return skip(set, `set POLYCONE_DATA to a folder that holds ${set}/`) ?? [];
  const [header, ...rows] = readFileSync(join(folder, 'reference.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const cell = (row, column) => row[header.indexOf(column)];
  return rows.map((row) => ({
    name: cell(row, 'name'),
    path: join(folder, cell(row, 'file')),
    objective: Number(cell(row, 'objective')),
    cells: Object.fromEntries(header.map((column, k) => [column, row[k]])),
  }));
}

export const dataSet = (set) => wholeSet(set).filter(({ name }) => isChosen(name));
export const dataFile = (set, name) => wholeSet(set).find((instance) => instance.name === name)?.path;

/** A Matrix Market file that stores one triangle. */
export function readSymmetric(path) {
  const lines = gunzipSync(readFileSync(path)).toString().split('\n');
  const [[n], ...entries] = lines
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const both = entries.concat(entries.filter(([i, j]) => i !== j).map(([i, j, value]) => [j, i, value]));
  const column = (k, offset) => both.map((entry) => entry[k] - offset);
  return SparseMatrix.fromTriplets(n, n, column(0, 1), column(1, 1), column(2, 0));
}
