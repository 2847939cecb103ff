// Where the time of a large solve goes, by V8's sampling profiler. With --only, it also lists the hottest functions.
import { Session } from 'node:inspector/promises';
import { basename } from 'node:path';
import { addon } from '../dist/lib/addon.js';
import { isChosen } from './support/data.js';
import { LARGE_CASES } from './support/large-cases.js';
import { table } from './support/measure.js';

const TIME_LIMIT = 5;
const LISTED = 14;

function kindOf({ functionName, url }) {
  if (functionName === '(garbage collector)') return 'collection';
  return !url && functionName in addon ? 'kernels' : 'other';
}

/** The objective of `minimize` is the caller's work. The suite compiles it from text, so it has no URL. */
const isCallers = ({ url, lineNumber }) => url.includes('/test/') || (!url && lineNumber >= 0);

/** The share of the samples under each key, largest first. */
function shares({ nodes }, keyOf) {
  const own = nodes.filter(({ callFrame }) => !isCallers(callFrame));
  const total = own.reduce((sum, { hitCount }) => sum + hitCount, 0);
  const sums = new Map();
  for (const { callFrame, hitCount } of own)
    sums.set(keyOf(callFrame), (sums.get(keyOf(callFrame)) ?? 0) + (100 * hitCount) / total);
  return new Map([...sums].sort((a, b) => b[1] - a[1]));
}

function placeOf(frame) {
  const { functionName, url, lineNumber } = frame;
  return kindOf(frame) === 'kernels'
    ? 'kernels'
    : `${functionName} ${url && `${basename(url)}:${lineNumber + 1}`}`;
}

const session = new Session();
session.connect();
await session.post('Profiler.enable');
const row = table('Shares of the time', 'problem', 'method', 'seconds', 'kernels, %', 'collection, %');
for (const [name, prepare] of Object.entries(LARGE_CASES)) {
  const solve = isChosen(name) && prepare();
  if (!solve) continue;
  await session.post('Profiler.start');
  const { method, status, seconds } = solve({ threads: 1, timeLimit: TIME_LIMIT });
  const { profile } = await session.post('Profiler.stop');
  const kinds = shares(profile, kindOf);
  const time = status === 'time-limit' ? `the first ${TIME_LIMIT}` : seconds.toFixed(1);
  row(name, method, time, kinds.get('kernels').toFixed(0), (kinds.get('collection') ?? 0).toFixed(1));
  if (!process.env.POLYCONE_BENCH_ONLY) continue;
  const hottest = shares(profile, placeOf);
  const listed = [...hottest].slice(0, LISTED).map(([place, share]) => `${place} ${share.toFixed(1)}`);
  console.log(listed.join(', '));
}
