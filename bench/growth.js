// How time and memory grow when a problem is ten times as large, and how soon a time limit then ends it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CASES } from './support/growth-cases.js';
import { ms, table } from './support/measure.js';

const GROWTH = 10;
const TIME_LIMIT = 0.01;

function processorSeconds(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [(user + system) / 1e6, result];
}

/** Runs in a process of its own, so that the peak of memory is this case's. */
function measure([, size, prepare]) {
  const folder = mkdtempSync(join(tmpdir(), 'polycone-'));
  try {
    const [small] = processorSeconds(prepare(size, folder));
    const work = prepare(GROWTH * size, folder);
    globalThis.gc();
    const before = process.memoryUsage.rss();
    const [large, result] = processorSeconds(work);
    const bytes = 1024 * process.resourceUsage().maxRSS - before;
    const [limited] = result
      ? processorSeconds(prepare(GROWTH * size, folder, { timeLimit: TIME_LIMIT }))
      : [];
    return { small, large, bytes, limited };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[2]) console.log(JSON.stringify(measure(CASES[process.argv[2]])));
else {
  const only = new RegExp(process.env.POLYCONE_BENCH_ONLY ?? '');
  const row = table('Growth', 'case', 'size', 'ms', 'over a tenth the size', 'MB', 'ms with a limit of 10');
  CASES.forEach(([name, size], k) => {
    if (!only.test(name)) return;
    const env = { ...process.env, POLYCONE_THREADS: '1' };
    const { small, large, bytes, limited } = JSON.parse(
      execFileSync(process.execPath, ['--expose-gc', import.meta.filename, k], { env }),
    );
    row(name, GROWTH * size, ms(large), (large / small).toFixed(1), Math.round(bytes / 1e6), ms(limited));
  });
}
