// Runs each example of the manual. A comment after console.log is what it must print.
import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';

const examples = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/```js\n([^]*?)```/g)].map(([, code], k) => [page, k + 1, code]),
);

it.each(examples)('%s, example %d', (page, k, code) => {
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', code], {
    encoding: 'utf8',
  });
  const promised = [...code.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
  expect([stderr, stdout]).toEqual(['', promised.join('')]);
});
