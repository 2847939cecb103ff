// Runs the examples of the manual. A comment after console.log is what that line must print.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { scratchFiles } from './helpers.js';

/** [page, number, code] for each block whose fence is labelled so. */
export function examplesIn(label) {
  const pages = readdirSync('docs', { recursive: true }).filter((name) => name.endsWith('.md'));
  return ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(new RegExp(`\`\`\`${label}\n([^]*?)\`\`\``, 'g'))].map(
      ([, code], k) => [page, k + 1, code],
    ),
  );
}

/** Returns the function that checks one example, in a project of its own so that it may write files. */
export function exampleRunner(env = {}) {
  const project = scratchFiles();
  mkdirSync(project('node_modules'));
  symlinkSync(resolve('.'), project('node_modules/polycone'));
  symlinkSync(resolve('examples'), project('examples'));
  return (page, k, code) => {
    const options = { cwd: project(''), env: { ...process.env, ...env }, encoding: 'utf8', timeout: 100_000 };
    const { stdout, stderr, status } = spawnSync(
      process.execPath,
      ['--input-type=module', '-e', code],
      options,
    );
    const promised = [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
    expect([stderr, stdout, status]).toEqual(['', promised.join(''), 0]);
  };
}
