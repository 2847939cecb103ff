import { spawn } from 'node:child_process';
import { once } from 'node:events';

export const CLI = 'dist/src/cli/main.js';

/** A running program: its output so far, a wait for a pattern in it, and a promise of its exit. */
export function started(command, args, env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  const ended = once(child, 'close');
  async function printed(name, pattern) {
    while (!pattern.test(output[name])) {
      const isOver = await Promise.race([once(child[name], 'data').then(() => false), ended]);
      if (isOver && !pattern.test(output[name]))
        throw new Error(`It ended without ${pattern}: ${output.stderr}`);
    }
    return pattern.exec(output[name]);
  }
  return { child, output, ended, printed };
}
