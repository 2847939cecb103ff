// The speed of the MPS reader, in megabytes of unzipped text a second.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readProblem } from '../dist/src/index.js';
import { dataSet } from './support/data.js';
import { geometricMean, race } from './support/measure.js';

const speeds = dataSet('lp-large').map(
  ({ path }) => gunzipSync(readFileSync(path)).length / 1e6 / race([() => readProblem(path)], 0.1, 3)[0],
);
if (speeds.length > 0) {
  console.log(
    `\nReading gzipped MPS: ${Math.round(geometricMean(speeds))} MB/s on average, and at least ${Math.round(Math.min(...speeds))} MB/s.`,
  );
}
