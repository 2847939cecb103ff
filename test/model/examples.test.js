// The worked models, against answers that are known without them.
import { expect, it, vi } from 'vitest';
import { assignmentRelaxation } from '../../examples/models/assignment-relaxation.js';
import { distanceMatrix } from '../../examples/models/distance-matrix.js';
import {
  boundedFrequencyAssignment,
  frequencyAssignment,
} from '../../examples/models/frequency-assignment.js';
import { l1Correlation } from '../../examples/models/l1-correlation.js';
import { thetaPlus } from '../../examples/models/theta-plus.js';
import { threeBlocks } from '../../examples/models/three-blocks.js';
import { expectClose, range } from '../support/helpers.js';

vi.mock('polycone', () => import('../../src/index.js'));
vi.mock('polycone/linalg', () => import('../../lib/index.js'));

function optimum(model) {
  const { status, objective } = model.solve();
  expect(status).toBe('optimal');
  return objective;
}

it('solves the three blocks', () => {
  // The first equation costs 1 for every 2 that it needs, and Y[3,1] meets the second for nothing.
  expect(optimum(threeBlocks())).toBeCloseTo(2, 4);
});

it('moves only the entry of least weight in a correlation matrix', () => {
  const model = l1Correlation(
    [
      [1, 0.9, 0],
      [0.9, 1, 0.9],
      [0, 0.9, 1],
    ],
    [
      [1, 9, 1],
      [9, 1, 9],
      [1, 9, 1],
    ],
  );
  // With both neighbours at 0.9, the corner is at least 2 * 0.81 - 1.
  expect(optimum(model)).toBeCloseTo(2 * 0.62, 4);
  expectClose(model.value(model.getVariable('X').row(0)), [1, 0.9, 0.62], 1e-4);
});

it('finds the root of 5 for the pentagon', () => {
  expect(optimum(thetaPlus(5, range(5), [1, 2, 3, 4, 0]))).toBeCloseTo(Math.sqrt(5), 4);
});

it.each([frequencyAssignment, boundedFrequencyAssignment])(
  'gives four neighbours three frequencies (%#)',
  (build) => {
    const edges = range(4).flatMap((j) => range(j).map((i) => ({ i, j, weight: 1, separate: j === 1 })));
    // The entries of X sum to at least 0, so the edges' sum to -2, and each costs (1 + 2 X[i,j]) / 3.
    expect(optimum(build(4, 3, edges))).toBeCloseTo(-2 / 3, 4);
  },
);

it('straightens a chain of known links', () => {
  const model = distanceMatrix(3, [0, 1], [1, 2], [1, 1], 0.1);
  expect(model.solve({ tolerance: 1e-5 }).objective).toBeCloseTo(-0.2, 2);
  expectClose(model.value(model.getVariable('Y').diagonal()), [1, 0, 1], 1e-2);
});

it('bounds a small assignment exactly', () => {
  const A = [
    [0, 5, 2],
    [5, 0, 3],
    [2, 3, 0],
  ];
  const B = [
    [0, 8, 15],
    [8, 0, 13],
    [15, 13, 0],
  ];
  // With three places, the largest flow can take the shortest distance, and so on.
  expect(assignmentRelaxation(A, B).solve().objective).toBeCloseTo(2 * (5 * 8 + 3 * 13 + 2 * 15), 1);
});

it('compiles the assignment of size 10 to 163 equalities, with bounds as bounds', () => {
  const data = range(10).map((i) => range(10).map((j) => i * j));
  const { kind, blocks, rowLower, rowUpper } = assignmentRelaxation(data, data).compile();
  expect([kind, blocks, rowLower.length]).toEqual([
    'sdp',
    [{ kind: 'semidefinite', size: 100, lower: 0 }],
    163,
  ]);
  expect(rowUpper).toEqual(rowLower);
});
