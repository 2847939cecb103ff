// The program csdp, on OpenBLAS with its best core type.
import { spawnSync } from 'node:child_process';
import { skip } from './peers.js';

/** A function that solves an SDPA file, or undefined where CSDP is not installed. */
export function csdpPeer(threads) {
  if (spawnSync('csdp').error) return skip('CSDP', 'apt-get install coinor-csdp libopenblas-dev');
  const env = { ...process.env, OPENBLAS_NUM_THREADS: threads, OMP_NUM_THREADS: threads };
  for (const name of ['OPENBLAS_CORETYPE', 'OPENBLAS_L2_SIZE']) delete env[name];
  return (path, timeLimit) => {
    const started = performance.now();
    const { status, stdout } = spawnSync('csdp', [path], {
      env,
      encoding: 'utf8',
      timeout: 1000 * timeLimit,
    });
    return {
      seconds: (performance.now() - started) / 1000,
      status: ['optimal', 'infeasible', 'unbounded', 'near-optimal'][status] ?? 'stalled',
      objective: Number(/Primal objective value: *(\S+)/.exec(stdout)?.[1]),
    };
  };
}
