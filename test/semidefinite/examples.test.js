import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { range, scratchFiles } from '../support/helpers.js';

const scratch = scratchFiles();
const run = (name, ...args) =>
  execFileSync(process.execPath, [`examples/${name}.js`, ...args], { encoding: 'utf8' });

it('recovers the three clusters', () => {
  const clusters = [0, 12, 24].map(
    (first) =>
      `Cluster: ${range(12)
        .map((k) => first + k)
        .join(' ')}`,
  );
  expect(run('clustering').trim().split('\n')).toEqual([expect.stringMatching(/^optimal/), ...clusters]);
});

it('bounds the interference by less than a diagonal plan has', () => {
  // Giving (x, y) the frequency (x + y) mod 3 leaves 9 pairs at a squared distance of 2, and 12 at one of 5.
  const bound = Number(/^optimal.* ([\d.]+)$/m.exec(run('frequency-assignment'))[1]);
  expect(bound).toBeGreaterThan(4);
  expect(bound).toBeLessThanOrEqual(9 / 2 + 12 / 5);
});

it('locates the sensors, and draws them', () => {
  const picture = scratch('sensors.svg');
  expect(Number(/^optimal.*within ([\d.]+)/.exec(run('sensor-network', picture))[1])).toBeLessThan(0.03);
  expect(readFileSync(picture, 'utf8').match(/<circle/g)).toHaveLength(129);
});
