// The speed of the MPS reader, in megabytes of unzipped text a second.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readProblem } from '../dist/src/index.js';
import { dataSet } from './support/data.js';
import { geometricMean, race, table } from './support/measure.js';

const speeds = dataSet('lp-large').map(
  ({ path }) => gunzipSync(readFileSync(path)).length / 1e6 / race([() => readProblem(path)], 0.1, 3)[0],
);
if (speeds.length > 0) {
  const figures = [geometricMean(speeds), Math.min(...speeds)].map(Math.round);
  table('Reading gzipped MPS', 'files', 'mean, MB/s', 'least, MB/s')(speeds.length, ...figures);
}
