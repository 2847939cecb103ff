// npm's highs, at its defaults, given arrays so that no text is parsed.
import { parentPort } from 'node:worker_threads';
import load from 'highs';
import { timeSolve } from './measure.js';

const highs = await load();

function lowerTriangle(Q) {
  const [starts, indices, values] = [[0], [], []];
  for (let j = 0; j < Q.cols; j++) {
    for (let p = Q.columnStarts[j]; p < Q.columnStarts[j + 1]; p++) {
      if (Q.rowIndices[p] < j) continue;
      indices.push(Q.rowIndices[p]);
      values.push(Q.values[p]);
    }
    starts.push(indices.length);
  }
  return {
    format: 'triangular',
    dimension: Q.cols,
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

parentPort.on('message', ({ problem, objective, seconds }) => {
  const { c, Q, offset, A, lower, upper, rowLower, rowUpper } = problem;
  const size = { numRows: A.rows, numCols: A.cols };
  const matrix = { format: 'csc', ...size, starts: A.columnStarts, indices: A.rowIndices, values: A.values };
  const data = {
    ...size,
    offset,
    colCost: c,
    colLower: lower,
    colUpper: upper,
    rowLower,
    rowUpper,
    matrix,
    ...(Q && { hessian: lowerTriangle(Q) }),
  };
  const solve = (model) => {
    model.options.set({ output_flag: false, time_limit: seconds });
    model.run();
    const isRight = Math.abs(model.getObjectiveValue() - objective) <= 1e-5 * (1 + Math.abs(objective));
    return model.getModelStatus() === highs.constants.modelStatus.optimal && isRight;
  };
  parentPort.postMessage(timeSolve(() => highs.withModel(data, solve)));
});
