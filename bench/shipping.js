// The size of the package, the time that importing it takes, and the speed of writing a large result.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bestTime, demand, ms, ratio, table } from './support/measure.js';

const output = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] });

const [{ size, unpackedSize }] = JSON.parse(output('npm', 'pack', '--dry-run', '--json'));
// Packing moves the addon to prebuilds/.
output('npm', 'run', 'build');
table(
  'The tarball, with the binary for this platform',
  'MB',
  'unpacked, MB',
)(ratio(size / 1e6), ratio(unpackedSize / 1e6));

const loading = table('Loading, in a new process', 'statement', 'median of 15, ms');
for (const statement of [
  "await import('polycone')",
  "require('polycone')",
  "await import('polycone/server')",
]) {
  const script = `const start = performance.now(); (async () => { ${statement}; console.log(performance.now() - start); })()`;
  const times = Array.from({ length: 15 }, () => Number(output(process.execPath, '-e', script)));
  loading(statement, times.sort((a, b) => a - b)[7].toFixed(0));
}

// Only now: packing strips the binary in place, which would crash a process that had loaded it.
const { DenseMatrix } = await import('../dist/lib/index.js');
const { readSolution, writeSolution } = await import('../dist/src/index.js');
const folder = mkdtempSync(join(tmpdir(), 'polycone-'));
const [path, X] = [join(folder, 'result.json'), new DenseMatrix(3250, 3250)];
X.data.forEach((_, k) => (X.data[k] = Math.sin(k)));
const writing = bestTime(() => writeSolution(path, { status: 'optimal', objective: 0, X }));
const reading = bestTime(() =>
  demand(readSolution(path).X.data[12345] === X.data[12345], 'the loaded matrix'),
);
const whole = bestTime(() => JSON.stringify(X.toArray()));
const json = table(
  'A result of order 3250 as JSON',
  'MB',
  'write, ms',
  'read, ms',
  'writing over JSON.stringify',
);
json((statSync(path).size / 1e6).toFixed(0), ms(writing), ms(reading), ratio(writing / whole));
rmSync(folder, { recursive: true });
