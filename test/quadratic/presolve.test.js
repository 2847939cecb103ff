import { expect, it } from 'vitest';
import { solveLp } from '../../src/index.js';
import { expectAnswer } from '../support/planted.js';

const INF = Infinity;
const box = (n) => ({ lower: new Array(n).fill(0), upper: new Array(n).fill(5) });

// Each is solved by the named reduction and what follows from it, with no iteration.
it.each([
  [
    'an empty and a singleton row',
    {
      c: [-1, 1],
      A: [
        [0, 0],
        [2, 0],
      ],
      rowLower: [-1, -INF],
      rowUpper: [1, 6],
      ...box(2),
    },
    -3,
  ],
  [
    'a forcing row',
    {
      c: [-1, -2],
      A: [
        [1, 1],
        [1, -1],
      ],
      rowLower: [-INF, -3],
      rowUpper: [0, 3],
      ...box(2),
    },
    0,
  ],
  [
    'a doubleton equation',
    {
      c: [1, 3],
      A: [
        [1, 2],
        [1, 1],
      ],
      rowLower: [8, 1],
      rowUpper: [8, 6],
      ...box(2),
    },
    10,
  ],
  [
    'a singleton column',
    { c: [1, 2, 4], A: [[1, 1, 1]], rowLower: [3], rowUpper: [3], lower: [-INF, 0, 1], upper: [INF, 5, 5] },
    6,
  ],
  [
    'duplicate rows',
    {
      c: [1, 2],
      A: [
        [1, 1],
        [-2, -2],
      ],
      rowLower: [4, -8],
      rowUpper: [INF, INF],
      ...box(2),
    },
    4,
  ],
  [
    'a fixed column',
    { c: [1, 1], A: [[1, 1]], rowLower: [4], rowUpper: [INF], lower: [1, 0], upper: [1, 9] },
    4,
  ],
])('restores the point and the multipliers after %s', (_, problem, objective) => {
  const result = solveLp(problem, { method: 'interior-point' });
  expectAnswer({ problem, status: 'optimal', objective }, result, 1e-14);
  expect(result.iterations).toBe(0);
});

it('carries a contradiction back through a chain of reductions', () => {
  const problem = {
    c: [0, 0, 0],
    A: [
      [1, -1, 0],
      [0, 1, -2],
      [0, 0, 1],
    ],
    rowLower: [0, 0, 3],
    rowUpper: [0, 0, INF],
    ...box(3),
  };
  const result = solveLp(problem);
  expectAnswer({ problem, status: 'infeasible' }, result);
  expect(result.iterations).toBe(0);
});

it('does not take rounding for a contradiction', () =>
  expect(
    solveLp({
      c: [1, 1],
      A: [
        [1, 1],
        [1, 1],
      ],
      rowLower: 0.3,
      rowUpper: 0.3,
      lower: [0.1, 0.2],
    }).status,
  ).toBe('optimal'));
