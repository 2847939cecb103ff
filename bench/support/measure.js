// Timing, tables and plots.
import { writeFileSync } from 'node:fs';
import { performanceProfile } from './profile.js';

/** The least time in seconds of several runs that together take about `budget` seconds. */
export function bestTime(work, budget = 0.5) {
  let best = Infinity;
  for (let spent = 0; spent < budget;) {
    const started = performance.now();
    work();
    const seconds = (performance.now() - started) / 1000;
    best = Math.min(best, seconds);
    spent += seconds;
  }
  return best;
}

/** Best times of rivals that take turns, so that a slow spell of the machine hits them alike. */
export function race(rivals, budget = 0.2, rounds = 4) {
  const best = rivals.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    rivals.forEach((work, k) => (best[k] = Math.min(best[k], bestTime(work, budget))));
  }
  return best;
}

export function geometricMean(values, shift = 0) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value + shift), 0) / values.length) - shift;
}

export const ms = (seconds) =>
  Number.isFinite(seconds) ? String(Number((1000 * seconds).toPrecision(3))) : '-';
export const ratio = (value) => value.toFixed(2);

/** Prints the head of a Markdown table, and returns the function that prints a row. */
export function table(title, ...columns) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n`);
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}

/** A benchmark of a wrong answer is worth nothing. */
export function demand(holds, what) {
  if (!holds) throw new Error(`Wrong answer: ${what}`);
}

/** The best time of a solve that returns whether it succeeded, or Infinity if it did not. */
export function timeSolve(solve, budget = 0.15) {
  let succeeded = true;
  const seconds = bestTime(() => (succeeded &&= Boolean(solve())), budget);
  return succeeded ? seconds : Infinity;
}

/** Writes the performance profile of a whole run into the manual, under the name of the set. */
export function plot(set, names, rows) {
  const path = new URL(
    `../../docs/benchmarks/${set.toLowerCase().replace(/\W+/g, '-')}.svg`,
    import.meta.url,
  );
  if (!process.env.POLYCONE_BENCH_ONLY) writeFileSync(path, performanceProfile(set, names, rows));
}

/**
 * Prints each solver's share of successes and mean time, where a failure counts as `limit`, and then the ratio
 * to the first solver over all instances and over those that both solve.
 */
export function summarize(title, names, rows, limit, shift) {
  plot(title.split(/,| \(/)[0], names, rows);
  const row = table(title, 'solver', 'solved', 'mean, ms', 'over ours', 'over ours, where both solve');
  const mean = (times, k) =>
    geometricMean(
      times.map((own) => Math.min(own[k], limit)),
      shift,
    );
  names.forEach((name, k) => {
    if (rows[0][k] === undefined) return;
    const both = rows.filter((times) => Number.isFinite(times[0] + times[k]));
    const solved = rows.filter((times) => times[k] < Infinity).length;
    row(
      name,
      `${solved} of ${rows.length}`,
      ms(mean(rows, k)),
      ratio(mean(rows, k) / mean(rows, 0)),
      ratio(mean(both, k) / mean(both, 0)),
    );
  });
}
