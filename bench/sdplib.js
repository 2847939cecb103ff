// SDPLIB against CSDP, on one thread each and from the same plain file.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readProblem, solve } from '../dist/src/index.js';
import { csdpPeer } from './support/csdp.js';
import { dataSet } from './support/data.js';
import { ms, summarize, table } from './support/measure.js';

const [LIMIT, SHIFT, MAX_ORDER] = [30, 1, 3000];

/** Within 1e-4, or the last digit of the published value. A disputed value accepts any. */
function isRight({ cells }, { status, objective }) {
  const expected = { dual_infeasible: 'infeasible', primal_infeasible: 'unbounded' }[cells.status];
  if (expected) return status === expected;
  const [digits, exponent] = cells.objective.split('e');
  const allowed = Math.max(
    1e-4 * (1 + Math.abs(cells.objective)),
    10 ** (exponent - (digits.split('.')[1]?.length ?? 0)),
  );
  return (
    status.endsWith('optimal') &&
    (cells.status === 'disputed' || Math.abs(objective - cells.objective) <= allowed)
  );
}

const csdp = csdpPeer(1);
const instances = dataSet('sdplib').filter(({ cells }) => cells.size <= MAX_ORDER);
if (csdp && instances.length > 0) {
  const folder = mkdtempSync(join(tmpdir(), 'polycone-'));
  const path = join(folder, 'problem.dat-s');
  const row = table('SDPLIB, ms', 'instance', 'ours', 'method', 'CSDP');
  const times = instances.map((instance) => {
    writeFileSync(path, gunzipSync(readFileSync(instance.path)));
    const started = performance.now();
    const result = solve(readProblem(path), { threads: 1, timeLimit: LIMIT });
    const runs = [{ ...result, seconds: (performance.now() - started) / 1000 }, csdp(path, LIMIT)];
    const [ours, theirs] = runs.map((run) => (isRight(instance, run) ? run.seconds : Infinity));
    row(instance.name, ms(ours), result.method, ms(theirs));
    return [ours, theirs];
  });
  summarize(
    `SDPLIB, shifted by ${SHIFT} s, a failure at ${LIMIT} s`,
    ['polycone', 'CSDP'],
    times,
    LIMIT,
    SHIFT,
  );
  rmSync(folder, { recursive: true });
}
