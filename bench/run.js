// Runs the benchmarks one after another, each in a process of its own:  npm run bench -- [names] [--only REGEX]
// A whole run, without --only, rewrites its tables and plots in docs/benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { recordTables } from './support/pages.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { only: { type: 'string' } } });
const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.js') && file !== 'run.js')
  .map((file) => file.slice(0, -3));
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

// The peers get one thread, and OpenBLAS is left to find its best core type.
const env = {
  ...process.env,
  OPENBLAS_NUM_THREADS: '1',
  OMP_THREAD_LIMIT: '1',
  POLYCONE_BENCH_ONLY: values.only,
};
delete env.OPENBLAS_CORETYPE;
delete env.OPENBLAS_L2_SIZE;

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : known) {
  const child = spawn(process.execPath, [join(import.meta.dirname, `${name}.js`)], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let output = '';
  child.stdout
    .setEncoding('utf8')
    .on('data', (piece) => (output += piece))
    .pipe(process.stdout);
  const [status, signal] = await once(child, 'close');
  if (status !== 0) {
    console.error(`${name} failed with ${signal ?? `the status ${status}`}; its tables are not recorded.`);
    process.exitCode = 1;
  } else if (!values.only) await recordTables(name, output);
}
